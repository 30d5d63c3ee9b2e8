"""The one zoom that all images share. The document holds it."""

from PySide6.QtCore import QRectF

from neumann_gui import core
from neumann_gui.experiment.sources import from_field
from neumann_gui.gui.state import LiveResults
from neumann_gui.report.pictures import zoomed_extent

from ._canvas import Canvas

_MM_PER_METRE = 1e3


def keep_zoom(live: LiveResults, view: QRectF) -> None:
    """Put the rectangle that a canvas reports, in mm, into the document."""
    if live.snapshot is None:
        return
    field = live.snapshot.results.scene.grid
    # Qt calls the least y the top, while y points up here.
    lower_left = from_field(field, (view.left() / _MM_PER_METRE, view.top() / _MM_PER_METRE))
    upper_right = from_field(field, (view.right() / _MM_PER_METRE, view.bottom() / _MM_PER_METRE))
    live.document.zoom_to((lower_left, upper_right))


def show_zoom(live: LiveResults, canvas: Canvas, whole: core.Grid) -> None:
    """Give the canvas the document's zoom. If there is none, all of `whole` is shown."""
    if live.snapshot is None:
        return
    extent = zoomed_extent(live.document.settings.display, live.snapshot.results.scene.grid)
    if extent is None:
        canvas.fit(whole)
    else:
        canvas.set_view(QRectF(extent.left, extent.bottom, extent.right - extent.left, extent.top - extent.bottom))
