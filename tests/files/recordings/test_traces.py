import h5py
import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

from neumann_gui.files.access import FileError
from neumann_gui.files.formats import read_array
from neumann_gui.files.recordings import Reading, open_traces, read_recording
from neumann_gui.files.recordings.facts import Aspect, Number

TIMES_US = 2 + 0.025 * np.arange(60)


@pytest.fixture
def open_table(tmp_path):
    def write_and_open(table, heading="", encoding="utf-8"):
        np.savetxt(tmp_path / "scan.csv", table, delimiter=",", header=heading, comments="", encoding=encoding)
        return open_traces(tmp_path / "scan.csv")

    return write_and_open


@pytest.mark.parametrize("shape", [(10, 200), (64, 64), (200, 50)])
@pytest.mark.parametrize("time_axis", [0, 1])
def test_time_axis_is_guessed_openly_and_can_be_swapped(tmp_path, pulses, shape, time_axis):
    traces = pulses(*shape)
    np.save(tmp_path / "scan.npy", traces if time_axis else traces.T)
    opened = open_traces(tmp_path / "scan.npy")
    assert opened.time_axis == time_axis
    assert opened.is_time_axis_guessed
    assert ("square" in opened.facts.notes[0]) == (shape == (64, 64))
    assert_array_equal(opened.select(), traces)
    assert_array_equal(opened.with_axes(opened.detector_axis).select(), traces.T)


@pytest.mark.parametrize("time_axis", [0, 1])
def test_more_detectors_than_samples(tmp_path, caplog, time_axis):
    angles = np.linspace(0, 2 * np.pi, 512, endpoint=False)[:, None]
    arrivals = 100 + 15 * np.cos(3 * angles)
    traces = np.exp(-(((np.arange(128) - arrivals) / 10) ** 2)) * (2 + np.sin(angles))
    np.save(tmp_path / "scan.npy", traces if time_axis else traces.T)
    facts = {"radius": 0.012, "sampling_rate": 16e6, "sound_speed": 1500}
    assert_array_equal(read_recording(tmp_path / "scan.npy", time_axis=time_axis, **facts).values, traces)
    assert "time seems" not in caplog.text
    assert_array_equal(read_recording(tmp_path / "scan.npy", **facts).values, traces)
    assert "time seems" in caplog.text


@pytest.mark.parametrize(
    ("caption", "scale", "encoding"),
    [
        ("Time (µs)", 1, "cp1252"),
        ("TIME [ΜS]", 1, "utf-16"),
        ("t_ns", 1e3, "ascii"),
        ("Zeit / s", 1e-6, "ascii"),
    ],
)
def test_time_column_with_a_unit_states_the_timing(open_table, pulses, caption, scale, encoding):
    traces = pulses(4, 60)
    opened = open_table(np.c_[scale * TIMES_US, traces.T], f"{caption},ch1,ch2,ch3,ch4", encoding)
    assert opened.label_columns == 1
    assert not opened.facts.guessed
    assert opened.facts.sampling_rate == Number(pytest.approx(40e6), is_guess=False)
    assert opened.facts.start_time == Number(pytest.approx(2e-6), is_guess=False)
    assert_array_equal(opened.select(), traces)


def test_units_may_have_a_row_of_their_own(open_table, pulses):
    opened = open_table(np.c_[1e3 * TIMES_US, pulses(2, 60).T], "Scan 9\ntime,left,right,spare\nns,V,V,V")
    assert opened.facts.sampling_rate == Number(pytest.approx(40e6), is_guess=False)
    assert not opened.facts.guessed
    assert "Column 4 (“spare V”) holds no numbers and was left out." in opened.facts.notes


@pytest.mark.parametrize("heading", ["", "time,a,b,c,d"])
def test_time_column_without_a_unit_is_a_guess(open_table, tmp_path, pulses, heading):
    opened = open_table(np.c_[TIMES_US, pulses(4, 60).T], heading)
    assert opened.facts.sampling_rate == Number(pytest.approx(40e6), is_guess=True)
    assert opened.facts.start_time.is_guess
    assert opened.facts.guessed <= {Aspect.TIME_AXIS}
    assert_array_equal(opened.select(), pulses(4, 60))
    assert read_array(tmp_path / "scan.csv").shape == (60, 5)


def test_a_dropped_sample_makes_the_rate_a_guess(open_table, pulses):
    opened = open_table(np.c_[np.delete(np.arange(1001), 500), pulses(2, 1000).T], "time (ns),a,b")
    assert opened.facts.sampling_rate.is_guess
    assert any("not evenly spaced" in note for note in opened.facts.notes)


def test_labels_in_other_places_are_never_signal(open_table, pulses):
    traces = pulses(6, 60)
    numbers, names = np.arange(60), "a,b,c,d,e,f"
    for table, heading, labels in [
        (np.c_[numbers, traces.T], f",{names}", (1, 0)),
        (np.c_[numbers + 1, TIMES_US, traces.T], "", (2, 0)),
        (np.c_[traces.T, TIMES_US], "", (1, 0)),
        (np.c_[traces[:3].T, TIMES_US, traces[3:].T], "a,b,c,time,d,e,f", (1, 0)),
        (np.c_[np.arange(6), traces], "", (1, 0)),
        (np.vstack([TIMES_US, traces]), "", (0, 1)),
        (np.vstack([np.arange(6), traces.T]), "", (0, 1)),
        (np.c_[[0, 1, 2, 3, 4, 5, 6], np.vstack([TIMES_US, traces])], "", (1, 1)),
        (np.c_[TIMES_US, traces.T], "time,1,2,3,4,5,6", (1, 0)),
    ]:
        opened = open_table(table, heading)
        assert (opened.label_columns, opened.label_rows) == labels
        assert_array_equal(opened.select(), traces)


