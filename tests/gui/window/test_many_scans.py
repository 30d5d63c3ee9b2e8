"""The second scan, stacks of frames, and batches."""

import h5py
import numpy as np
import pytest
from closed_form import error
from driver import CONTROL, Key, wait_until
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog
from scans import import_scan, save_scan, stack_of, start_import
from small import RECORDED, RECORDED_TRUTH, RING, SMALL, with_recording

from neumann_gui import core, files
from neumann_gui.experiment.projects import save_project

SCANNER = {"recording__radius": 12, "recording__sampling_rate": 10, "sound_speed": 1480}


@pytest.fixture
def user(launch):
    """The simulation only has to be there, since each test replaces it with a scan."""
    return launch(SMALL.changed_by_name({"setup.view.size": 17, "setup.detectors.count": 16, "tiles": SMALL.tiles[:1]}))


def shows(user, factor):
    return error(user.pictures[0].image, factor * RECORDED_TRUTH) < 1e-3


def test_next_file_of_the_same_shape_is_offered_with_the_last_scanner(user, launch, tmp_path):
    for name, values in (("a", RECORDED), ("b", 2 * RECORDED), ("other", RECORDED[::2])):
        np.save(tmp_path / f"{name}.npy", values)
    import_scan(user, tmp_path / "a.npy", **SCANNER)
    user = launch()
    dialog = start_import(user, tmp_path / "b.npy")
    assert (dialog.top.scanner.choice.currentText(), shows(dialog, 2)) == ("As last time", True)
    assert not dialog.control("setup.recording.b").isVisible()
    dialog.choose(dialog.top.scanner.choice, "Not in the file")
    dialog.settle()
    assert "sound_speed" in dialog.settings.setup.recording.guessed
    dialog.press("Cancel")
    assert start_import(user, tmp_path / "other.npy").top.scanner.choice.currentText() == "Not in the file"


def test_what_a_file_states_wins_over_the_last_scanner(user, tmp_path):
    import_scan(user, save_scan(tmp_path / "a.npz", c=1520))
    user.will_answer("Discard")
    dialog = start_import(user, save_scan(tmp_path / "b.npz"))
    assert (dialog.top.scanner.choice.currentText(), shows(dialog, 1)) == ("As last time", True)


def test_scanner_is_taken_from_a_project_and_kept_by_name(user, tmp_path):
    def name_it(question):
        question.setTextValue("Ring 1/2")
        question.accept()

    save_project(tmp_path / "model.neumann", with_recording())
    np.save(tmp_path / "a.npy", 3 * RECORDED.T)
    dialog = start_import(user, tmp_path / "a.npy")
    dialog.will_choose_file(tmp_path / "model.neumann")
    dialog.choose(dialog.top.scanner.choice, "From a project")
    assert shows(dialog, 3)
    dialog.will_see(QInputDialog, name_it)
    dialog.press("Keep as…")
    dialog.press("Cancel")

    dialog = start_import(user, tmp_path / "a.npy")
    dialog.choose(dialog.top.scanner.choice, "Ring 1/2")
    assert shows(dialog, 3)
    dialog.press("Cancel")

    np.save(tmp_path / "fewer.npy", RECORDED[:100])
    dialog = start_import(user, tmp_path / "fewer.npy")
    dialog.choose(dialog.top.scanner.choice, "Ring 1/2")
    dialog.settle()
    assert "100 traces, but the scanner has 128" in "".join(dialog.top.messages.texts().values())


def test_stack_is_browsed_played_averaged_and_saved_with_its_place(user, tmp_path):
    import_scan(user, save_scan(tmp_path / "a.npz", stack_of(1, 2, 6)))
    frames = user.top.frames
    user.key(Key.Key_Period, CONTROL)
    assert shows(user, 2)
    user.slide(frames.sliders[0], 0.5, 1)
    assert (shows(user, 6), "frame 3 of 3" in user.pictures[0].details) == (True, True)
    user.press("Play", frames)
    wait_until(lambda: user.settings.setup.recording.origin.position == (1,))
    user.press("Pause", frames)
    user.click(frames.mean)
    assert (shows(user, 3), "mean of 3 frames" in user.pictures[0].details) == (True, True)

    user.will_choose_file(tmp_path / "a.neumann")
    user.key(Key.Key_S, CONTROL)
    (tmp_path / "a.npz").unlink()
    user.menu("File", "New")
    user.drop(tmp_path / "a.neumann")
    assert shows(user, 3)
    user.click(frames.mean)
    assert (shows(user, 3), frames.mean.isChecked()) == (True, True)
    assert "holds mean of 3 frames alone" in "".join(user.top.messages.texts().values())


def test_wavelengths_and_frames_have_a_slider_each(user, tmp_path):
    files.write_ipasc(tmp_path / "a.hdf5", core.Measurement(RECORDED, RING))
    with h5py.File(tmp_path / "a.hdf5", "r+") as file:
        del file["binary_time_series_data"]
        file["binary_time_series_data"] = RECORDED[:, :, None, None] * np.array([[1, 2, 3], [4, 5, 9]])
    import_scan(user, tmp_path / "a.hdf5")
    for slider, factor in zip(user.top.frames.sliders, (4, 9), strict=True):
        QTest.keyClick(slider, Key.Key_End)
        assert shows(user, factor)
    user.click(user.top.frames.mean)
    assert shows(user, 6)


def test_files_of_a_folder_are_stepped_through_and_all_reconstructed(user, tmp_path):
    for number in (1, 2, 10):
        save_scan(tmp_path / f"scan{number}.npz", number * RECORDED)
    (tmp_path / "scan3.npz").write_bytes(b"cut off")
    import_scan(user, tmp_path / "scan1.npz")
    for factor in (2, 10):
        user.press("▶")
        assert shows(user, factor)
    assert "scan3.npz" in "".join(user.top.messages.texts().values())

    (tmp_path / "out").mkdir()
    user.will_answer("All 4")
    user.will_choose_file(tmp_path / "out")
    user.menu("File", "Reconstruct all")
    user.settle()
    assert user.top.messages.texts()["file"].startswith("3 of 4 done")
    with np.load(tmp_path / "out" / "all.npz") as arrays:
        peaks = arrays["tile1_ubp_recorded_dirichlet_data"].max(axis=(1, 2))
    assert peaks == pytest.approx(RECORDED_TRUTH.max() * np.array([1, 2, 10]), rel=1e-3)


def test_what_one_file_states_does_not_pass_on_to_the_next(user, tmp_path):
    for name, stated in (("a", {}), ("b", {"fs": 2e7}), ("c", {})):
        np.savez(tmp_path / f"{name}.npz", data=RECORDED, **stated)
    import_scan(user, tmp_path / "a.npz", **SCANNER)
    user.press("▶")
    assert not shows(user, 1)
    assert "sampling rate 20 MHz" in "".join(user.top.messages.texts().values())
    user.press("▶")
    assert shows(user, 1)


def test_next_file_opens_at_the_same_place_and_an_overwritten_one_is_noticed(user, tmp_path):
    save_scan(tmp_path / "b.npz", stack_of(4, 5, 6))
    import_scan(user, save_scan(tmp_path / "a.npz", stack_of(1, 2, 3)))
    user.key(Key.Key_Comma, CONTROL)
    assert shows(user, 3)
    user.press("▶")
    assert shows(user, 6)
    save_scan(tmp_path / "b.npz", stack_of(7, 8, 9))
    user.key(Key.Key_Comma, CONTROL)
    assert shows(user, 6)
    assert "b.npz has changed" in "".join(user.top.messages.texts().values())
