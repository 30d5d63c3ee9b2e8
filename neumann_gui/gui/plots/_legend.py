"""The legend of a chart, as text beside its plot."""

import html
from collections.abc import Sequence

from neumann_gui.report.drawing import Curve


def legend_html(curves: Sequence[Curve]) -> str:
    """A coloured dot and a label for each curve. Lines break only between entries."""
    entries = []
    for curve in curves:
        label = html.escape(curve.label).replace(" ", "&nbsp;")
        entries.append(_dot(curve) + label)
    return " &nbsp; &nbsp; ".join(entries)


def stacked_legend_html(curves: Sequence[Curve]) -> str:
    """The same for a narrow column: each entry begins a line, and may go on in the next."""
    return "<br>".join(_dot(curve) + html.escape(curve.label) for curve in curves)


def _dot(curve: Curve) -> str:
    return f"<span style='color:{curve.colour}'>●</span>&nbsp;"