def test_captions_of_rows_count_too(text_file):
    opened = open_traces(text_file("time (us),0,0.5,1\nleft,3,1,2\nright,5,9,4\n"))
    assert opened.select().tolist() == [[3, 1, 2], [5, 9, 4]]
    assert opened.facts.sampling_rate.value == pytest.approx(2e6)
    assert not opened.is_time_axis_guessed


def test_a_column_of_detector_numbers_settles_the_axes(open_table):
    opened = open_table([[2, 5, 1], [1, 3, 8], [3, 4, 2]], "Detector,first,second")
    assert opened.time_axis == 1
    assert not opened.is_time_axis_guessed
    assert opened.facts.sampling_rate.value is None
    assert opened.select().tolist() == [[5, 1], [3, 8], [4, 2]]


def test_named_variables_beside_the_traces(tmp_path, pulses, ring, save_mat73):
    scan = {"p": pulses(16, 60).T, "Fs": 4e7, "t0": 1e-6, "c": 1480.0, "a": 1.0, "b": 2e-4}
    scan["positions_mm"] = ring(16, 40)
    np.savez(tmp_path / "scan.npz", **scan)
    scipy.io.savemat(tmp_path / "old.mat", {"scan": scan})
    save_mat73(tmp_path / "new.mat", {"scan": scan})
    for name in ("scan.npz", "old.mat", "new.mat"):
        opened = open_traces(tmp_path / name)
        facts = opened.facts
        assert (facts.sampling_rate, facts.start_time, facts.sound_speed) == (Number(4e7), Number(1e-6), Number(1480))
        assert (facts.a, facts.b) == (Number(1), Number(2e-4))
        assert not facts.guessed
        assert len(opened.variables) == 2
        assert_allclose(opened.facts.positions, ring(16, 0.04))
        assert_array_equal(opened.select(), pulses(16, 60))


@pytest.mark.parametrize(
    ("variables", "rate", "speed", "are_guesses"),
    [
        ({"dt": 25e-9}, 40e6, None, False),
        ({"sampling_rate_MHz": 40}, 40e6, None, False),
        ({"fs": 40, "c": 1.5}, 40e6, 1500, True),
        ({"dt": 0.01, "c": 1}, 100, 1, True),
        ({"time_us": TIMES_US}, 40e6, None, False),
        ({"fs": -1, "c": np.nan}, None, None, False),
    ],
)
def test_units_of_named_variables(tmp_path, pulses, variables, rate, speed, are_guesses):
    np.savez(tmp_path / "scan.npz", p=pulses(8, 60), **variables)
    opened = open_traces(tmp_path / "scan.npz")
    assert opened.facts.sampling_rate == Number(pytest.approx(rate), are_guesses)
    assert opened.facts.sound_speed == Number(pytest.approx(speed), are_guesses)
    assert opened.facts.guessed <= {Aspect.TIME_AXIS}


def test_each_group_keeps_its_own_attributes(tmp_path, pulses):
    with h5py.File(tmp_path / "scan.h5", "w") as file:
        file.attrs["speed_of_sound"] = 1490
        for group in ("first", "second", "third"):
            file[f"{group}/p"] = pulses(8, 60)
        file["first/p"].attrs["fs"] = 2e7
        file["second"].attrs["fs"] = 4e7
    opened = [open_traces(tmp_path / "scan.h5", Reading(f"{group}/p")) for group in ("first", "second", "third")]
    assert [(one.facts.sampling_rate.value, one.facts.sound_speed.value) for one in opened] == [
        (2e7, 1490),
        (4e7, 1490),
        (None, 1490),
    ]


def test_unusable_positions_are_a_problem_and_no_ring(tmp_path, pulses, ring):
    for positions, reason in ((ring(9), "9 positions for 8 traces"), (ring(8) * np.nan, "NaN")):
        np.savez(tmp_path / "scan.npz", p=pulses(8, 60), positions=positions)
        opened = open_traces(tmp_path / "scan.npz")
        assert opened.facts.positions is None
        assert reason in opened.facts.geometry_problem


def test_frames_are_selected(tmp_path, pulses):
    np.save(tmp_path / "scan.npy", np.stack([gain * pulses(16, 60) for gain in (1, 2, 3)]))
    opened = open_traces(tmp_path / "scan.npy")
    assert opened.other_axes == ((0, "Frame"),)
    assert_array_equal(opened.select([2]), 3 * pulses(16, 60))
    with pytest.raises(ValueError, match="Frame 4 is not among"):
        opened.select([3])


@pytest.mark.parametrize(
    ("shape", "cause"), [((50,), "need an axis"), ((2,) * 5, "at most two more"), ((2, 140000), "131,072")]
)
def test_arrays_that_cannot_be_traces(tmp_path, shape, cause):
    np.save(tmp_path / "scan.npy", np.zeros(shape, np.int8))
    with pytest.raises(FileError, match=cause):
        open_traces(tmp_path / "scan.npy")


def test_ring_sample_has_time_first(samples):
    opened = open_traces(samples / "ring" / "accurate_full_data.npy")
    assert opened.select().shape == (360, 513)
