"""The ends of the profile line, the boxes and the ruler as numbers, for exact work and for the keyboard."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui.experiment.settings import paths
from neumann_gui.gui.panels import Binding, Group, control
from neumann_gui.gui.plots import Guide
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, Text, button, column, row


def _coordinate(guide: Guide, end: int, axis: int) -> Binding[float]:
    def read() -> float | None:
        places = guide.places()
        # To nanometres, so that a typed number reads back as it was typed.
        return round(places[end][axis], 9) if places else None

    def write(value: float) -> None:
        if places := guide.places():
            x, y = places[end]
            guide.move_end(end, (value, y) if axis == 0 else (x, value))

    return Binding(f"{guide.ends.path}.{end}.{axis}", paths.GUIDE_ENDS[end][axis], read, write)


class GuidePlaces(QDialog):
    """A window that stays open beside the pictures, with a row for each guide that is shown."""

    def __init__(self, parent: QWidget, live: LiveResults, guides: Sequence[Guide]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Place by numbers")
        self._group = Group(live.document)
        for guide in guides:
            self._add_rows(guide)
        advice = Text("Turn on Profile, Region or Ruler first.", MUTED)
        self._group.add(advice, lambda _: not any(guide.places() for guide in guides))
        self._group.setLayout(self._group.rows)
        close = button("Close", "Close this window.", self.close)
        layout = column(self._group, row(STRETCH, close), margin=10, spacing=8)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)
        self.setLayout(layout)
        live.shown.connect(self._group.refresh)
        self._group.refresh()

    def _add_rows(self, guide: Guide) -> None:
        document = self._group.document
        numbers = Group(document)
        for end in (0, 1):
            for axis in (0, 1):
                numbers.add(control(document, _coordinate(guide, end, axis)))
        numbers.rows.setDirection(numbers.rows.Direction.LeftToRight)
        numbers.rows.setSpacing(12)
        numbers.setLayout(numbers.rows)
        self._group.add(Text(guide.title, bold=True), lambda _: guide.places())
        self._group.add(numbers, lambda _: guide.places())
