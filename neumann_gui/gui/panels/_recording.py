"""The sections on a recording's signals, its guesses and its true image."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QCheckBox

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.projects import is_guess, with_consequences
from neumann_gui.experiment.recordings import with_reference
from neumann_gui.experiment.settings import Change, Recording, Settings, paths, with_fields
from neumann_gui.experiment.sources import Recorded, findings_in, numbers_text, source_of
from neumann_gui.gui.prompts import PICTURES, file_to_open, read_chosen_picture
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Text, button, holder, row, tooltip

from ._controls import flip_button
from ._sections import Group, Section


def _is_model_guessed(settings: Settings) -> bool:
    return is_guess(settings, paths.SPREADING) and bool(source_of(settings.setup).guesses)


def _guessed_values(settings: Settings) -> list[str]:
    """The words for the guesses other than the model."""
    recording = settings.setup.recording
    if recording is None:
        return []
    others = tuple(path for path in recording.guessed if path != paths.SPREADING.path_in_setup)
    return source_of(with_fields(settings.setup, recording=with_fields(recording, guessed=others))).guesses


class GuessSection(Group):
    """Names the values that were guessed, and lets the user confirm them all at once.

    The model is asked for by itself. It is no number to check, and a wrong one still gives a likely picture.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.text = Text(role=WARNING, wrap=True)
        self.add(self.text, _guessed_values)
        self.add(button("These are right", "Take these guesses as facts.", self._confirm), _guessed_values)
        question = Text("Choose what the data are from:", WARNING, wrap=True)
        tip = paths.SPREADING.described.tip
        flat = button("A 2D model", tip, lambda: self._choose(paths.SPREADING.to("cylindrical")))
        real = button("A real slice", tip, lambda: self._choose(paths.SPREADING.to("spherical")))
        self.add(question, _is_model_guessed)
        self.add(holder(row(flat, real)), _is_model_guessed)
        self.rows.addStretch()
        self.setLayout(self.rows)

    def _confirm(self) -> None:
        guessed = paths.GUESSED.of(self.document.settings)
        model = tuple(path for path in guessed if path == paths.SPREADING.path_in_setup)
        self.document.edit(paths.GUESSED.to(model))

    def _choose(self, model: Change) -> None:
        self.document.edit(*with_consequences(self.document.settings, model))

    def refresh(self) -> None:
        self._hold_height()
        super().refresh()
        guesses = ", ".join(_guessed_values(self.document.settings))
        self.text.setText(f"Guessed, since the file does not say: {guesses}.")

    def _hold_height(self) -> None:
        """While the pointer is on the controls, those below must not move up when a guess goes."""
        controls = self.parentWidget()
        if controls is not None and controls.underMouse():
            self.setMinimumHeight(self.height())
            controls.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.setMinimumHeight(0)
        return False


def _has_gains(settings: Settings) -> bool:
    recording = settings.setup.recording
    return recording is not None and recording.has_gains


def _suspects_text(source: Recorded) -> str:
    """Lists the detectors that look faulty, by their fault."""
    if not source.suspects:
        return ""
    by_fault: dict[str, list[int]] = {}
    for index, fault in source.suspects.items():
        by_fault.setdefault(fault, []).append(index)
    sentences = [f"{fault.capitalize()}: {numbers_text(indices)}." for fault, indices in by_fault.items()]
    return " ".join([*sentences, "Click an orange trace to leave it out."])


def _absent_text(recording: Recording) -> str:
    sentences = []
    if recording.left_out:
        sentences.append(f"Left out: {numbers_text(recording.left_out)}.")
    if recording.not_finite:
        sentences.append(f"Left out for NaN or infinity: {numbers_text(recording.not_finite)}.")
    return " ".join(sentences)


def _pick_up_text(recording: Recording) -> str:
    samples = findings_in(recording.values).pick_up
    if not samples:
        return ""
    return f"The first {samples} samples hold the laser's pick-up."


def _weights_text(recording: Recording) -> str:
    is_pressure = recording.a == 1 and recording.b == 0
    if is_pressure:
        return ""
    return f"The data are {recording.a:g}·u + {recording.b * 1e3:g} mm·∂u/∂ν."


