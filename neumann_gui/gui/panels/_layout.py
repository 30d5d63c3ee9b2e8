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
# These are listed only while the recording has them, since choosing one could not bring it about.
_PASSIVE_LAYOUTS = {"unknown": "Choose one…", "positions": "Listed positions", "angles": "Ring, listed angles"}
_CURVES = {
    core.Circle: "a circle",
    core.Ellipse: "an ellipse",
    core.Line: "a line",
    core.Polygon: "a polygon",
    core.ConvexCurve: "a convex curve",
    core.ClosedCurve: "a closed curve",
}


def _has_layout(layout: str, settings: Settings) -> bool:
    recording = settings.setup.recording
    return recording is not None and recording.layout == layout


def _is_ring(settings: Settings) -> bool:
    return _has_layout("ring", settings)


def _is_line(settings: Settings) -> bool:
    return _has_layout("line", settings)


def _has_listed_positions(settings: Settings) -> bool:
    return _has_layout("positions", settings)


def _is_even_ring(settings: Settings) -> bool:
    return _is_ring(settings) and not paths.ANGLES.get(settings)


def _is_even_arc(settings: Settings) -> bool:
    return _is_even_ring(settings) and not paths.FULL_RING.get(settings)


def _seems_to_repeat(settings: Settings) -> bool:
    source = source_of(settings.setup)
    return isinstance(source, Recorded) and source.seems_to_repeat


def _has_two_sides(boundary: core.Boundary) -> bool:
    """Whether it is an open curve with distinct ends, so that the object could lie on either side."""
    return not boundary.is_closed and math.dist(boundary.sketch[0], boundary.sketch[-1]) > 0


def _positions_text(detectors: core.Detectors) -> str:
    boundary = detectors.boundary
    nameless = "an open curve" if _has_two_sides(boundary) else "no curve"
    curve = _CURVES.get(type(boundary), nameless)
    return f"{len(detectors)} positions on {curve}, {1e3 * boundary.diameter:.4g} mm across"


class LayoutSection(Section):
    """Places a recording's detectors on a ring, on a line, or at positions from a file."""

    def __init__(self, live: LiveResults, *, is_open: bool = True) -> None:
        super().__init__(live.document, "Where the detectors are", is_open=is_open)
        self._jobs = live.new_thread()
        self.layout_choice = Choice({}, "How the detectors are laid out.")
        self.layout_choice.chosen.connect(self._choose_layout)
        self.add(labelled("Layout", self.layout_choice))
        self._add_ring_controls()
        self.add(paths.PITCH, _is_line)
        self._add_position_controls()

    def _add_ring_controls(self) -> None:
        self.add(paths.RING_RADIUS, _is_ring)
        self.add(paths.FULL_RING, _is_even_ring)
        warning = Text("The last trace seems to repeat the first, as in a scan from 0° to 360°.", WARNING, wrap=True)
        self.add(warning, _seems_to_repeat)
        mend = button(
            "Put a detector on both ends", "Take the last trace to be from the place of the first.", self._close_ring
        )
        self.add(mend, _seems_to_repeat)
        self.add(paths.FIRST_ANGLE, _is_even_ring)
        self.add(paths.LAST_ANGLE, _is_even_arc)
        self.add(paths.CLOCKWISE, _is_ring)

    def _add_position_controls(self) -> None:
        # Tells which curve was found through the listed positions.
        self.found = Text(role=MUTED, wrap=True)
        self.add_note(self.found)
        self.add(paths.POSITION_UNIT, _has_listed_positions)
        self.other_side = button(
            "The object is on the other side", "Mirror the region that is imaged.", self._turn_round
        )
        self.add(self.other_side)
        self.open = button(
            "Positions from a file…", "Read each detector's x, y and perhaps z, or its angle.", self._choose_file
        )
        self.add(self.open)

    def _change(self, change: Callable[[Recording], Recording]) -> None:
        """Changes the layout, and lets the field of view follow it."""
        if recording := self.document.settings.setup.recording:
            self.document.edit(paths.RECORDING.to(change(recording)), paths.VIEW_AUTOMATIC.to(True))

    def _choose_layout(self, layout: str) -> None:
        if layout == "line" and not _is_line(self.document.settings):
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
        if not recording:
            return
        if path := file_to_open(self, "Open detector positions", ARRAYS):
            read_in_background(self, self._jobs, partial(_checked_positions, path, recording), self._use_positions)

    def _use_positions(self, positions: Positions) -> None:
        self._change(lambda recording: with_positions(recording, positions))

    def refresh(self) -> None:
        if recording := self.document.settings.setup.recording:
            self._show_layout(recording)
            self._describe_positions(recording)
        super().refresh()

    def _show_layout(self, recording: Recording) -> None:
        layout = "angles" if recording.layout == "ring" and recording.angles else recording.layout
        names = _LAYOUTS
        if layout in _PASSIVE_LAYOUTS:
            names = {layout: _PASSIVE_LAYOUTS[layout], **_LAYOUTS}
        self.layout_choice.set_names(names)
        self.layout_choice.select(layout)

    def _describe_positions(self, recording: Recording) -> None:
        text = ""
        has_two_sides = False
        if recording.layout in ("positions", "unknown"):
            try:
                detectors = all_detectors(recording)
                has_two_sides = _has_two_sides(detectors.boundary)
                text = _positions_text(detectors)
            except ValueError as error:
                text = str(error)
        self.found.setText(text)
        self.found.setForegroundRole(WARNING if recording.layout == "unknown" else MUTED)
        self.other_side.setVisible(has_two_sides)


def _checked_positions(path: Path, recording: Recording, decimal: str | None) -> Positions:
    """Reads positions from a file, and raises ValueError if they do not fit the recording."""
    positions = read_positions(path, decimal=decimal)
    try:
        with_positions(recording, positions)
    except ValueError as error:
        raise ValueError(f"Cannot use {path.name}. {error}") from None
    return positions
