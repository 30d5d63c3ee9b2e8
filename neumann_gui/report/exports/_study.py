"""A study's figure and table."""

import math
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
from ._metrics import METRICS


@dataclass(frozen=True)
class Sample:
    """The metrics of each curve, by its label, at one value and one seed."""

    value: float
    seed: int
    metrics: dict[str, core.Metrics]
    # Why a curve has no point here, by its label.
    problems: dict[str, str]


def samples_of(study: Study, pipeline: Pipeline, progress: core.Progress) -> Iterator[Sample]:
    """Run the study, and yield a sample as soon as each run is done."""
    for value, seed, results in study.run(pipeline, progress):
        pictures = pictures_of(results)
        metrics = {picture.label: picture.metrics for picture in pictures if picture.metrics}
        problems = {picture.label: picture.problem for picture in pictures if picture.problem}
        yield Sample(value, seed, metrics, problems)


def shown_value(study: Study, value: float) -> float:
    """Return a value of the studied setting in the unit of its control, without the rounding error of converting it."""
    return float(f"{value / study.setting.quantity.factor:.12g}")


@dataclass(frozen=True)
class StudyFigure:
    study: Study
    samples: tuple[Sample, ...]
    # A key of `METRICS`.
    metric: str
    page: Page

    def chart(self) -> Chart:
        """Return each curve's mean with its spread over the seeds, against the setting in the unit of its control."""
        curves = []
        for index, (label, figures_by_value) in enumerate(self._figures_by_curve().items()):
            curves.append(self._curve(label, figures_by_value, colour_of_curve(index)))
        quantity = self.study.setting.quantity
        # The tiles may be measuring a region meanwhile, so the label says that a study does not.
        labels = AxisLabels(quantity.heading, f"{METRICS[self.metric]}, whole image")
        if not curves:
            return Chart(curves, labels)
        is_x_logarithmic = quantity.logarithmic and min(self.study.values) > 0
        return Chart(curves, labels, (is_x_logarithmic, self._is_y_logarithmic))

    def figure(self, path: PathLike) -> None:
        write_figure(path, [], self.chart(), settings_json(self.study.base), sheet_of(self.page))

    def figure_png(self, dpi: int | None = None) -> bytes:
        sheet = replace(sheet_of(self.page), dpi=dpi or self.page.dpi)
        return render_figure([], self.chart(), "png", settings_json(self.study.base), sheet)

    @property
    def _is_y_logarithmic(self) -> bool:
        return self.metric in ("relative_l2", "max_error")

    def _figures_by_curve(self) -> dict[str, dict[float, list[float]]]:
        """Return the figures that can be plotted, one for each seed, by the curve's label and the setting's value."""
        factor = 100 if self.metric == "relative_l2" else 1
        figures: dict[str, dict[float, list[float]]] = {}
        for sample in self.samples:
            for label, metrics in sample.metrics.items():
                figure = getattr(metrics, self.metric)
                if not math.isfinite(figure) or (self._is_y_logarithmic and figure <= 0):
                    continue
                figures_by_value = figures.setdefault(label, {})
                figures_by_value.setdefault(sample.value, []).append(factor * figure)
        return figures

    def _curve(self, label: str, figures_by_value: dict[float, list[float]], colour: str) -> Curve:
        x = np.array(list(figures_by_value)) / self.study.setting.quantity.factor
        means = [np.mean(figures) for figures in figures_by_value.values()]
        lowest = [min(figures) for figures in figures_by_value.values()]
        highest = [max(figures) for figures in figures_by_value.values()]
        return Curve(label, x, np.array(means), colour, spread=np.array([lowest, highest]))


def write_study(path: PathLike, study: Study, samples: list[Sample]) -> None:
    """Write a table with a row for each value, seed and curve."""
    rows: list[list[Cell]] = []
    for sample in samples:
        for label, metrics in sample.metrics.items():
            figures = [getattr(metrics, name) for name in METRICS]
            rows.append([shown_value(study, sample.value), sample.seed, label, *figures])
    header = [study.setting.quantity.heading, "seed", "curve", *METRICS]
    write_csv(path, header, rows, settings_json(study.base))
