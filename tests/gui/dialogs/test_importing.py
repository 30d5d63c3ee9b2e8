"""From a recording on disk to an image, by clicks."""

import h5py
import numpy as np
import pytest
from closed_form import SAMPLES, error, needs_samples
from driver import Driver, wait_until
from small import RECORDED, RECORDED_TRUTH, RING, SMALL

from neumann_gui import core, files


def start_import(user, path):
    user.will_choose_file(path)
    user.menu("File", "Import")
    wait_until(lambda: user.top.project.import_dialog or not user.live.is_busy)
    assert user.top.messages.texts() == {}
    dialog = Driver(user.top.project.import_dialog)
    dialog.settle()
    return dialog


def fill(dialog, **values):
    for name, value in values.items():
        dialog.set(f"setup.{name.replace('__', '.')}", value)


def guesses(dialog):
    return dialog.settings.setup.recording.guessed


def test_table_with_a_time_column_and_positions_from_a_file(user, tmp_path):
    order = np.random.default_rng(0).permutation(128)
    header = ";".join(["Time (µs)", *(f"ch{number}" for number in range(128))])
    np.savetxt(
        tmp_path / "scan.CSV",
        np.column_stack([RING.times * 1e6, RECORDED[order].T]),
        delimiter=";",
        header=header,
        comments="",
        encoding="utf-8",
    )
    np.savetxt(tmp_path / "places.txt", RING.detectors.positions[order] * 1e3)
    np.save(tmp_path / "truth.npy", RECORDED_TRUTH)
    dialog = start_import(user, tmp_path / "scan.CSV")
    assert dialog.control("setup.recording.sampling_rate").box.text() == "10 MHz"
    assert [dialog.control(f"setup.{path}").label.text() for path in ("recording.sampling_rate", "sound_speed")] == [
        "Sampling rate",
        "Sound speed (guess)",
    ]
    assert dialog.settings.setup.recording.radius == pytest.approx(0.012, rel=0.1)
    fill(dialog, view__size=101)
    dialog.will_choose_file(tmp_path / "places.txt")
    dialog.press("Positions from a file…")
    dialog.settle()
    assert dialog.pictures[0].verdict == "Exact only if these guesses hold: sound speed, unit of the positions"
    dialog.press("Autofocus")
    fill(dialog, sound_speed=1510)
    dialog.settle()
    assert dialog.settings.setup.sound_speed == 1510
    dialog.press("Autofocus")
    dialog.settle()
    assert dialog.settings.setup.sound_speed == pytest.approx(1480, abs=4)
    assert "sound_speed" not in guesses(dialog)
    fill(dialog, sound_speed=1480)
    assert user.settings == SMALL
    dialog.press("Import")
    assert [picture.metrics for picture in user.pictures] == [None]
    user.will_choose_file(tmp_path / "truth.npy")
    user.press("Load a reference…")
    assert user.pictures[1].metrics.relative_l2 < 1e-3
    user.slide(user.control("setup.sound_speed").slider, 0.45, 0.9)
    assert user.pictures[1].metrics.relative_l2 > 0.1
    for title in ("Data", "Wave", "Study", "Reconstructions"):
        user.tab(title)
    user.will_answer("Discard")
    user.menu("File", "Close the recording")
    assert len(user.pictures) == 4


@pytest.mark.parametrize("shape", [(10, 200), (200, 10), (64, 64)])
def test_time_axis_is_shown_as_a_guess_and_can_be_swapped(user, tmp_path, shape):
    values = np.random.default_rng(0).normal(size=shape)
    np.save(tmp_path / "scan.npy", values)
    dialog = start_import(user, tmp_path / "scan.npy")
    assert dialog.top.source.time_label.text() == "Time (guess)"
    for way, expected in (("Down", values.T), ("Along", values), ("Down", values.T)):
        dialog.choose(dialog.top.source.time_axis, way)
        dialog.settle()
        assert np.array_equal(dialog.settings.setup.recording.values.values, expected)
        assert len(dialog.top.traces.picture.values) == len(expected)
    dialog.press("Cancel")
    assert user.settings == SMALL


def test_ipasc_fills_in_what_it_states_and_offers_its_frames(user, tmp_path):
    files.write_ipasc(tmp_path / "scan.hdf5", core.Measurement(RECORDED, RING))
    with h5py.File(tmp_path / "scan.hdf5", "r+") as file:
        del file["binary_time_series_data"]
        file["binary_time_series_data"] = RECORDED[:, :, None, None] * np.array([[1, 2, 3], [4, 5, 6]])
    user.drop(tmp_path / "scan.hdf5")
    wait_until(lambda: user.top.project.import_dialog)
    dialog = Driver(user.top.project.import_dialog)
    assert guesses(dialog) == ()
    fill(dialog, view__size=65)
    for box, number in zip(dialog.top.source.indices, (2, 3), strict=True):
        dialog.type_in(box, number)
    assert error(dialog.pictures[0].image, 6 * RECORDED_TRUTH) < 1e-3


def test_variable_and_raw_layout_can_be_chosen(user, tmp_path):
    np.savez(tmp_path / "scan.npz", large=np.ones((300, 300)), small=RECORDED)
    dialog = start_import(user, tmp_path / "scan.npz")
    dialog.choose(dialog.top.source.variable, "small")
    dialog.settle()
    assert np.array_equal(dialog.settings.setup.recording.values.values, RECORDED)
    dialog.press("Cancel")

    (tmp_path / "scan.bin").write_bytes(b"header.." + RECORDED.astype(">f8").tobytes())
    dialog = start_import(user, tmp_path / "scan.bin")
    source = dialog.top.source
    dialog.choose(source.dtype, "64-bit float, big")
    for box, value in ((source.rows_count, 128), (source.row_length, 180), (source.header, 8)):
        dialog.type_in(box, value)
    dialog.press("Read with this layout")
    dialog.settle()
    assert np.array_equal(dialog.settings.setup.recording.values.values, RECORDED)


@needs_samples
def test_mouse_comes_into_focus(user):
    dialog = start_import(user, SAMPLES / "mouse" / "Scan_9.bin")
    fill(
        dialog,
        recording__radius=40.5,
        recording__full_ring=False,
        recording__first_angle=-44.473,
        recording__last_angle=224.473,
    )
    fill(dialog, recording__invert=True, view__automatic=False, view__width=24)
    dialog.press("Autofocus")
    dialog.settle()
    dialog.press("Import")
    assert user.settings.setup.sound_speed == pytest.approx(1469, abs=10)
    assert user.pictures[0].scene.grid.half_width == pytest.approx(0.012)


@needs_samples
def test_ring_matches_its_true_image(user):
    dialog = start_import(user, SAMPLES / "ring" / "accurate_full_data.npy")
    # Radius 1, speed 1 and 128 samples in unit time, read as mm and µs.
    fill(dialog, recording__sampling_rate=128, sound_speed=1000, recording__radius=1)
    dialog.press("Import")
    user.will_choose_file(SAMPLES / "ring" / "micro_two_257.npy")
    user.press("Load a reference…")
    assert user.pictures[1].metrics.relative_l2 < 5e-4
