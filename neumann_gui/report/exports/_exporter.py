"""Results as files: figures, arrays and metrics, each with a record of its settings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from neumann_gui import core, files
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import in_pixels
from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.core.signals import KINDS, Kind
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.projects import SUFFIX, save_project, settings_json
from neumann_gui.experiment.sources import to_field
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import Cell, write_arrays, write_csv, write_gif, write_tiff
from neumann_gui.report.drawing import (
    Chart,
    Curve,
    Panel,
    colour_of_curve,
    figure_text,
    fonts_for,
    render_figure,
    render_frame,
    write_figure,
)
from neumann_gui.report.pictures import (
    FRAME_SECONDS,
    Picture,
    cells,
    data_title,
    movie_of,
    pictures_of,
    profiles,
    tile_to_animate,
    trace_pictures,
)

from ._study import METRICS

_MM = 1e3


@dataclass(frozen=True)
class Framing:
    """What the window has in sight: the data or the tiles, a zoomed part in mm, or `only` one picture."""

    shows_data: bool = False
    view: tuple[float, float, float, float] | None = None
    only: int | None = None


class Exporter:
    def __init__(self, pipeline: Pipeline, results: Results, progress: core.Progress | None = None) -> None:
        self._pipeline, self.results = pipeline, results
        self._progress = progress or core.Progress()
        self._record = settings_json(results.settings)
        self.pictures = pictures_of(results)
        # What the user should know about the files that have been written.
        self.remarks: list[str] = []

    def everything(self, folder: Path) -> list[Path]:
        paths = [folder / name for name in ("figure.png", "arrays.npz", "metrics.csv", f"project{SUFFIX}")]
        self.figure(paths[0])
        self.arrays(paths[1])
        self.metrics(paths[2])
        save_project(paths[3], self.results.settings)
        return paths

    def figure(self, path: PathLike, framing: Framing | None = None) -> None:
        panels, chart = self._figure(framing)
        write_figure(path, panels, chart, self._record)
        if missing := fonts_for(figure_text(panels, chart))[1]:
            self.remarks.append(f"No installed font has the characters {missing}, so the figure shows boxes for them.")

    def figure_png(self, framing: Framing) -> bytes:
        return render_figure(*self._figure(framing), "png", self._record)

    def _figure(self, framing: Framing | None) -> tuple[list[Panel], Chart | None]:
        display, scene = self.results.settings.display, self.results.scene
        framing = framing or Framing(display.figure == "data")
        if framing.shows_data:
            axes = ("Time (µs)", "Detector")
            traces = trace_pictures(self._pipeline, scene, False, self._progress)
            return [Panel(t.cell, t.title, (), t.image, t.extent, t.scale, axes=axes) for t in traces], None
        pictures = self.pictures if framing.only is None else self.pictures[framing.only :][:1] or self.pictures
        count = len(pictures)
        columns = display.columns or (count if count <= 4 else 3 if count in (5, 6, 9) else 4)
        places = cells(pictures, columns, beside_truth=display.columns > 0)
        panels = [replace(_panel(p, cell), view=framing.view) for p, cell in zip(pictures, places, strict=True)]
        guides = []
        if display.show_profile:
            guides.append(np.array([to_field(scene.grid, point) for point in display.profile]) * _MM)
        if display.show_region:
            corners = np.array([to_field(scene.grid, point) for point in display.region]) * _MM
            guides.append(np.column_stack([corners[[0, 1, 1, 0, 0], 0], corners[[0, 0, 1, 1, 0], 1]]))
        panels[0] = replace(panels[0], outlines=[*panels[0].outlines, *guides])
        if not display.show_profile:
            return panels, None
        lines = profiles(self.pictures, display, scene.grid)
        curves = [Curve(picture.label, x * _MM, y, colour_of_curve(picture.tile)) for picture, x, y in lines]
        return panels, Chart(curves, ("Along the line (mm)", "Value"))

    def arrays(self, path: PathLike) -> None:
        """A TIFF gets the images alone. NPZ and MAT get their axes, the geometry and the data too."""
        # A tile that could not be made has no image, and zeros would pass for one.
        arrays = {_identifier(p): p.image if p.has_image else np.full_like(p.image, np.nan) for p in self.pictures}
        if Path(path).suffix.lower() in (".tif", ".tiff"):
            write_tiff(path, arrays, self._record)
            return
        scene = self.results.scene
        for picture in self.pictures:
            if picture.scene.grid != scene.grid:
                arrays |= _axes(picture.scene.grid, f"tile{(picture.tile or 0) + 1}_")
        acquisition = scene.geometry.acquisition
        arrays |= _axes(scene.grid, "") | {
            "time": acquisition.times,
            "sound_speed": np.array(acquisition.sound_speed),
        }
        arrays |= {name: getattr(acquisition.detectors, name) for name in ("positions", "normals", "weights")}
        for kind in scene.source.choices or KINDS[:1]:
            data = self._pipeline.noisy(scene, kind, self._progress)
            name = f"traces_{kind}" if scene.source.choices else "traces"
            arrays |= {name: data.values, f"{name}_ab": np.array([data.a, data.b])}
        write_arrays(path, arrays, self._record)

    def ipasc(self, path: PathLike, kind: Kind) -> None:
        files.write_ipasc(path, self._pipeline.noisy(self.results.scene, kind, self._progress), settings=self._record)

    def animation(self, path: PathLike, tile: int, is_wave: bool) -> None:
        tile = tile_to_animate(self.results, tile, is_wave)
        movie = movie_of(self._pipeline, self.results, tile, is_wave, self._progress.part(0, 0.6))
        places = in_pixels(movie.detectors.positions, movie.grid)

        def frames() -> Iterator[Array]:
            for index, frame in enumerate(movie.frames):
                self._progress.report(0.6 + 0.4 * index / len(movie.frames))
                dots = places if is_wave else places[: movie.marks[index]]
                yield render_frame(frame, movie.scale.colours, dots, movie.caption(index))

        write_gif(path, frames(), FRAME_SECONDS, self._record)

    def metrics(self, path: PathLike) -> None:
        header = ["tile", "data", "formula", "scheme", "exact", *METRICS, "measured_in", "details", "verdict"]
        area = "region" if self.results.settings.display.show_region else "boundary"
        rows: list[list[Cell]] = []
        for picture in self.pictures:
            if picture.tile is None or not picture.verdict:
                continue
            recipe = self.results.tiles[picture.tile].recipe
            figures = [getattr(picture.metrics, name, np.nan) for name in METRICS]
            rows.append(
                [
                    picture.tile + 1,
                    data_title(recipe),
                    recipe.tile.formula,
                    recipe.options.get(SCHEME.name, ""),
                    {True: "yes", False: "no", None: "unknown"}[picture.exact],
                    *(None if np.isnan(figure) else figure for figure in figures),
                    area,
                    " · ".join(filter(None, (picture.title, picture.details, picture.pin))),
                    picture.verdict,
                ]
            )
        write_csv(path, header, rows, self._record)


def _axes(grid: core.Grid, prefix: str) -> dict[str, Array]:
    return {f"{prefix}x": grid.x, f"{prefix}y": grid.y}


def _identifier(picture: Picture) -> str:
    if picture.tile is None:
        return picture.title.lower()
    words = re.findall(r"[a-z0-9]+", picture.label.lower().replace("−", "minus"))
    return "_".join([f"tile{picture.tile + 1}", *(w for w in words if w != "formula")])[:63]


def _panel(picture: Picture, cell: tuple[int, int]) -> Panel:
    left, right, bottom, top = (edge * _MM for edge in picture.scene.grid.extent)
    outlines = [picture.scene.geometry.boundary.sketch] if picture.tile is None else []
    if picture.covered is not None:
        outlines = [np.empty((0, 2)), picture.covered]
    caption = [
        picture.details,
        picture.pin,
        picture.verdict,
        picture.figures,
        "Off the colour scale" * picture.is_off_scale,
    ]
    extent = (left, right, bottom, top)
    return Panel(cell, picture.title, caption, picture.image, extent, picture.scale, [o * _MM for o in outlines])
