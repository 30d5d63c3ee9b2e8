"""The sections that describe a measured recording, in the import dialog and in the window."""

from functools import partial
from pathlib import Path

from neumann_gui import core
from neumann_gui.experiment.projects import changes_for, with_reference
from neumann_gui.experiment.settings import Settings, Setup, Stored
from neumann_gui.experiment.sources import source_of
from neumann_gui.files.recordings import Positions, read_positions
from neumann_gui.gui.prompts import ARRAYS, PICTURES, file_to_open, read_chosen_picture, read_in_background
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import MUTED, Text, button, holder, row

from ._controls import flip_button
from ._sections import Section


def _on_ring(settings: Settings) -> bool:
    return settings.at("setup.recording.positions") is None


class TimingSection(Section):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Timing and focus")
        self._live, self._jobs = live, live.new_thread()
        self._searched: Setup | None = None
        self._duration = Text(role=MUTED, wrap=True)
        self.autofocus = button("Autofocus", "Find the sharpest sound speed within 8% of this one.", self._focus)
        self._jobs.busy_changed.connect(lambda: self.autofocus.setEnabled(not self._jobs.is_busy))
        self.add("setup.recording.sampling_rate")
        self.add("setup.recording.start_time")
        self.add("setup.sound_speed")
        self.add(self.autofocus)
        self.add(self._duration)

    def _focus(self) -> None:
        setup, pipeline = self.document.settings.setup, self._live.pipeline

        def search(progress: core.Progress) -> float:
            scene = pipeline.scene(setup, progress)
            data = pipeline.clean(scene, "mixed", progress.part(0, 0))
            return core.autofocus(data, scene.grid, progress=progress.part(0, 1, "Focusing"))

        self._searched = setup
        self._jobs.submit(search, self._focused)

    def _focused(self, speed: float) -> None:
        self.document.edit(changes_for(self.document.settings, "setup.sound_speed", float(f"{speed:.5g}")))

    def refresh(self) -> None:
        super().refresh()
        setup, searched = self.document.settings.setup, self._searched
        if searched and self._jobs.is_busy:
            if setup.recording is None or setup.sound_speed != searched.sound_speed:
                self._jobs.cancel()  # The user's own speed wins.
            elif setup.recording != searched.recording:
                self._focus()
        if recording := setup.recording:
            detectors, samples = recording.values.values.shape
            end = recording.start_time + (samples - 1) / recording.sampling_rate
            self._duration.setText(
                f"{detectors} detectors × {samples} samples, until {end * 1e6:.4g} µs "
                f"({end * setup.sound_speed * 1e3:.4g} mm of travel)"
            )


class RingSection(Section):
    def __init__(self, live: LiveResults, *, is_open: bool = True) -> None:
        super().__init__(live.document, "Ring or positions", is_open=is_open)
        self._jobs = live.new_thread()
        self._found = Text(role=MUTED, wrap=True)
        self.open = button("Positions from a file…", "Read each detector's x, y and perhaps z.", self._choose)
        self.add("setup.recording.radius", _on_ring)
        self.add("setup.recording.full_ring", _on_ring)
        self.add("setup.recording.first_angle", _on_ring)
        self.add("setup.recording.last_angle", lambda s: _on_ring(s) and not s.at("setup.recording.full_ring"))
        self.add("setup.recording.clockwise", _on_ring)
        self.add(self._found, lambda s: not _on_ring(s))
        self.add("setup.recording.position_unit", lambda s: not _on_ring(s))
        self.add(self.open)
        self.add(button("Use a ring or an arc", "Forget the positions.", self._forget), lambda s: not _on_ring(s))

    def _choose(self) -> None:
        if path := file_to_open(self, "Open detector positions", ARRAYS):
            traces = len(self.document.settings.at("setup.recording.values").values)
            read_in_background(self, self._jobs, partial(_checked_positions, path, traces), self._use)

    def _use(self, positions: Positions) -> None:
        settings = self.document.settings
        if not settings.setup.recording:
            return
        guessed = tuple(path for path in settings.setup.recording.guessed if path != "recording.position_unit")
        self.document.edit(
            {
                "setup.recording.positions": Stored(positions.points),
                "setup.recording.position_unit": positions.unit,
                "setup.recording.guessed": guessed + ("recording.position_unit",) * (not positions.unit_stated),
            }
        )

    def _forget(self) -> None:
        self.document.edit({"setup.recording.positions": None})

    def refresh(self) -> None:
        super().refresh()
        settings = self.document.settings
        if _on_ring(settings):
            return
        try:
            geometry = source_of(settings.setup).geometry()
        except ValueError as error:
            self._found.setText(str(error))
            return
        shape = {core.Circle: "a circle", core.Ellipse: "an ellipse"}.get(type(geometry.boundary), "a convex curve")
        self._found.setText(f"{len(geometry.detectors)} positions on {shape}, {2e3 * geometry.radius:.4g} mm across")


def _checked_positions(path: Path, traces: int, decimal: str | None) -> Positions:
    positions = read_positions(path, decimal=decimal)
    if len(positions.points) != traces:
        raise ValueError(
            f"{path.name} holds {len(positions.points)} positions, but there are {traces} traces. "
            "Check which axis of the recording is time."
        )
    try:
        core.Detectors.from_positions(positions.points)
    except ValueError as error:
        raise ValueError(f"Cannot use {path.name}. {error}") from None
    return positions


class SignalSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Signal")
        for name in ("remove_offset", "invert", "mute_until", "band_pass"):
            self.add(f"setup.recording.{name}")
        for name in ("band_low", "band_high"):
            self.add(f"setup.recording.{name}", lambda s: s.at("setup.recording.band_pass"))
        self.add("setup.recording.a")
        self.add("setup.recording.b")


class ReferenceSection(Section):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "True image")
        self._jobs = live.new_thread()
        self.open = button("Load a reference…", "A true image across the field of view, for the metrics.", self._choose)
        self._remove = button(
            "Remove", "Forget the reference.", lambda: self._edit({"setup.recording.reference": None})
        )
        self.add(holder(row(self.open, self._remove)))
        self.add(flip_button(self.document, "setup.recording.reference"), lambda s: s.at("setup.recording.reference"))

    def _choose(self) -> None:
        if path := file_to_open(self, "Open a reference image", PICTURES):
            read_chosen_picture(self, self._jobs, path, lambda values: self._edit(with_reference(values)))

    def _edit(self, changes: dict[str, object]) -> None:
        if self.document.settings.setup.recording:
            self.document.edit(changes)

    def refresh(self) -> None:
        super().refresh()
        self._remove.setVisible(self.document.settings.at("setup.recording.reference") is not None)
