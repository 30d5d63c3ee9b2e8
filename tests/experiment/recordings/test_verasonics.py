"""The layouts of a Verasonics workspace. Each must give the traces and the geometry of the plain one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from programs import assert_peak, by_both_routes, data_of, guesses_of, imported, save_mat, traces_at

from neumann_gui import core, files
from neumann_gui.files.recordings import open_traces

PITCH = 5e-4
SOURCE = (0.002, -0.006)
BELOW = core.Grid(17, 0.004, (0, -0.006))


def probe(count):
    return np.column_stack([(np.arange(count) - (count - 1) / 2) * PITCH, np.zeros(count)])


def recorded(points=None, start=0.0):
    """[time, channel], in the order of the elements."""
    return traces_at(probe(32) if points is None else points, SOURCE, 120, start).T


def struct_array(members):
    fields = list(members[0])
    return np.array([tuple(member[name] for name in fields) for member in members], [(name, object) for name in fields])


def save(path, *buffers, receives=({},), count=32, trans=(), resource=(), **variables):
    cells = np.empty(len(buffers), object)
    for index, buffer in enumerate(buffers):
        cells[index] = buffer
    usual = {"decimSampleRate": 10.0, "sampleMode": "NS200BW", "startSample": 1, "endSample": 120}
    table = np.pad(1e3 * probe(count), ((0, 0), (0, 3)))
    return save_mat(
        path,
        RcvData=cells,
        Receive=struct_array([usual | receive for receive in receives]),
        Trans={"ElementPos": table, "units": "mm", "frequency": 2.5} | dict(trans),
        Resource={"Parameters": {"speedOfSound": 1500}} | dict(resource),
        **variables,
    )


def rows(acquisition, **fields):
    return {"startSample": 120 * acquisition + 1, "endSample": 120 * (acquisition + 1)} | fields


def assert_is_plain(data, points=None):
    assert_array_equal(data.values, recorded(points).T)
    assert_allclose(data.acquisition.detectors.positions, probe(32) if points is None else points, atol=1e-12)
    assert_peak(data, SOURCE, height=None, grid=BELOW)


def test_acquisitions_are_an_axis(tmp_path, caplog):
    buffer = np.ones((360, 32, 2))
    buffer[240:, :, 1] = recorded()
    receives = [rows(acquisition, framenum=frame) for frame in (1, 2) for acquisition in range(3)]
    transmits = struct_array([{"Apod": np.ones(32)}, {"Apod": np.zeros(32)}])
    events = struct_array([{"tx": 1, "rcv": 1}, {"tx": 1, "rcv": 2}, {"tx": 2, "rcv": 3}])
    path = save(tmp_path / "v.mat", buffer, receives=receives, TX=transmits, Event=events)
    for data in by_both_routes(path, position=(1, 2), frame=1, acquisition=2):
        assert_is_plain(data)
    assert "ultrasound" not in caplog.text
    files.read_recording(path)
    assert "ultrasound echoes. Choose one. Counted from 1, number 3 is" in caplog.text
    assert "acquisition" in guesses_of(imported(path))
    with pytest.raises(files.FileError, match="no acquisition 3; its acquisitions are numbered from 0 to 2"):
        files.read_recording(path, acquisition=3)


def test_acquisitions_that_were_sampled_differently_are_variables(tmp_path):
    buffer = np.vstack([np.ones((50, 32)), recorded()])
    receives = [
        {"bufnum": 1, "endSample": 50, "decimSampleRate": 20.0},
        {"bufnum": 1, "startSample": 51, "endSample": 170},
        {"bufnum": 2},
    ]
    path = save(tmp_path / "v.mat", buffer, recorded(), receives=receives)
    names = [variable.name for variable in open_traces(path).variables if "Rcv" in variable.name]
    assert names == ["RcvData{1}", "RcvData{1} from acquisition 2", "RcvData{2}"]
    assert "variable" in guesses_of(imported(path))
    for name in names[1:]:
        assert_is_plain(files.read_recording(path, name))


@pytest.mark.parametrize(("units", "per_millimetre"), [("mm", 1), ("wavelengths", 1 / 0.6)])
def test_the_lens_is_passed_once(tmp_path, units, per_millimetre):
    trans = {
        "units": units,
        "ElementPos": per_millimetre * np.pad(1e3 * probe(32), ((0, 0), (0, 3))),
        "lensCorrection": 1.5 * per_millimetre,
        "elementWidth": 0.4 * per_millimetre,
    }
    for data in by_both_routes(save(tmp_path / "v.mat", recorded(start=-1e-6), trans=trans)):
        assert (data.acquisition.start_time, data.acquisition.element_width) == pytest.approx((-1e-6, 4e-4))
        assert_peak(data, SOURCE, height=None, grid=BELOW)


@pytest.mark.parametrize("name", ["Connector", "ConnectorES"])
def test_channels_follow_the_wiring(tmp_path, name):
    wiring = np.random.default_rng(0).permutation(32)
    for data in by_both_routes(save(tmp_path / "v.mat", recorded()[:, np.argsort(wiring)], trans={name: wiring + 1})):
        assert_is_plain(data)


@pytest.mark.parametrize("tells", ["Aperture", "ApertureES", "Apod", "nothing"])
def test_a_multiplexer_picks_the_elements(tmp_path, tells):
    elements = np.arange(48)
    wiring = elements % 32 + 1
    is_active = (elements >= 12) & (elements < 44)
    points = probe(48)[is_active]
    buffer = np.roll(recorded(points), 12, axis=1)
    trans = {"Connector": wiring}
    receive = {"aperture": 2}
    if tells == "Apod":
        receive["Apod"] = is_active.astype(float)
    elif tells != "nothing":
        trans["HVMux"] = {tells: np.column_stack([np.where(elements < 32, wiring, 0), np.where(is_active, wiring, 0)])}
    path = save(tmp_path / "v.mat", buffer, receives=[receive], count=48, trans=trans)
    if tells == "nothing":
        with pytest.raises(files.FileError, match="several elements share each channel"):
            files.read_recording(path)
        return
    for data in by_both_routes(path):
        assert_is_plain(data, points)


def test_interleaved_samples_are_refused(tmp_path):
    receives = [rows(acquisition, sampleMode="NS200BWI") for acquisition in range(2)]
    with pytest.raises(files.FileError, match=r"NS200BWI.*half the samples"):
        open_traces(save(tmp_path / "v.mat", np.vstack([recorded()] * 2), receives=receives))


@pytest.mark.parametrize(
    ("marks", "stored"),
    [
        ({"lastFrame": 1}, [4, 1, 2, 3]),
        ({"lastFrame": 4}, [1, 2, 3, 4]),
        ({"firstFrame": 1, "lastFrame": 2}, [1, 2, 3, 4]),
    ],
)
def test_frames_are_in_the_order_of_recording(tmp_path, marks, stored):
    path = save(tmp_path / "v.mat", recorded()[:, :, None] * stored, resource={"RcvBuffer": marks})
    for frame in range(4):
        assert_allclose(files.read_recording(path, frame=frame).values, (frame + 1) * recorded().T)
    assert_allclose(data_of(imported(path, position=[1])).values, 2 * recorded().T)


def test_gains_and_filters_are_named(tmp_path, caplog):
    receives = [{"InputFilter": np.ones(21)}]
    files.read_recording(save(tmp_path / "v.mat", recorded(), receives=receives, TGC={"CntrlPts": np.arange(8)}))
    assert "Not taken into account: “TGC.CntrlPts”, “Receive.InputFilter”." in caplog.text
