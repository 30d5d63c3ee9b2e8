"""What the files of PATATO, IPASC and SIMPA say of their traces, as scripts and the window take it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from programs import (
    RING,
    RING_IN_SPACE,
    TRACES,
    assert_peak,
    by_both_routes,
    data_of,
    guesses_of,
    imported,
    save_hdf5,
    save_mat,
    save_patato,
)

from neumann_gui import core, files
from neumann_gui.experiment.recordings import Scanners, read_like, recording_at
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.sources import source_of
from neumann_gui.files.recordings import open_traces

WITHOUT_GAINS = paths.REMOVE_GAINS.to(True)
# [wavelength, frame]
ENERGIES = np.array([[0.01, 0.02, 0.04], [0.03, 0.05, 0.06]])


def save_ipasc(path, values, **fields):
    tree = {"binary_time_series_data": values}
    for number, point in enumerate(RING_IN_SPACE):
        tree[f"meta_data_device/detectors/{number}/detector_position"] = point
        tree[f"meta_data_device/detectors/{number}/frequency_response"] = [[1e6, 2e6], [0.5, 1]]
    fields |= {"ad_sampling_rate": 1e7, "speed_of_sound": 1500.0}
    return save_hdf5(path, tree | {f"meta_data/{key}": value for key, value in fields.items()})


@pytest.mark.parametrize("program", ["PATATO", "IPASC"])
def test_the_lasers_energy_is_divided_out_with_the_gains(tmp_path, program):
    stack = TRACES[:, :, None, None] * ENERGIES
    if program == "PATATO":
        path = save_patato(tmp_path / "a.hdf5", stack.transpose(3, 2, 0, 1), OverallCorrectionFactor=ENERGIES.T)
        position = (2, 1)
    else:
        path = save_ipasc(tmp_path / "a.hdf5", stack, pulse_energy=ENERGIES)
        position = (1, 2)
    assert_allclose(files.read_recording(path, wavelength=1, frame=2).values, 0.06 * TRACES)
    for data in by_both_routes(path, WITHOUT_GAINS, position=position, wavelength=1, frame=2, remove_gains=True):
        assert_peak(data)

    # A batch reads a file like the model, and then goes through its stack.
    _, settings = read_like(path, imported(path, WITHOUT_GAINS))
    recording = settings.setup.recording
    for is_mean in (False, True):
        origin = with_fields(recording.origin, position=position, is_mean=is_mean)
        elsewhere = settings.changed(paths.RECORDING.to(recording_at(recording, origin, core.Progress())))
        assert_allclose(data_of(elsewhere).values, TRACES, atol=1e-7)


@pytest.mark.parametrize(
    ("energies", "factor"),
    [([2, 4, 8], 8), ([2, 4], 4), (2.0, 2), (0.0, 1), ([1, 0, 2], None), (np.arange(1.0, 7), None)],
)
def test_energies_are_taken_only_if_they_can_be_meant_in_one_way(tmp_path, caplog, energies, factor):
    path = save_ipasc(tmp_path / "a.hdf5", TRACES[:, :, None, None] * np.ones((2, 3)), pulse_energy=energies)
    assert_allclose(files.read_recording(path, wavelength=1, frame=2, remove_gains=True).values, TRACES / (factor or 1))
    assert ("pulse_energy is not one positive number" in caplog.text) == (factor is None)
    assert "“frequency_response”" in caplog.text


def test_patatos_response_is_undone(tmp_path, caplog):
    # It has time 0 in the middle, and iThera's mark on its first value.
    irf = np.zeros(190)
    irf[[0, 98, 99]] = 1000, 1.5, 0.5
    delayed = 1.5 * np.roll(TRACES, 3, axis=1) + 0.5 * np.roll(TRACES, 4, axis=1)
    delayed[:, :4] = 0
    path = save_patato(tmp_path / "a.hdf5", delayed, irf=irf)
    for data in by_both_routes(path):
        assert_peak(data)
    assert files.read_response(path).start_time == pytest.approx(-9.5e-6)
    assert files.read_recording(save_patato(path, TRACES, irf=np.zeros(190))).acquisition.response is None
    assert "irf is not used: the impulse response is all zero" in caplog.text


def test_each_detector_keeps_its_response_when_others_are_left_out(tmp_path):
    gains = np.arange(1.0, 49)
    irf = np.outer(gains, [0, 0, 1, 0])
    path = save_patato(tmp_path / "a.hdf5", TRACES * gains[:, None], irf=irf)
    for data in by_both_routes(path, paths.LEFT_OUT.to((3, 20)), leave_out=[3, 20]):
        assert_array_equal(data.acquisition.response.values[:, 2], np.delete(gains, [3, 20]))


def test_a_scanner_keeps_the_response_and_the_width(tmp_path):
    model = imported(save_patato(tmp_path / "a.hdf5", TRACES, irf=[0, 0, 1, 0.5]), paths.ELEMENT_WIDTH.to(2e-4))
    scanners = Scanners(tmp_path / "scanners")
    scanners.keep("ring", model)
    np.save(tmp_path / "b.npy", TRACES)
    _, silent = read_like(tmp_path / "b.npy", scanners.load("ring"))
    assert silent.setup.elements == model.setup.elements
    _, own = read_like(save_patato(tmp_path / "c.hdf5", TRACES, irf=[0, 0, 1, 0.2]), model)
    assert data_of(own).acquisition.response.values[-1] == 0.2
    assert "impulse response" in guesses_of(read_like(tmp_path / "b.npy", own)[1])
    _, flat = read_like(tmp_path / "c.hdf5", imported(tmp_path / "a.hdf5", paths.RESPONSE.to("flat")))
    assert data_of(flat).acquisition.response is None


@pytest.mark.parametrize("response_shape", [(1,), (5,), (48, 5)])
def test_the_physics_survive_our_ipasc_file(tmp_path, response_shape):
    random = np.random.default_rng(0)
    written = core.Acquisition(
        core.Detectors.from_positions(RING),
        1e-7,
        190,
        1490,
        speed_map=core.SpeedMap(random.uniform(1450, 1600, (4, 6)), core.Grid(6, 0.005, (0.001, -0.002), 4)),
        attenuation=core.Attenuation(70, 2e6, 1.1),
        element_width=3e-4,
        response=core.ImpulseResponse(random.normal(size=response_shape), 5e-8, -1e-7),
    )
    files.write_ipasc(tmp_path / "a.hdf5", core.Measurement(TRACES, written, 1, 0))
    for data in (files.read_ipasc(tmp_path / "a.hdf5"), data_of(imported(tmp_path / "a.hdf5"))):
        read = data.acquisition
        assert (read.sound_speed, read.attenuation, read.element_width) == (1490, written.attenuation, 3e-4)
        assert read.speed_map.grid == written.speed_map.grid
        assert_allclose(read.speed_map.values, written.speed_map.values)
        assert_array_equal(read.response.values, written.response.values)
        assert_allclose(read.response.times, written.response.times, atol=1e-20)


@pytest.mark.parametrize(
    "arrange",
    [
        lambda stack: stack[:, :, 1, 2].T,
        lambda stack: stack[:, :, :, 2].T,
        lambda stack: stack.T,
        lambda stack: stack[:, :, :, 2].swapaxes(0, 1),
        lambda stack: stack.swapaxes(0, 1),
        lambda stack: stack,
    ],
)
def test_an_ipasc_struct_in_any_order_of_axes(tmp_path, arrange):
    stack = np.zeros((48, 190, 2, 3))
    stack[:, :, 1, 2] = 3 * TRACES
    values = arrange(stack)
    detectors = {f"d{number}": {"detector_position": point} for number, point in enumerate(RING_IN_SPACE)}
    struct = {
        "binary_time_series_data": values,
        "meta_data": {"ad_sampling_rate": 1e7, "speed_of_sound": 1500, "overall_gain": 3},
        "meta_data_device": {"detectors": detectors},
    }
    place = dict(list({"wavelength": 1, "frame": 2}.items())[: values.ndim - 2])
    data = files.read_recording(save_mat(tmp_path / "a.mat", padata=struct), remove_gains=True, **place)
    assert_allclose(data.values, TRACES)
    assert_allclose(data.acquisition.detectors.positions, RING)


@pytest.mark.parametrize(("is_3d", "field_thickness"), [(True, 0), (False, 4)])
def test_simpa_in_3d_with_a_short_step(tmp_path, caplog, is_3d, field_thickness):
    # In space, a small ball sends a pulse like a Gaussian's derivative. It is over early in this long recording.
    distances = np.hypot((np.arange(40) - 19.5) * 5e-4 - 0.003, 0.006)[:, None]
    ahead = distances - 1500 * 2e-8 * np.arange(3000)
    probe = {
        "number_detector_elements": 40,
        "pitch_mm": 0.5,
        "sampling_frequency_MHz": 40,
        "detector_element_width_mm": 0.24,
        "field_of_view_extent_mm": [-10, 10, -field_thickness, field_thickness, 0, 20],
    }
    home = "digital_device/PhotoacousticDevice/detection_geometry/LinearArrayDetectionGeometry"
    tree = {f"{home}/{name}": value for name, value in probe.items()} | {
        "simulations/time_series_data/700": ahead / distances * np.exp(-((ahead / 3e-4) ** 2)),
        "simulations/simulation_properties/sos": np.full((3, 3, 3), 1500.0),
        "simulations/simulation_properties/alpha_coeff": np.full((3, 3, 3), 0.02),
        "settings/Settings/dt_acoustic_sim": 2e-8,
        "settings/Settings/Molecule/speed_of_sound": 1600.0,
        "settings/Settings/acoustic_model_settings/Settings/acoustic_simulation_3d": is_3d,
    }
    path = save_hdf5(tmp_path / "s.hdf5", tree)
    for data in by_both_routes(path):
        acquisition = data.acquisition
        assert (acquisition.time_step, acquisition.element_width) == pytest.approx((2e-8, 2.4e-4))
        assert acquisition.spreading == "spherical"
        assert_peak(data, (0.003, -0.006), height=None, grid=core.Grid(17, 0.004, (0, -0.006)))
    assert "alpha_coeff" in caplog.text
    assert source_of(imported(path).setup).cautions == []


def test_detectors_off_the_plane_are_named(tmp_path, caplog):
    staggered = np.column_stack([RING, np.resize([5e-4, -5e-4], 48)])
    np.savez(tmp_path / "a.npz", data=TRACES, positions=staggered, fs=1e7, c=1500)
    for positions, count in ((RING_IN_SPACE, 0), (None, 1), (staggered, 2)):
        files.read_recording(tmp_path / "a.npz", positions=positions)
        assert caplog.text.count("up to 0.5 mm off their plane") == count
    assert "0.5 mm off their plane" in open_traces(tmp_path / "a.npz").facts.notes[0]
    assert "0.5 mm off their plane" in source_of(imported(tmp_path / "a.npz").setup).cautions[0]


def test_a_block_of_dead_channels_is_named_as_one(tmp_path, caplog):
    values = TRACES.copy()
    values[30:42] = 0
    np.savez(tmp_path / "a.npz", data=values, positions=RING, fs=1e7, c=1500)
    files.read_recording(tmp_path / "a.npz")
    assert "Detectors 30–41 seem dead" in caplog.text
    assert source_of(imported(tmp_path / "a.npz").setup).cautions == ["detectors 31–42 look faulty"]
