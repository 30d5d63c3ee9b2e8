"""The sections on a recording's signals, its guesses and its true image."""

from PySide6.QtWidgets import QCheckBox

from neumann_gui.experiment.recordings import with_reference
from neumann_gui.experiment.settings import Change, Settings, paths
from neumann_gui.experiment.sources import Recorded, findings_in, numbers_text, source_of
from neumann_gui.gui.prompts import PICTURES, file_to_open, read_chosen_picture
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Text, button, holder, row, tooltip

from ._controls import flip_button
from ._sections import Group, Section


class GuessSection(Group):
    """Names what the images rest on, and takes the user's word for all of it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.text = Text(role=WARNING, wrap=True)
        confirm = button("These are right", "Take all guesses as facts.", lambda: document.edit(paths.GUESSED.to(())))
        self.add(self.text, self._guesses)
        self.add(confirm, self._guesses)
        self.setLayout(self.rows)

    @staticmethod
    def _guesses(settings: Settings) -> list[str]:
        return source_of(settings.setup).guesses

    def refresh(self) -> None:
        super().refresh()
        self.text.setText(f"Guessed, since the file does not say: {', '.join(self._guesses(self.document.settings))}.")


class SignalSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Signal")
        self.suspects, self.absent = Text(role=WARNING, wrap=True), Text(role=MUTED, wrap=True)
        self._pick_up = Text(role=MUTED, wrap=True)
        self.leave_out = QCheckBox()
        self.leave_out.setToolTip(tooltip("Do without the detector that is picked. Click the traces to pick another."))
        self.leave_out.clicked.connect(lambda: document.toggle_detector(self._picked))
        self.add(paths.SPREADING)
        self.add(self.suspects, lambda _: self.suspects.text())
        self.add(
            button("Leave out the faulty ones", "Their neighbours stand in for them.", self._drop_suspects),
            lambda _: self.suspects.text(),
        )
        self.add(self.absent, lambda _: self.absent.text())
        self.add(paths.REMOVE_GAINS, lambda s: s.setup.recording and s.setup.recording.has_gains)
        for setting in (paths.REMOVE_OFFSET, paths.INVERT_POLARITY, paths.MUTE_UNTIL):
            self.add(setting)
        self.add(self._pick_up, lambda _: self._pick_up.text())
        self.add(paths.BAND_PASS)
        for setting in (paths.PASS_FROM, paths.PASS_UP_TO):
            self.add(setting, paths.BAND_PASS.get)
        self._weights = Text(role=MUTED, wrap=True)
        self.add(self._weights, lambda _: self._weights.text())
        self.fold_rest()
        self.add(self.leave_out)
        put_back = button("Put all detectors back", "Use them all again.", lambda: document.edit(paths.LEFT_OUT.to(())))
        self.add(put_back, lambda s: paths.LEFT_OUT.get(s))
        self.add(paths.RECORDED_A)
        self.add(paths.RECORDED_B)

    @property
    def _picked(self) -> int:
        return min(self.document.selected_detector, len(paths.RECORDED_VALUES.of(self.document.settings).values) - 1)

    def _drop_suspects(self) -> None:
        if isinstance(source := source_of(self.document.settings.setup), Recorded):
            self.document.edit(paths.LEFT_OUT.to(tuple(sorted({*source.recording.left_out, *source.suspects}))))

    def refresh(self) -> None:
        if isinstance(source := source_of(self.document.settings.setup), Recorded):
            self._describe(source)
        super().refresh()

    def _describe(self, source: Recorded) -> None:
        recording, suspects = source.recording, source.suspects
        by_fault = {word: [index for index in suspects if suspects[index] == word] for word in suspects.values()}
        faults = " ".join(f"{word.capitalize()}: {numbers_text(indices)}." for word, indices in by_fault.items())
        self.suspects.setText(faults and f"{faults} Click an orange trace to leave it out.")
        reasons = (("Left out", recording.left_out), ("Left out for NaN or infinity", recording.not_finite))
        self.absent.setText(" ".join(f"{why}: {numbers_text(indices)}." for why, indices in reasons if indices))
        samples = findings_in(recording.values).pick_up
        self._pick_up.setText(f"The first {samples} samples hold the laser's pick-up." * bool(samples))
        is_pressure = (recording.a, recording.b) == (1, 0)
        self._weights.setText(f"The data are {recording.a:g}·u + {recording.b * 1e3:g} mm·∂u/∂ν." * (not is_pressure))
        self.leave_out.setText(f"Leave out detector {self._picked + 1}")
        self.leave_out.setChecked(self._picked in recording.absent)


class ReferenceSection(Section):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "True image")
        self._jobs = live.new_thread()
        self.open = button("Load a reference…", "A true image across the field of view, for the metrics.", self._choose)
        self._remove = button("Remove", "Forget the reference.", lambda: self._edit(paths.REFERENCE.to(None)))
        self.add(holder(row(self.open, self._remove)))
        self.add(flip_button(self.document, paths.REFERENCE), lambda s: paths.REFERENCE.get(s))

    def _choose(self) -> None:
        if path := file_to_open(self, "Open a reference image", PICTURES):
            read_chosen_picture(self, self._jobs, path, lambda values: self._edit(*with_reference(values)))

    def _edit(self, *changes: Change) -> None:
        if self.document.settings.setup.recording:
            self.document.edit(*changes)

    def refresh(self) -> None:
        super().refresh()
        self._remove.setVisible(paths.REFERENCE.get(self.document.settings) is not None)
