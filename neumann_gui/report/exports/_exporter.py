"""Results as files: figures, arrays and metrics, each with a record of its settings."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from neumann_gui import core, files
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import in_pixels
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.projects import SUFFIX, save_project, settings_json
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import write_arrays, write_csv, write_gif, write_tiff
from neumann_gui.report.drawing import characters_without_font, figure_text, render_figure, render_frame, write_figure
from neumann_gui.report.pictures import (
    FRAME_SECONDS,
    Animation,
    Movie,
    Picture,
    element_strokes,
    gaps_text,
    means_table,
    movie_of,
    pictures_of,
    plain_pictures,
    stack_means,
    tile_to_animate,
)

from ._framing import FigureParts, Framing, figure_parts, sheet_of
from ._metrics import MetricRow, metric_rows, write_metrics

# The files that a run writes into its folder.
FIGURE_NAME = "figure.png"
ARRAYS_NAME = "arrays.npz"
METRICS_NAME = "metrics.csv"
PROJECT_NAME = f"project{SUFFIX}"
OUTPUT_NAMES = (FIGURE_NAME, ARRAYS_NAME, METRICS_NAME, PROJECT_NAME)

_LONGEST_MATLAB_NAME = 63
# The share of an animation's progress that goes to computing it. The rest goes to drawing its frames.
_COMPUTING_SHARE = 0.6


class Exporter:
    """Writes one set of results in any of the export formats."""

    def __init__(self, pipeline: Pipeline, results: Results, progress: core.Progress | None = None) -> None:
        self.results = results
        self.pictures = pictures_of(results)
        # What the user should know about the files that have been written.
        self.remarks: list[str] = []
        self._pipeline = pipeline
        self._progress = progress or core.Progress()
        self._settings_json = settings_json(results.settings)

    def figure_arrays_and_metrics(
        self, folder: Path, stacks: Mapping[str, Array] | None = None, rows: Sequence[MetricRow] | None = None
    ) -> None:
        """Write these under their usual names. A batch gives the `stacks` and the `rows` of all frames."""
        self.figure(folder / FIGURE_NAME)
        self.arrays(folder / ARRAYS_NAME, stacks)
        self.metrics(folder / METRICS_NAME, rows)

    def project(self, path: PathLike) -> None:
        save_project(path, self.results.settings)

    def figure(self, path: PathLike, framing: Framing | None = None) -> None:
        """Write a PNG, PDF or SVG. With no `framing`, it shows what the settings ask for."""
        panels, chart = self._figure_parts(framing or self._usual_framing())
        write_figure(path, panels, chart, self._settings_json, sheet_of(self.results.settings.page))
        missing = characters_without_font(figure_text(panels, chart))
        if missing:
            self.remarks.append(f"No installed font has the characters {missing}, so the figure shows boxes for them.")

    def figure_png(self, framing: Framing, dpi: int | None = None) -> bytes:
        panels, chart = self._figure_parts(framing)
        sheet = sheet_of(self.results.settings.page)
        if dpi:
            sheet = replace(sheet, dpi=dpi)
        return render_figure(panels, chart, "png", self._settings_json, sheet)

    def images(self) -> dict[str, Array]:
        """Return each picture's image by its name in exports, in the order of `pictures`."""
        images = {}
        for picture in self.pictures:
            if picture.has_image:
                images[_variable_name(picture)] = picture.image
            else:  # Zeros would pass for an image.
                images[_variable_name(picture)] = np.full_like(picture.image, np.nan)
        return images

    def arrays(self, path: PathLike, stacks: Mapping[str, Array] | None = None) -> None:
        """Write the images, or else `stacks`. NPZ and MAT, unlike TIFF, get the axes, geometry and data too."""
        images = dict(stacks or self.images())
        if Path(path).suffix.lower() in (".tif", ".tiff"):
            self._tiff(path, images)
        else:
            write_arrays(path, images | self._geometry_arrays() | self._data_arrays(), self._settings_json)

    def ipasc(self, path: PathLike, kind: Kind) -> None:
        data = self._pipeline.noisy(self.results.scene, kind, self._progress)
        files.write_ipasc(path, data, settings=self._settings_json)

    def animation(self, path: PathLike, tile: int, animation: Animation) -> None:
        """Write a GIF of an animation of the tile at index `tile`."""
        tile = tile_to_animate(self.results, tile, animation)
        movie = movie_of(self._pipeline, self.results, tile, animation, self._progress.part(0, _COMPUTING_SHARE))
        frames = _rendered_frames(movie, self._progress.part(_COMPUTING_SHARE, 1))
        write_gif(path, frames, FRAME_SECONDS, self._settings_json)

    def metrics(self, path: PathLike, rows: Sequence[MetricRow] | None = None) -> None:
        """Write the table of these results' metrics, or else of `rows`."""
        write_metrics(path, rows or self.metric_rows(), self._settings_json)

    def means(self, path: PathLike) -> None:
        """Write the region's mean in each tile for every frame along the stack."""
        means = stack_means(self._pipeline, self.results, self._progress)
        pictures = plain_pictures(self.results)
        header, rows = means_table(means, pictures)
        write_csv(path, header, rows, self._settings_json)
        if gaps := gaps_text(means, pictures):
            self.remarks.append(f"There is a {gaps}.")

    def metric_rows(self) -> list[MetricRow]:
        return metric_rows(self.results, self.pictures)

    def _tiff(self, path: PathLike, images: Mapping[str, Array]) -> None:
        grids = {picture.scene.grid for picture in self.pictures}
        if len(grids) == 1:
            write_tiff(path, images, self._settings_json, grids.pop())
        else:
            write_tiff(path, images, self._settings_json)
            self.remarks.append("The tiles lie on different grids, so the TIFF has no pixel size. NPZ has their axes.")

    def _usual_framing(self) -> Framing:
        if self.results.settings.display.figure == "data":
            return Framing(traces="first crossing")
        return Framing()

    def _figure_parts(self, framing: Framing) -> FigureParts:
        return figure_parts(self._pipeline, self.results, self.pictures, framing, self._progress)

    def _geometry_arrays(self) -> dict[str, Array]:
        scene = self.results.scene
        arrays = {}
        for picture in self.pictures:
            if picture.tile is not None and picture.scene.grid != scene.grid:
                arrays[f"tile{picture.tile + 1}_x"] = picture.scene.grid.x
                arrays[f"tile{picture.tile + 1}_y"] = picture.scene.grid.y
        acquisition = scene.geometry.acquisition
        arrays |= _physics_arrays(acquisition)
        return arrays | {
            "x": scene.grid.x,
            "y": scene.grid.y,
            "time": acquisition.times,
            "sound_speed": np.array(acquisition.sound_speed),
            "positions": acquisition.detectors.positions,
            "normals": acquisition.detectors.normals,
            "weights": acquisition.detectors.weights,
        }

    def _data_arrays(self) -> dict[str, Array]:
        """Return the traces that the methods get, each with its weights a and b."""
        scene = self.results.scene
        names: dict[Kind, str] = {kind: f"traces_{kind}" for kind in scene.source.choices}
        if not names:  # A recording gives its one set of traces, whatever kind is asked for.
            names = {"dirichlet": "traces"}
        arrays = {}
        for kind, name in names.items():
            data = self._pipeline.noisy(scene, kind, self._progress)
            arrays[name] = data.values
            arrays[f"{name}_ab"] = np.array([data.a, data.b])
        return arrays


