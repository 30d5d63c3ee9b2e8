"""From a recording on disk to an image, by clicks."""

import itertools
from dataclasses import replace

import h5py
import numpy as np
import pytest
from closed_form import SAMPLES, error, needs_samples
from driver import Driver, Key, wait_until
from PySide6.QtTest import QTest
from scans import fill, save_scan, start_import
from small import EGG, RECORDED, RECORDED_TRUTH, RING, SMALL

from neumann_gui import core, files
from neumann_gui.experiment.settings import Settings
from neumann_gui.gui.dialogs import TableDialog

pytestmark = pytest.mark.usefixtures("no_starting_points")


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
    fill(dialog, view__size=49)
    dialog.will_choose_file(tmp_path / "places.txt")
    dialog.press("Positions from a file…")
    dialog.settle()
    assert dialog.checked()[0].verdict.endswith("It rests on guesses: sound speed, unit of the positions, 2D model")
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


@pytest.mark.usefixtures("no_checks")
def test_time_axis_is_shown_as_a_guess_and_can_be_swapped(user, tmp_path):
    for shape in ((10, 200), (200, 10), (64, 64)):
        check_swapping(user, tmp_path, shape)


def check_swapping(user, tmp_path, shape):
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


@pytest.mark.usefixtures("no_checks")
def test_ipasc_fills_in_what_it_states_and_offers_its_frames(user, tmp_path):
    files.write_ipasc(tmp_path / "scan.hdf5", core.Measurement(RECORDED, RING))
    with h5py.File(tmp_path / "scan.hdf5", "r+") as file:
        del file["binary_time_series_data"]
        file["binary_time_series_data"] = RECORDED[:, :, None, None] * np.array([[1, 2, 3], [4, 5, 6]])
    user.drop(tmp_path / "scan.hdf5")
    wait_until(lambda: user.top.project.import_dialog)
    dialog = Driver(user.top.project.import_dialog)
    assert dialog.pictures[0].guess_badge == ""
    for box, number in zip(dialog.top.source.indices, (2, 3), strict=True):
        dialog.type_in(box, number)
    assert error(dialog.pictures[0].image, 6 * RECORDED_TRUTH) < 1e-3


@pytest.mark.usefixtures("no_checks")
def test_variable_and_raw_layout_can_be_chosen(user, tmp_path):
    np.savez(tmp_path / "scan.npz", large=np.ones((160, 160)), small=RECORDED)
    dialog = start_import(user, tmp_path / "scan.npz")
    dialog.choose(dialog.top.source.variable, "small")
    dialog.settle()
    assert np.array_equal(dialog.settings.setup.recording.values.values, RECORDED)
    dialog.press("Cancel")

    (tmp_path / "scan.bin").write_bytes(b"header.." + RECORDED.astype(">f8").tobytes())
    dialog = start_import(user, tmp_path / "scan.bin")
    source = dialog.top.source
    dialog.choose(source.raw.dtype, "64-bit float, big")
    for box, value in ((source.raw.rows, 128), (source.raw.row_length, 180), (source.raw.header, 8)):
        dialog.type_in(box, value)
    dialog.press("Read with this layout")
    dialog.settle()
    assert np.array_equal(dialog.settings.setup.recording.values.values, RECORDED)


@needs_samples
@pytest.mark.usefixtures("no_checks")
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
@pytest.mark.usefixtures("no_checks")
def test_ring_matches_its_true_image(user):
    dialog = start_import(user, SAMPLES / "ring" / "accurate_full_data.npy")
    # Radius 1, speed 1 and 128 samples in unit time, read as mm and µs.
    fill(dialog, recording__sampling_rate=128, sound_speed=1000, recording__radius=1)
    dialog.press("Import")
    user.settle()  # The sections of a recording are laid out by then, and can be clicked.
    user.will_choose_file(SAMPLES / "ring" / "micro_two_257.npy")
    user.press("Load a reference…")
    assert user.pictures[1].metrics.relative_l2 < 5e-4


def test_geometry_that_cannot_be_used_stops_the_import_until_one_is_given(user, tmp_path):
    dialog = start_import(user, save_scan(tmp_path / "a.npz", positions=RING.detectors.positions[3:]))
    assert "125 positions for 128 traces" in dialog.top.messages.texts()["failure"]
    assert (dialog.live.snapshot, dialog.top.accept_button.isEnabled()) == (None, False)
    assert len(dialog.top.traces.picture.values) == 128
    dialog.choose(dialog.top.detectors.layout_choice, "Ring")
    fill(dialog, recording__radius=12)
    dialog.settle()
    assert dialog.top.image.tiles[0].canvas.badge == "Rests on guesses"
    dialog.press("These are right")
    assert dialog.checked()[0].verdict.startswith("Opposite views agree")
    assert dialog.pictures[0].marked_headline == "▲ Unconfirmed"
    assert error(dialog.pictures[0].image, RECORDED_TRUTH) < 1e-3


