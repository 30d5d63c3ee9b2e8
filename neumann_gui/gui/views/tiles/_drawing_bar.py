"""The bar of tools for drawing on the phantom."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QWidget

from neumann_gui.experiment.settings import Blob, Stroke, paths, with_fields
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import MUTED, STRETCH, NumberBox, Slider, Text, Tool, row, tooltip

Mark = Stroke | Blob

_TOOLS = {
    "brush": "Paint with the value.",
    "eraser": "Paint with zero.",
    "disc": "Drag out a disc, or move one.",
    "ellipse": "Drag out an ellipse, or move one. Its handles stretch and turn it.",
}
_ICONS = {"brush": "brush", "eraser": "eraser", "disc": "circle", "ellipse": "ellipse"}
# The smallest radius of a mark, in half-widths of the phantom's frame.
SMALLEST_RADIUS = 0.005


class DrawingBar(QWidget):
    """Holds the chosen tool and the selected mark, and edits the phantom's marks."""

    # The tool or the selection has changed.
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        # An index into `marks`.
        self.selected: int | None = None
        self.tools = self._build_tools()
        self.brush = self._build_brush_slider()
        self.value = self._build_value_box()
        self.remove = Tool("Delete shape", "trash", "Remove the selected disc or ellipse (Del).", self.delete_selected)
        self.clear = Tool("Clear drawing", "rotate-ccw", "Remove all that was drawn.", lambda: self._set_marks(()))
        self.blank = Tool("Blank page", "file", "Start from an empty phantom.", self._start_blank)
        options = (Text("  Width", MUTED), self.brush, Text("Value", MUTED), self.value)
        self.setLayout(row(*self.tools.values(), *options, STRETCH, self.remove, self.clear, self.blank, spacing=4))
        document.changed.connect(self._refresh)
        self.changed.connect(self._refresh)
        self._refresh()

    def _build_tools(self) -> dict[str, Tool]:
        group = QButtonGroup(self)
        buttons = {}
        for name, tip in _TOOLS.items():
            buttons[name] = Tool(name.capitalize(), _ICONS[name], tip, self.changed.emit, checkable=True)
            group.addButton(buttons[name])
        buttons["brush"].setChecked(True)
        return buttons

    def _build_brush_slider(self) -> Slider:
        slider = Slider(40)
        slider.setValue(8)
        slider.setMinimumWidth(40)
        slider.setMaximumWidth(90)
        slider.setToolTip(tooltip("The width of the brush and of the eraser."))
        return slider

    def _build_value_box(self) -> NumberBox:
        box = NumberBox((-1e12, 1e12), 0.1)
        box.show_value(1.0)
        box.setFixedWidth(70)
        box.setToolTip(tooltip("The initial pressure to paint with, and that of the selected shape."))
        box.entered.connect(self._set_value)
        return box

    @property
    def tool(self) -> str:
        return next(name for name, button in self.tools.items() if button.isChecked())

    @property
    def draws_strokes(self) -> bool:
        return self.tool in ("brush", "eraser")

    @property
    def radius(self) -> float:
        """The brush's radius, in half-widths of the phantom's frame."""
        return SMALLEST_RADIUS * (1 + self.brush.value())

    @property
    def marks(self) -> tuple[Mark, ...]:
        return self._document.settings.setup.phantom.marks

    @property
    def selected_blob(self) -> Blob | None:
        """The selected disc or ellipse. There is none under the brush and the eraser, or once it has been undone."""
        if self.draws_strokes or self.selected is None or self.selected >= len(self.marks):
            return None
        mark = self.marks[self.selected]
        return mark if isinstance(mark, Blob) else None

    def _set_marks(self, marks: tuple[Mark, ...]) -> None:
        self._document.edit(paths.PHANTOM_MARKS.to(marks))

    def put(self, index: int, mark: Mark) -> None:
        """Replaces the mark at `index`, or adds one if `index` is just past the end."""
        self._set_marks((*self.marks[:index], mark, *self.marks[index + 1 :]))

    def select(self, index: int) -> None:
        self.selected = index
        if blob := self.selected_blob:
            self.value.show_value(blob.value)
        self.changed.emit()

    def delete_selected(self) -> None:
        index = self.selected
        if index is not None and self.selected_blob:
            self.selected = None
            self._set_marks(self.marks[:index] + self.marks[index + 1 :])

    def _set_value(self, value: float) -> None:
        blob = self.selected_blob
        if blob and self.selected is not None:
            self.put(self.selected, with_fields(blob, value=value))

    def _start_blank(self) -> None:
        self._document.edit(paths.PHANTOM_SOURCE.to("blank"), paths.PHANTOM_MARKS.to(()))

    def _refresh(self) -> None:
        self.remove.setEnabled(self.selected_blob is not None)
        self.clear.setEnabled(bool(self.marks))
        self.brush.setEnabled(self.draws_strokes)
        self.value.setEnabled(self.tool != "eraser")