def _rendered_frames(movie: Movie, progress: core.Progress) -> Iterator[Array]:
    detector_pixels = in_pixels(movie.detectors.positions, movie.grid)
    elements = element_strokes(movie.detectors, movie.element_width)
    stroke_pixels = in_pixels(elements.ends.reshape(-1, 2), movie.grid).reshape(-1, 2, 2)
    for index, frame in enumerate(movie.frames):
        progress.report(index / len(movie.frames))
        # The build-up marks only the detectors that it has summed.
        count = len(detector_pixels) if movie.is_wave else movie.marks[index]
        strokes = stroke_pixels[elements.indices < count]
        yield render_frame(frame, movie.scale.colours, detector_pixels[:count], strokes, movie.caption(index))


def _variable_name(picture: Picture) -> str:
    """Return a name for the picture that MATLAB accepts, such as `tile1_ubp_mixed_data`."""
    if picture.tile is None:
        return picture.title.lower()
    label = picture.label.lower().replace("−", "minus")
    words = [word for word in re.findall(r"[a-z0-9]+", label) if word != "formula"]
    return "_".join([f"tile{picture.tile + 1}", *words])[:_LONGEST_MATLAB_NAME]


def _physics_arrays(acquisition: core.Acquisition) -> dict[str, Array]:
    """Return the arrays of a medium and a response. Single numbers are in the settings that go with them."""
    arrays = {}
    if speed_map := acquisition.speed_map:
        arrays["speeds"] = speed_map.values
        arrays["speeds_x"] = speed_map.grid.x
        arrays["speeds_y"] = speed_map.grid.y
    if response := acquisition.response:
        arrays["response"] = response.values
        arrays["response_times"] = response.times
    return arrays
