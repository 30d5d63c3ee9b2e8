import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from programs import RING, TRACES, save_workspace

from neumann_gui import files
from neumann_gui.files.recordings import RateNeeded

PULSE = np.array([0, 0.2, 1, -0.6, 0.1, 0.3, -0.1, 0, 0.05, 0])
TIMES = -5e-8 + 2.5e-8 * np.arange(10)
SEVERAL = np.outer([1, 2, -3], PULSE)


def save_table(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="", encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "save", "values"),
    [
        ("a.npz", lambda path: np.savez(path, irf=PULSE, fs=4e7, t0=-5e-8), PULSE),
        ("a.npz", lambda path: np.savez(path, data=PULSE, t=TIMES), PULSE),
        ("a.npz", lambda path: np.savez(path, data=SEVERAL.T, t=TIMES), SEVERAL),
        ("a.mat", lambda path: scipy.io.savemat(path, {"h": PULSE, "gains": [1, 2], "dt": 2.5e-8, "t0": -5e-8}), PULSE),
        ("a.csv", lambda path: save_table(path, "Time (µs),Amplitude", 1e6 * TIMES, PULSE), PULSE),
        ("a.csv", lambda path: save_table(path, "", TIMES, PULSE), PULSE),
        ("a.csv", lambda path: save_table(path, "t_ns,a,b,c", 1e9 * TIMES, SEVERAL.T), SEVERAL),
    ],
)
def test_the_rate_and_time_zero_come_from_the_file(tmp_path, name, save, values):
    save(tmp_path / name)
    response = files.read_response(tmp_path / name)
    assert_array_equal(response.values, values)
    assert_allclose(response.times, TIMES, atol=1e-18)
    given = files.read_response(tmp_path / name, 1e7, 3e-7)
    assert (given.time_step, given.start_time) == (1e-7, 3e-7)


def test_a_bare_array_needs_its_rate_and_may_have_more_detectors_than_samples(tmp_path):
    responses = np.outer(np.cos(np.arange(48)) + 2, PULSE)
    np.save(tmp_path / "a.npy", responses)
    with pytest.raises(RateNeeded, match="pass sampling_rate"):
        files.read_response(tmp_path / "a.npy")
    assert_array_equal(files.read_response(tmp_path / "a.npy", 4e7, detector_count=48).values, responses)
    np.savez(tmp_path / "a.npz", irf=responses, fs=4e7)
    np.savez(tmp_path / "scan.npz", data=TRACES, positions=RING, fs=1e7, c=1500)
    data = files.read_recording(tmp_path / "scan.npz", response=tmp_path / "a.npz", leave_out=[0])
    assert_array_equal(data.acquisition.response.values, responses[1:])


def test_itheras_response(tmp_path):
    stored = PULSE.copy()
    stored[0] += 1000
    stored.astype("<f8").tofile(tmp_path / "Scan_1.irf")
    response = files.read_response(tmp_path / "Scan_1.irf")
    assert_array_equal(response.values, PULSE)
    assert (response.time_step, response.start_time) == pytest.approx((2.5e-8, -1.25e-7))
    (tmp_path / "Scan_1.irf").write_bytes(stored.tobytes()[:-3])
    with pytest.raises(files.FileError, match="may be cut off"):
        files.read_response(tmp_path / "Scan_1.irf")


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"irf": [], "fs": 4e7}, "is empty"),
        ({"irf": np.zeros(9)}, "is all zero"),
        ({"irf": SEVERAL * [[1], [0], [1]], "fs": 4e7}, "all zero for detector 1"),
        ({"irf": PULSE, "fs": 40}, r"only be guessed, as 4e\+07"),
        ({"irf": np.ones((3, 3, 3)), "fs": 4e7}, "one axis or two"),
        ({"irf": [1, np.nan], "fs": 4e7}, "NaN"),
        ({"left": PULSE, "right": PULSE, "fs": 4e7}, "choose one by name"),
    ],
)
def test_a_response_that_cannot_be_used_is_refused(tmp_path, variables, cause):
    np.savez(tmp_path / "a.npz", **variables)
    with pytest.raises(files.FileError, match=rf"a\.npz: .*{cause}"):
        files.read_response(tmp_path / "a.npz")


def test_a_recording_without_a_response_gives_none(tmp_path):
    with pytest.raises(files.FileError, match="k-Wave with no impulse response"):
        files.read_response(save_workspace(tmp_path / "k.mat"))
