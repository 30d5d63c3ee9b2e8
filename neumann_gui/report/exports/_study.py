"""Error against one setting, for each tile's formula, over several seeds of the noise."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.settings import Display, Settings, quantity
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import Cell, write_csv
from neumann_gui.report.drawing import Chart, Curve, colour_of_curve, render_figure, write_figure
from neumann_gui.report.pictures import pictures_of

# The settings that can be studied, each with the range that it starts with.
PARAMETERS = {
    "setup.noise.level": (0.0, 30.0),
    "setup.detectors.count": (32.0, 1024.0),
    "setup.detectors.duration": (1.0, 4.0),
    "setup.data.b": (0.25, 32.0),
    "setup.view.size": (101.0, 401.0),
}
METRICS = {
    "relative_l2": "Relative L2 error (%)",
    "max_error": "Largest error",
    "psnr": "PSNR (dB)",
    "ssim": "SSIM",
}


@dataclass(frozen=True)
class Sample:
    """The metrics of each curve, by its label, at one value and one seed."""

    value: float
    seed: int
    metrics: dict[str, core.Metrics]


@dataclass(frozen=True)
class Study:
    base: Settings
    path: str
    values: tuple[float, ...]
    seeds: int

    def settings_at(self, value: float, seed: int | None = None) -> Settings:
        changes: dict[str, object] = {self.path: value}
        if seed is not None:
            changes["setup.noise.seed"] = seed
        if self.path == "setup.noise.level":
            changes["setup.noise.unit"] = "percent"
        return self.base.changed(changes)

    def fits(self, settings: Settings) -> bool:
        """Whether the study is of these settings, at whatever value of its own."""
        here = self.settings_at(settings.at(self.path))
        return settings.tiles == here.tiles and settings.setup in (here.setup, self.base.setup)

    def run(self, pipeline: Pipeline, progress: core.Progress) -> Iterator[Sample]:
        if self.base.setup.recording:
            raise ValueError("A study varies the simulation. Close the recording first.")
        tiles = [tile.changed({"shows": "image"}) for tile in self.base.tiles if not tile.pinned]
        if not tiles:
            raise ValueError("All tiles are pinned, so no setting changes them. Add a tile.")
        plain = {"tiles": tuple(dict.fromkeys(tiles)), "display": Display()}
        first = self.base.setup.noise.seed
        runs = [
            (value, first + repeat)
            for value in self.values
            for repeat in range(self.seeds if self.settings_at(value).setup.noise.on else 1)
        ]
        for (value, seed), step in zip(runs, progress.split([1] * len(runs)), strict=True):
            pictures = pictures_of(pipeline.run(self.settings_at(value, seed).changed(plain), step))
            yield Sample(value, seed, {picture.label: picture.metrics for picture in pictures if picture.metrics})


@dataclass(frozen=True)
class StudyFigure:
    study: Study
    samples: tuple[Sample, ...]
    metric: str

    def chart(self) -> Chart:
        """Each curve's mean, with the spread over the seeds. x is in the setting's own unit."""
        setting, log_y = quantity(self.study.path), self.metric in ("relative_l2", "max_error")
        factor = 100 if self.metric == "relative_l2" else 1
        found: dict[str, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
        for sample in self.samples:
            for label, metrics in sample.metrics.items():
                if math.isfinite(figure := getattr(metrics, self.metric)) and (figure > 0 or not log_y):
                    found[label][sample.value].append(factor * figure)
        curves = []
        for index, (label, figures) in enumerate(found.items()):
            mean, *spread = np.array([(np.mean(each), min(each), max(each)) for each in figures.values()]).T
            x = np.array(list(figures)) / setting.factor
            curves.append(Curve(label, x, mean, colour_of_curve(index), np.array(spread)))
        log_x = setting.logarithmic and min(self.study.values) > 0
        return Chart(curves, (setting.heading, METRICS[self.metric]), (log_x and bool(curves), log_y and bool(curves)))

    def figure(self, path: PathLike) -> None:
        write_figure(path, [], self.chart(), settings_json(self.study.base))

    def figure_png(self) -> bytes:
        return render_figure([], self.chart(), "png", settings_json(self.study.base))


def study_values(path: str, first: float, last: float, count: int) -> tuple[float, ...]:
    """From `first` to `last`, given in the setting's own unit, in equal ratios where that suits it."""
    setting = quantity(path)
    space = np.geomspace if setting.logarithmic and min(first, last) > 0 else np.linspace
    return tuple(sorted({setting.stored(float(f"{value:.4g}")) for value in space(first, last, count)}))


def write_study(path: PathLike, study: Study, samples: list[Sample]) -> None:
    setting = quantity(study.path)
    rows: list[tuple[Cell, ...]] = [
        (
            float(f"{sample.value / setting.factor:.12g}"),
            sample.seed,
            label,
            *(getattr(m, name) for name in METRICS),
        )
        for sample in samples
        for label, m in sample.metrics.items()
    ]
    write_csv(path, [setting.heading, "seed", "curve", *METRICS], rows, settings_json(study.base))
