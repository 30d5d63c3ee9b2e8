"""Where a recording's detectors are."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from neumann_gui import core
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.recordings import facing_the_other_way, with_even_ring, with_line, with_positions
from neumann_gui.experiment.settings import Recording, Settings, paths
from neumann_gui.experiment.sources import Recorded, all_detectors, source_of
from neumann_gui.files.recordings import read_positions
from neumann_gui.files.recordings.facts import Positions
from neumann_gui.gui.prompts import ARRAYS, file_to_open, read_in_background
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Choice, Text, button

from ._controls import labelled
from ._sections import Section

_LAYOUTS = {"ring": "Ring or arc", "line": "Linear probe"}
_CURVES = {
    core.Circle: "a circle",
    core.Ellipse: "an ellipse",
    core.Line: "a line",
    core.Polygon: "a polygon",
    core.ConvexCurve: "a convex curve",
    core.ClosedCurve: "a closed curve",
}


def _is(*layouts: str) -> Callable[[Settings], bool]:
    return lambda settings: settings.setup.recording is not None and settings.setup.recording.layout in layouts


def _is_even_ring(settings: Settings) -> bool:
    return _is("ring")(settings) and not paths.ANGLES.get(settings)


class LayoutSection(Section):
    def __init__(self, live: LiveResults, *, is_open: bool = True) -> None:
        super().__init__(live.document, "Where the detectors are", is_open=is_open)
        self._jobs = live.new_thread()
        self.layout_choice = Choice({}, "How the detectors are laid out.")
        self.layout_choice.chosen.connect(self._choose_layout)
        self.found = Text(role=MUTED, wrap=True)
        self.open = button(
            "Positions from a file…", "Read each detector's x, y and perhaps z, or its angle.", self._choose_file
        )
        self.other_side = button(
            "The object is on the other side", "Mirror the region that is imaged.", self._turn_round
        )
        repeat = Text("The last trace seems to repeat the first, as in a scan from 0° to 360°.", WARNING, wrap=True)
        mend = button(
            "Put a detector on both ends", "Take the last trace to be from the place of the first.", self._close_ring
        )
        self.add(labelled("Layout", self.layout_choice))
        self.add(paths.RING_RADIUS, _is("ring"))
        self.add(paths.FULL_RING, _is_even_ring)
        for widget in (repeat, mend):
            self.add(widget, lambda s: isinstance(source := source_of(s.setup), Recorded) and source.seems_to_repeat)
        self.add(paths.FIRST_ANGLE, _is_even_ring)
        self.add(paths.LAST_ANGLE, lambda s: _is_even_ring(s) and not paths.FULL_RING.get(s))
        self.add(paths.CLOCKWISE, _is("ring"))
        self.add(paths.PITCH, _is("line"))
        self.add(self.found, lambda _: self.found.text())
        self.add(paths.POSITION_UNIT, _is("positions"))
        self.add(self.other_side)
        self.add(self.open)

    def _change(self, change: Callable[[Recording], Recording]) -> None:
        if recording := self.document.settings.setup.recording:
            self.document.edit(paths.RECORDING.to(change(recording)), paths.VIEW_AUTOMATIC.to(True))

    def _choose_layout(self, layout: str) -> None:
        if layout == "line" and not _is("line")(self.document.settings):
            self._change(with_line)
        elif layout == "ring" and not _is_even_ring(self.document.settings):
            self._change(with_even_ring)

    def _turn_round(self) -> None:
        self._change(facing_the_other_way)

    def _close_ring(self) -> None:
        settings = self.document.settings
        same_ends = paths.LAST_ANGLE.to(paths.FIRST_ANGLE.of(settings))
        self.document.edit(*with_consequences(settings, paths.FULL_RING.to(False)), same_ends)

    def _choose_file(self) -> None:
        recording = self.document.settings.setup.recording
        if recording and (path := file_to_open(self, "Open detector positions", ARRAYS)):
            read = partial(_checked_positions, path, recording)
            read_in_background(
                self, self._jobs, read, lambda found: self._change(partial(with_positions, positions=found))
            )

    def refresh(self) -> None:
        if recording := self.document.settings.setup.recording:
            self._describe(recording)
        super().refresh()

    def _describe(self, recording: Recording) -> None:
        layout = "angles" if recording.layout == "ring" and recording.angles else recording.layout
        present = {"unknown": "Choose one…", "positions": "Listed positions", "angles": "Ring, listed angles"}
        self.layout_choice.set_names(({layout: present[layout]} if layout in present else {}) | _LAYOUTS)
        self.layout_choice.select(layout)
        text, is_open = "", False
        try:
            if layout in ("positions", "unknown"):
                detectors = all_detectors(recording)
                boundary, is_open = (
                    detectors.boundary,
                    not detectors.boundary.is_closed and math.dist(*detectors.boundary.sketch[[0, -1]]) > 0,
                )
                curve = _CURVES.get(type(boundary), "an open curve" if is_open else "no curve")
                text = f"{len(detectors)} positions on {curve}, {1e3 * boundary.diameter:.4g} mm across"
        except ValueError as error:
            text = str(error)
        self.found.setText(text)
        self.found.setForegroundRole(WARNING if layout == "unknown" else MUTED)
        self.other_side.setVisible(is_open)


def _checked_positions(path: Path, recording: Recording, decimal: str | None) -> Positions:
    positions = read_positions(path, decimal=decimal)
    try:
        with_positions(recording, positions)
    except ValueError as error:
        raise ValueError(f"Cannot use {path.name}. {error}") from None
    return positions
