"""Curves on a pair of axes, with a legend."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from ._parts import Chart, round_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_LONGEST_LABEL = 60


def draw_chart(axes: Axes, chart: Chart, **legend_place: Any) -> None:
    """Draw the chart. Further keywords go to Matplotlib's `legend`."""
    lines = []
    for curve in chart.curves:
        line_style = ".-" if curve.has_dots or curve.spread is not None else "-"
        lines += axes.plot(curve.x, curve.y, line_style, color=curve.colour, linewidth=0.9)
        for mark in curve.marks:
            axes.plot(*mark.T, "--|", color=curve.colour, linewidth=0.7, markersize=4, markevery=[0, -1])
        if curve.spread is not None:
            axes.fill_between(curve.x, *curve.spread, color=curve.colour, alpha=0.25, linewidth=0)
    axes.set(xlabel=chart.labels.x, ylabel=chart.labels.y)
    is_x_logarithmic, is_y_logarithmic = chart.logarithmic
    if is_x_logarithmic:
        axes.set_xscale("log")
        _set_round_ticks(axes.xaxis)
    if is_y_logarithmic:
        axes.set_yscale("log")
        _set_round_ticks(axes.yaxis)
    # Labels that Matplotlib collects itself are dropped if they begin with an underscore, as a user's name may.
    labels = [textwrap.shorten(curve.label, _LONGEST_LABEL, placeholder="…") for curve in chart.curves]
    axes.legend(lines, labels, frameon=False, fontsize="small", **legend_place)


def _set_round_ticks(axis: Axis) -> None:
    ticks = round_ticks(*np.log10(axis.get_view_interval()))
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
