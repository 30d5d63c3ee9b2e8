"""A study's figure and table."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.settings import Page
from neumann_gui.experiment.studies import Study
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import Cell, write_csv
from neumann_gui.report.drawing import AxisLabels, Chart, Curve, colour_of_curve, render_figure, write_figure
from neumann_gui.report.pictures import pictures_of

from ._framing import sheet_of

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
    # Why a curve has no point here, by its label.
    problems: dict[str, str]


def samples_of(study: Study, pipeline: Pipeline, progress: core.Progress) -> Iterator[Sample]:
    for value, seed, results in study.run(pipeline, progress):
        pictures = pictures_of(results)
        metrics = {picture.label: picture.metrics for picture in pictures if picture.metrics}
        yield Sample(value, seed, metrics, {picture.label: picture.problem for picture in pictures if picture.problem})


@dataclass(frozen=True)
class StudyFigure:
    study: Study
    samples: tuple[Sample, ...]
    metric: str
    page: Page

    def chart(self) -> Chart:
        """Each curve's mean, with the spread over the seeds. x is in the setting's own unit."""
        setting, log_y = self.study.setting.quantity, self.metric in ("relative_l2", "max_error")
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
        # The tiles may be measuring a region meanwhile.
        axes = AxisLabels(setting.heading, f"{METRICS[self.metric]}, whole image")
        return Chart(curves, axes, (log_x and bool(curves), log_y and bool(curves)))

    def figure(self, path: PathLike) -> None:
        write_figure(path, [], self.chart(), settings_json(self.study.base), sheet_of(self.page))

    def figure_png(self, dpi: int | None = None) -> bytes:
        sheet = replace(sheet_of(self.page), dpi=dpi or self.page.dpi)
        return render_figure([], self.chart(), "png", settings_json(self.study.base), sheet)


def write_study(path: PathLike, study: Study, samples: list[Sample]) -> None:
    setting = study.setting.quantity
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