def test_bad_channels_and_the_laser_are_pointed_out_and_left_out_by_a_click(user, tmp_path):
    values = RECORDED.copy()
    values[17], values[40], values[:, 1:4] = np.nan, np.random.default_rng(0).normal(size=180), 500
    dialog = start_import(user, save_scan(tmp_path / "a.npz", values))
    assert "detector 41 looks faulty" in dialog.pictures[0].verdict
    assert dialog.top.signal.absent.text() == "Left out for NaN or infinity: detector 18."
    dialog.click_plot(dialog.top.traces.plot, 8, 41)
    assert dialog.settings.setup.recording.absent == (17, 40)
    assert error(dialog.pictures[0].image, RECORDED_TRUTH) < 0.02


def test_repeated_last_trace_is_mended_by_one_click(user, tmp_path):
    np.savez(tmp_path / "a.npz", data=np.vstack([RECORDED, RECORDED[:1]]), radius=0.012, fs=1e7, c=1480)
    dialog = start_import(user, tmp_path / "a.npz")
    assert "repeat the first" in dialog.pictures[0].verdict
    dialog.press("Put a detector on both ends")
    assert error(dialog.pictures[0].image, RECORDED_TRUTH) < 1e-3


@pytest.mark.usefixtures("no_checks")
def test_our_ipasc_file_keeps_its_geometry(user, tmp_path):
    data = core.Measurement(
        RECORDED, replace(RING, detectors=Settings().changed_by_name(EGG).setup.boundary.curve().detectors(128, span=3))
    )
    files.write_ipasc(tmp_path / "a.hdf5", data)
    picture = start_import(user, tmp_path / "a.hdf5").pictures[0]
    assert error(picture.image, core.reconstruct(data, picture.scene.grid)) < 1e-6


@pytest.mark.usefixtures("no_checks")
def test_import_waits_for_autofocus_which_can_search_the_radius(user, tmp_path):
    np.savez(tmp_path / "a.npz", data=RECORDED, radius=0.0124, fs=1e7, c=1480)
    dialog = start_import(user, tmp_path / "a.npz")
    dialog.choose(dialog.top.timing.varied, "the radius")
    dialog.press("Autofocus")
    dialog.press("Import")
    wait_until(lambda: user.settings.setup.recording)
    assert user.settings.setup.recording.radius == pytest.approx(0.012, abs=6e-5)


@pytest.mark.usefixtures("no_checks")
def test_layout_of_an_odd_table_can_be_stated(user, tmp_path):
    (tmp_path / "a.txt").write_text("\n".join(":".join(map(str, row)) for row in RECORDED))
    user.will_choose_file(tmp_path / "a.txt")
    user.menu("File", "Import")
    wait_until(user.top.messages.texts)

    def state(dialog):
        dialog.fields.separator.select(":")
        QTest.keyClicks(dialog.fields.columns, "2-180")
        QTest.keyClick(dialog.fields.columns, Key.Key_Return)

    user.will_see(TableDialog, state)
    user.press("State its layout…")
    wait_until(lambda: user.top.project.import_dialog)
    assert np.array_equal(
        user.top.project.import_dialog.document.settings.setup.recording.values.values, RECORDED[:, 1:]
    )


@needs_samples
@pytest.mark.usefixtures("no_checks")
def test_linear_sample_shows_its_sixteen_dots(user):
    dialog = start_import(user, next((SAMPLES / "linear").glob("*.hdf5")))
    dialog.press("Autofocus")
    dialog.settle()
    assert dialog.settings.setup.sound_speed == pytest.approx(1540, abs=15)
    fill(dialog, sound_speed=1540, view__size=151)
    dialog.press("Import")
    image, grid = user.pictures[0].image, user.pictures[0].scene.grid
    for x, depth in itertools.product((-7.5, -2.5, 2.5, 7.5), (4.8, 9.8, 14.8, 19.8)):
        distances = np.hypot(1e3 * grid.x - x, 1e3 * grid.y[:, None] + depth)
        assert distances.flat[np.where(distances < 2.4, image, -np.inf).argmax()] < 0.3
