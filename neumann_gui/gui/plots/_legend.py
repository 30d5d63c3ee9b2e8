"""The legend of a chart, as text beside its plot."""

import html
from collections.abc import Sequence

from neumann_gui.report.drawing import Curve


def legend_html(curves: Sequence[Curve]) -> str:
    """A coloured dot and a label for each curve. Lines break only between entries."""
    entries = []
    for curve in curves:
        label = html.escape(curve.label).replace(" ", "&nbsp;")
        entries.append(f"<span style='color:{curve.colour}'>●</span>&nbsp;{label}")
    return " &nbsp; &nbsp; ".join(entries)
