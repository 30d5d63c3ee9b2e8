"""Results as files: figures, arrays and metrics, each with a record of its settings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np

from neumann_gui import core, files
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import in_pixels
from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.core.signals import KINDS, Kind
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.projects import SUFFIX, save_project, settings_json
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import Cell, write_arrays, write_csv, write_gif, write_tiff
from neumann_gui.report.drawing import (
    Chart,
    Panel,
    characters_without_font,
    figure_text,
    render_figure,
    render_frame,
    write_figure,
)
from neumann_gui.report.pictures import (
    FRAME_SECONDS,
    Picture,
    data_title,
    movie_of,
    pictures_of,
    tile_to_animate,
)

from ._framing import Framing, figure_parts, sheet_of
from ._study import METRICS


class Exporter:
    def __init__(self, pipeline: Pipeline, results: Results, progress: core.Progress | None = None) -> None:
        self._pipeline, self.results = pipeline, results
        self._progress = progress or core.Progress()
        self._record = settings_json(results.settings)
        self.pictures = pictures_of(results)
        # What the user should know about the files that have been written.
        self.remarks: list[str] = []

    def everything(
        self, folder: Path, stacks: Mapping[str, Array] | None = None, rows: list[list[Cell]] | None = None
    ) -> list[Path]:
        paths = [folder / name for name in ("figure.png", "arrays.npz", "metrics.csv", f"project{SUFFIX}")]
        self.figure(paths[0])
        self.arrays(paths[1], stacks)
        self.metrics(paths[2], rows)
        save_project(paths[3], self.results.settings)
        return paths

    def figure(self, path: PathLike, framing: Framing | None = None) -> None:
        panels, chart = self._figure(framing)
        write_figure(path, panels, chart, self._record, sheet_of(self.results.settings.page))
        if missing := characters_without_font(figure_text(panels, chart)):
            self.remarks.append(f"No installed font has the characters {missing}, so the figure shows boxes for them.")

    def figure_png(self, framing: Framing, dpi: int | None = None) -> bytes:
        sheet = sheet_of(self.results.settings.page)
        return render_figure(*self._figure(framing), "png", self._record, replace(sheet, dpi=dpi or sheet.dpi))

    def _figure(self, framing: Framing | None) -> tuple[list[Panel], Chart | None]:
        framing = framing or Framing(
            traces="first crossing" if self.results.settings.display.figure == "data" else None
        )
        return figure_parts(self._pipeline, self.results, self.pictures, framing, self._progress)

    def images(self) -> dict[str, Array]:
        """A tile that could not be made has NaN, since zeros would pass for an image."""
        return {_identifier(p): p.image if p.has_image else np.full_like(p.image, np.nan) for p in self.pictures}

    def arrays(self, path: PathLike, stacks: Mapping[str, Array] | None = None) -> None:
        """A TIFF gets the images alone. NPZ and MAT get their axes, the geometry and the data too."""
        arrays = dict(stacks or self.images())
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

    def metrics(self, path: PathLike, rows: list[list[Cell]] | None = None) -> None:
        """`rows` take the place of its own, such as those of all frames."""
        header = ["tile", "data", "formula", "scheme", "exact", *METRICS, "measured_in", "details", "verdict"]
        header += ["mean", "standard_deviation", "contrast_to_noise"] * any(p.region for p in self.pictures)
        write_csv(path, header, rows or self.metric_rows(), self._record)

    def metric_rows(self) -> list[list[Cell]]:
        area = "region" if self.results.settings.display.show_region else "boundary"
        has_regions = any(picture.region for picture in self.pictures)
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
                    *(astuple(picture.region) if picture.region else [None] * 3 * has_regions),
                ]
            )
        return rows


def _axes(grid: core.Grid, prefix: str) -> dict[str, Array]:
    return {f"{prefix}x": grid.x, f"{prefix}y": grid.y}


def _identifier(picture: Picture) -> str:
    if picture.tile is None:
        return picture.title.lower()
    words = re.findall(r"[a-z0-9]+", picture.label.lower().replace("−", "minus"))
    return "_".join([f"tile{picture.tile + 1}", *(w for w in words if w != "formula")])[:63]
