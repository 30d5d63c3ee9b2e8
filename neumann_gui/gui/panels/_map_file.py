"""Opening a map of sound speeds from a file, and placing it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.projects import (
    MAP_UNITS,
    MapReading,
    first_map_reading,
    flipped_map,
    transposed_map,
    with_stored_map,
)
from neumann_gui.experiment.settings import Change, Settings, StoredMap, paths
from neumann_gui.files.access import readable_name
from neumann_gui.gui.prompts import PICTURES, file_to_open, read_chosen_picture
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import (
    MUTED,
    STRETCH,
    WARNING,
    Choice,
    NumberBox,
    Text,
    button,
    column,
    holder,
    row,
    tooltip,
)

from ._controls import labelled, out_of_range
from ._sections import Group

_DIALOG_WIDTH = 380


class MapQuestion(QDialog):
    """Asks for the unit and the place of a map. Raises ValueError for values that no answer could make one."""

    def __init__(self, parent: QWidget, settings: Settings, name: str, values: Array) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open a map of speeds")
        self.setMinimumWidth(_DIALOG_WIDTH)
        self._settings = settings
        self._name = name
        self._values = values
        # What accepting does. It is None while the answers make no map.
        self.change: Change | None = None
        first = first_map_reading(settings.setup, values)
        self.unit = Choice({None: "Choose one…", **MAP_UNITS}, "What the numbers in the file mean.")
        self.unit.select(first.unit)
        self.unit.chosen.connect(self._refresh)
        self._boxes: dict[Quantity, NumberBox] = {}
        self._range_rows = [
            self._number_row(paths.MAP_LOWEST, first.lowest),
            self._number_row(paths.MAP_HIGHEST, first.highest),
        ]
        place_rows = [
            self._number_row(paths.MAP_WIDTH.quantity, first.width),
            self._number_row(paths.MAP_X.quantity, first.x),
            self._number_row(paths.MAP_Y.quantity, first.y),
        ]
        self.outcome = Text(wrap=True)
        self.use = button("Use this map", "It takes the place of the present map and regions.", self.accept)
        self._lay_out([labelled("Values are", self.unit), *self._range_rows], place_rows)
        self._refresh()

    def _number_row(self, quantity: Quantity, value: float) -> QWidget:
        box = NumberBox(quantity.limits, quantity.step, quantity.suffix)
        box.setToolTip(tooltip(quantity.tip))
        box.show_value(value / quantity.factor)
        box.entered.connect(self._refresh)
        box.refused.connect(lambda shown: self._warn(out_of_range(quantity.label, box, shown)))
        self._boxes[quantity] = box
        return labelled(quantity.label, box)

    def _lay_out(self, unit_rows: list[QWidget], place_rows: list[QWidget]) -> None:
        rows, columns = self._values.shape
        span = f"from {self._values.min():.5g} to {self._values.max():.5g}"
        contents = Text(f"{self._name} holds {rows} rows of {columns} values, {span}.", wrap=True)
        place = Text("The file does not say where the map lies. These values lay it across the view.", MUTED, wrap=True)
        buttons = row(STRETCH, button("Cancel", "Leave the medium as it is.", self.reject), self.use)
        self.setLayout(column(contents, *unit_rows, place, *place_rows, self.outcome, STRETCH, buttons, margin=12))

    def box(self, quantity: Quantity) -> NumberBox:
        return self._boxes[quantity]

    def _value(self, quantity: Quantity) -> float:
        return quantity.stored(self._boxes[quantity].value())

    def _stored_map(self) -> StoredMap:
        reading = MapReading(
            unit=self.unit.value,
            lowest=self._value(paths.MAP_LOWEST),
            highest=self._value(paths.MAP_HIGHEST),
            width=self._value(paths.MAP_WIDTH.quantity),
            x=self._value(paths.MAP_X.quantity),
            y=self._value(paths.MAP_Y.quantity),
        )
        return reading.stored_map(self._values, self._name, self._settings.setup.sound_speed)

    def _refresh(self) -> None:
        for range_row in self._range_rows:
            range_row.setHidden(self.unit.value != "shades")
        try:
            stored = self._stored_map()
            self.change = with_stored_map(self._settings.setup, stored)
            self._settings.changed(self.change)  # This raises if the contrast is too high.
        except ValueError as error:
            self.change = None
            self._warn(str(error))
        else:
            slowest, fastest = stored.extremes
            water = self._settings.setup.sound_speed
            self.outcome.setText(f"The speeds run from {slowest:.5g} to {fastest:.5g} m/s, in water of {water:g} m/s.")
            self.outcome.setForegroundRole(MUTED)
        self.use.setEnabled(self.change is not None)
        # Qt does not make a window taller for text that wraps.
        self.setMinimumHeight(self.heightForWidth(_DIALOG_WIDTH))

    def _warn(self, text: str) -> None:
        self.outcome.setText(text)
        self.outcome.setForegroundRole(WARNING)


class MapOpener(QObject):
    """Asks for a file, reads it in the background, and asks what its values mean."""

    def __init__(self, section: QWidget, live: LiveResults) -> None:
        super().__init__(section)
        self._section = section
        self._document = live.document
        self._jobs = live.new_thread()

    def choose_file(self) -> None:
        if path := file_to_open(self._section, "Open a map of speeds", PICTURES):
            read_chosen_picture(self._section, self._jobs, path, partial(self._ask, readable_name(path)))

    def _ask(self, name: str, values: Array) -> None:
        try:
            question = MapQuestion(self._section.window(), self._document.settings, name, values)
        except ValueError as error:
            self._document.refused.emit(f"Cannot use {name} as a map of speeds. {error}")
            return
        if question.exec() and question.change:
            self._document.edit(question.change)
        question.deleteLater()


class StoredMapControls(Group):
    """Places, turns and removes the map that came from a file."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        for setting in (paths.MAP_WIDTH, paths.MAP_X, paths.MAP_Y):
            self.add(setting)
        tip = "Turn the map upside down. Arrays are read with their first row at the bottom; MATLAB shows it on top."
        flip = button("Flip", tip, partial(self._change, flipped_map))
        tip = "Swap rows and columns, for an array that is indexed [x, y]."
        transpose = button("Transpose", tip, partial(self._change, transposed_map))
        remove = button("Remove", "Forget the map, and keep the regions.", partial(self._change, lambda _: None))
        self.add(holder(row(flip, transpose, remove, spacing=2)))
        self.setLayout(self.rows)

    def _change(self, change: Callable[[StoredMap], StoredMap | None]) -> None:
        if stored := paths.STORED_MAP.of(self.document.settings):
            self.document.edit(paths.STORED_MAP.to(change(stored)))
