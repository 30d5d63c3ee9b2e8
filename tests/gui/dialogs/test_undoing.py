"""Undo and Redo in the import dialog, and what its guesses and its list of scanners say."""

import numpy as np
import pytest
from driver import CONTROL, Key
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox
from scans import fill, import_scan, save_scan, stack_of, start_import
from small import RECORDED, RING

pytestmark = pytest.mark.usefixtures("no_starting_points", "no_checks")


def state_of(dialog):
    """The settings to import, and the text of each list and number box in sight."""
    dialog.settle()
    lists = [box.currentText() for box in dialog.top.findChildren(QComboBox) if box.isVisible()]
    numbers = [box.text() for box in dialog.top.findChildren(QAbstractSpinBox) if box.isVisible()]
    return dialog.top.settings, lists, numbers


def test_each_kind_of_edit_is_one_step_and_the_controls_follow(user, tmp_path):
    np.savez(tmp_path / "a.npz", large=stack_of(1, 2, 3), small=RECORDED[::2], fs=1e7, radius=0.012)
    import_scan(user, tmp_path / "a.npz")
    user.will_answer("Discard")
    dialog = start_import(user, tmp_path / "a.npz")
    source = dialog.top.source
    dialog.reveal(dialog.control("setup.recording.b"))
    edits = (
        lambda: dialog.type_in(source.indices[0], 3),
        lambda: fill(dialog, recording__b=0.5),
        lambda: dialog.choose(source.time_axis, "Axis 2"),
        lambda: dialog.choose(dialog.top.scanner.choice, "As the file says"),
        lambda: dialog.choose(source.variable, "small"),
        lambda: fill(dialog, sound_speed=1490),
    )
    states = [state_of(dialog)]
    for edit in edits:
        edit()
        states.append(state_of(dialog))
        assert states[-1] != states[-2]
    assert states[2][0].setup.recording.b == 5e-4

    dialog.control("setup.sound_speed").box.setFocus()
    for state in reversed(states[:-1]):
        dialog.key(Key.Key_Z, CONTROL)
        assert state_of(dialog) == state
    for state in states[1:]:
        dialog.key(Key.Key_Y, CONTROL)
        assert state_of(dialog) == state


def test_undo_first_takes_back_a_layout_that_is_typed_but_not_read(user, tmp_path):
    (tmp_path / "a.bin").write_bytes(RECORDED.astype("<f4").tobytes())
    dialog = start_import(user, tmp_path / "a.bin")
    assert dialog.top.scanner.choice.currentText() == "Not in the file"
    fill(dialog, view__size=33)
    before = state_of(dialog)
    dialog.type_in(dialog.top.source.raw.rows, 7)
    dialog.key(Key.Key_Z, CONTROL)
    assert state_of(dialog) == before


def test_model_is_not_confirmed_with_the_numbers_and_their_unit_can_be_changed(user, tmp_path):
    dialog = start_import(user, save_scan(tmp_path / "a.npz", positions=400 * RING.detectors.positions))
    assert dialog.control("setup.recording.position_unit").box.currentText() == "mm"
    dialog.press("These are right")
    assert dialog.settings.setup.recording.guessed == ("spreading",)
    dialog.press("A real slice")
    assert (dialog.settings.setup.spreading, dialog.settings.setup.recording.guessed) == ("spherical", ())
    fill(dialog, recording__position_unit="cm")
    assert dialog.top.detectors.found.text().endswith("96 mm across")


def test_list_of_scanners_tells_what_the_file_states(user, tmp_path):
    for stated, title in (({"fs": 1e7}, "File gives timing only"), ({"radius": 0.012}, "File gives geometry only")):
        np.savez(tmp_path / "a.npz", data=RECORDED[::8], **stated)
        dialog = start_import(user, tmp_path / "a.npz")
        assert dialog.top.scanner.choice.currentText() == title
        dialog.press("Cancel")