class SignalSection(Section):
    """The cleaning of recorded traces: faulty detectors, gains, offset, muting and the pass band."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Signal")
        self.add(paths.SPREADING)
        self._add_detector_notes()
        self._add_filters()
        self._weights = Text(role=MUTED, wrap=True)
        self.add_note(self._weights)
        self.fold_rest()
        self._add_leaving_out()
        self.add(paths.RECORDED_A)
        self.add(paths.RECORDED_B)

    def _add_detector_notes(self) -> None:
        self.suspects = Text(role=WARNING, wrap=True)
        self.add_note(self.suspects)
        drop = button("Leave out the faulty ones", "Their neighbours stand in for them.", self._drop_suspects)
        self.add(drop, lambda _: self.suspects.text())
        self.absent = Text(role=MUTED, wrap=True)
        self.add_note(self.absent)

    def _add_filters(self) -> None:
        self.add(paths.REMOVE_GAINS, _has_gains)
        self.add(Text("They include the laser's energy, if the file states it.", MUTED, wrap=True), _has_gains)
        self.add(paths.REMOVE_OFFSET)
        self.add(paths.INVERT_POLARITY)
        self.add(paths.MUTE_UNTIL)
        self._pick_up = Text(role=MUTED, wrap=True)
        self.add_note(self._pick_up)
        self.add(paths.BAND_PASS)
        self.add(paths.PASS_FROM, paths.BAND_PASS.get)
        self.add(paths.PASS_UP_TO, paths.BAND_PASS.get)

    def _add_leaving_out(self) -> None:
        document = self.document
        self.leave_out = QCheckBox()
        self.leave_out.setToolTip(tooltip("Do without the detector that is picked. Click the traces to pick another."))
        self.leave_out.clicked.connect(lambda: document.toggle_detector(self._picked))
        self.add(self.leave_out)
        put_back = button("Put all detectors back", "Use them all again.", lambda: document.edit(paths.LEFT_OUT.to(())))
        self.add(put_back, paths.LEFT_OUT.get)

    @property
    def _picked(self) -> int:
        """The index of the selected detector, or of the last if this recording has fewer."""
        traces = paths.RECORDED_VALUES.of(self.document.settings).values
        return min(self.document.selected_detector, len(traces) - 1)

    def _drop_suspects(self) -> None:
        source = source_of(self.document.settings.setup)
        if isinstance(source, Recorded):
            left_out = sorted({*source.recording.left_out, *source.suspects})
            self.document.edit(paths.LEFT_OUT.to(tuple(left_out)))

    def refresh(self) -> None:
        source = source_of(self.document.settings.setup)
        if isinstance(source, Recorded):
            self._describe(source)
        super().refresh()

    def _describe(self, source: Recorded) -> None:
        recording = source.recording
        self.suspects.setText(_suspects_text(source))
        self.absent.setText(_absent_text(recording))
        self._pick_up.setText(_pick_up_text(recording))
        self._weights.setText(_weights_text(recording))
        self.leave_out.setText(f"Leave out detector {self._picked + 1}")
        self.leave_out.setChecked(self._picked in recording.absent)


class ReferenceSection(Section):
    """Loads a true image for a recording, against which the errors are measured."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "True image")
        self._jobs = live.new_thread()
        self.open = button("Load a reference…", "A true image across the field of view, for the metrics.", self._choose)
        self._remove = button("Remove", "Forget the reference.", self._forget)
        self.add(holder(row(self.open, self._remove)))
        self.add(flip_button(self.document, paths.REFERENCE), paths.REFERENCE.get)
        tip = "The reference stays where it was laid. This moves it to the present field of view."
        self.add(button("Lay across this view", tip, self._lay_again), paths.REFERENCE.get)

    def _choose(self) -> None:
        if path := file_to_open(self, "Open a reference image", PICTURES):
            read_chosen_picture(self, self._jobs, path, self._lay)

    def _lay(self, values: Array) -> None:
        setup = self.document.settings.setup
        if setup.recording is None:  # It was closed while the picture was being read.
            return
        try:
            self.document.edit(*with_reference(setup, values))
        except ValueError as error:
            self.document.refused.emit(f"There is no field of view to lay the reference across. {error}")

    def _lay_again(self) -> None:
        if reference := paths.REFERENCE.get(self.document.settings):
            self._lay(reference.values)

    def _forget(self) -> None:
        self.document.edit(paths.REFERENCE.to(None), paths.REFERENCE_PLACE.to(None))

    def refresh(self) -> None:
        super().refresh()
        self._remove.setVisible(paths.REFERENCE.get(self.document.settings) is not None)
