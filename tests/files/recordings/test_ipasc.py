import h5py
import numpy as np
import pacfish
import pytest
from closed_form import SQUARE, star
from numpy.testing import assert_allclose, assert_array_equal

from neumann_gui import core, files
from neumann_gui.files.access import FileError
from neumann_gui.files.formats import read_array
from neumann_gui.files.recordings import open_traces, read_ipasc, read_positions
from neumann_gui.files.recordings.programs import is_ipasc, write_ipasc

CIRCLE = core.Circle(0.04, center=(0.001, -0.002))


def measurement(detectors):
    acquisition = core.Acquisition(detectors, 1 / 49e6, 20, sound_speed=1470.0, start_time=3e-6)
    values = np.random.default_rng(0).standard_normal((len(detectors), 20))
    return core.Measurement(values, acquisition, a=0.5, b=2e-4)


def write_with_pacfish(path, values, positions, **acquisition):
    elements = {f"detection_element_{at}": {"detector_position": point} for at, point in enumerate(positions)}
    meta = {"ad_sampling_rate": 4e7, "speed_of_sound": 1500.0, "dimensionality": "time"} | acquisition
    pacfish.write_data(str(path), pacfish.PAData(values, meta, {"detectors": elements}))
    return path


@pytest.fixture
def upright_ring(ring):
    """Twelve detectors in the plane y = 0.01, off-centre."""
    return np.insert(ring(12, 0.03) + np.array([0.002, 0.005]), 1, 0.01, axis=1)


@pytest.mark.parametrize(
    "detectors",
    [
        CIRCLE.detectors(13, start=-0.7, span=4.7),
        core.Ellipse((0.04, 0.03), angle=0.4, center=(0.01, 0)).detectors(17),
        core.ConvexCurve.through([(1, 0), (0.6, 0.8), (-0.5, 0.9), (-1, 0), (0, -0.9)]).detectors(16),
        core.Line((0, 0), (1, 0)).detectors(9),
        star().detectors(40, span=3),
        SQUARE.detectors(12),
    ],
    ids=["arc", "ellipse", "curve", "line", "star", "square"],
)
def test_round_trip_is_exact_even_through_pacfish(tmp_path, detectors):
    data = measurement(detectors)
    write_ipasc(tmp_path / "ours.hdf5", data, settings='{"name": "Müller"}')
    pacfish.write_data(str(tmp_path / "theirs.hdf5"), pacfish.load_data(str(tmp_path / "ours.hdf5")))
    for name in ("ours.hdf5", "theirs.hdf5"):
        back = read_ipasc(tmp_path / name)
        timing = back.acquisition
        assert_array_equal(back.values, data.values)
        assert (back.a, back.b) == (0.5, 2e-4)
        assert (timing.time_step, timing.sound_speed, timing.start_time) == (1 / 49e6, 1470, 3e-6)
        assert timing.detectors.boundary == detectors.boundary
        for field in ("positions", "normals", "weights"):
            assert_array_equal(getattr(timing.detectors, field), getattr(detectors, field))


def test_pacfish_reads_and_accepts_our_file(tmp_path):
    data = measurement(CIRCLE.detectors(11))
    write_ipasc(tmp_path / "a.hdf5", data, settings="{}")
    theirs = pacfish.load_data(str(tmp_path / "a.hdf5"))
    assert_array_equal(theirs.binary_time_series_data, data.values[:, :, None, None])
    assert_array_equal(theirs.get_detector_position()[:, :2], data.acquisition.detectors.positions)
    assert_allclose(theirs.get_detector_orientation()[0], [-1, 0, 0], atol=1e-12)
    assert (theirs.get_sampling_rate(), theirs.get_speed_of_sound()) == pytest.approx((49e6, 1470))
    assert theirs.get_acquisition_wavelengths() == 800e-9
    assert theirs.meta_data_acquisition["neumann_gui"]["settings"] == "{}"
    checker = pacfish.ConsistencyChecker()
    assert checker.check_binary_data(theirs.binary_time_series_data)
    assert checker.check_acquisition_meta_data(theirs.meta_data_acquisition)
    assert checker.check_device_meta_data(theirs.meta_data_device)
    assert theirs.get_data_type() == "double"
    pacfish.write_data(str(tmp_path / "b.hdf5"), theirs)
    assert checker.check_device_meta_data(pacfish.load_data(str(tmp_path / "b.hdf5")).meta_data_device)


def test_every_reader_understands_our_file(tmp_path):
    data = measurement(CIRCLE.detectors(11))
    write_ipasc(tmp_path / "a.hdf5", data)
    opened = open_traces(tmp_path / "a.hdf5")
    assert (opened.facts.a.value, opened.facts.b.value, opened.facts.start_time.value) == (0.5, 2e-4, 3e-6)
    assert not opened.is_time_axis_guessed
    assert opened.facts.detectors.boundary == CIRCLE
    assert_array_equal(read_array(tmp_path / "a.hdf5").squeeze(), data.values)
    assert_array_equal(read_positions(tmp_path / "a.hdf5").points, opened.facts.positions)


@pytest.mark.parametrize("is_reversed", [False, True])
def test_foreign_file(tmp_path, upright_ring, ring, is_reversed):
    values = np.random.default_rng(0).random((12, 30, 2, 3))
    stored = values.T if is_reversed else values
    path = write_with_pacfish(tmp_path / "a.hdf5", stored, upright_ring, acquisition_wavelengths=np.r_[7e-7, 8e-7])
    data = read_ipasc(path, wavelength=1, frame=2)
    assert_array_equal(data.values, values[:, :, 1, 2])
    assert (data.a, data.b, data.acquisition.time_step) == (1, 0, 25e-9)
    assert_array_equal(data.acquisition.detectors.positions, upright_ring[:, [0, 2]])
    assert_allclose(data.acquisition.detectors.normals, ring(12), atol=1e-6)
    opened = open_traces(path)
    axes = {label: axis for axis, label in opened.other_axes}
    assert opened.facts.wavelengths == (7e-7, 8e-7)
    assert_array_equal(opened.select([{"Wavelength": 1, "Frame": 2}[label] for label in axes]), data.values)
    with pytest.raises(FileError, match="no frame 3"):
        read_ipasc(path, frame=3)


@pytest.mark.parametrize("order", [np.random.default_rng(0).permutation(31), np.arange(31)[::-1]])
def test_shuffled_and_clockwise_detectors_give_the_same_image(tmp_path, pulses, ring, order):
    values, positions = pulses(31, 200), np.c_[ring(31, 0.003), np.zeros(31)]
    plain = read_ipasc(write_with_pacfish(tmp_path / "a.hdf5", values, positions))
    mixed = read_ipasc(write_with_pacfish(tmp_path / "b.hdf5", values[order], positions[order]))
    expected, image = (core.reconstruct(data, core.Grid(16, 0.002), formula="ubp") for data in (plain, mixed))
    assert_allclose(image, expected, atol=1e-4 * np.abs(expected).max())


def test_missing_sound_speed_is_asked_for(tmp_path, upright_ring):
    path = write_with_pacfish(tmp_path / "a.hdf5", np.ones((12, 30)), upright_ring, speed_of_sound=None)
    with pytest.raises(FileError, match="pass sound_speed"):
        read_ipasc(path)
    assert read_ipasc(path, sound_speed=1480).acquisition.sound_speed == 1480
    assert open_traces(path).facts.sound_speed.value is None


def test_line_with_no_side_is_asked_about(tmp_path):
    path = write_with_pacfish(tmp_path / "a.hdf5", np.ones((8, 30)), np.outer(np.arange(8), [1e-3, 0, 0]))
    with pytest.raises(FileError, match=r"a\.hdf5: .*line.*facing"):
        read_ipasc(path)
    assert files.read_recording(path, facing=(0, 1)).acquisition.detectors.normals[0] == pytest.approx([0, -1])


def test_moved_detectors_outweigh_the_stored_geometry(tmp_path):
    write_ipasc(tmp_path / "a.hdf5", measurement(CIRCLE.detectors(11)))
    with h5py.File(tmp_path / "a.hdf5", "r+") as file:
        for element in file["meta_data_device/detectors"].values():
            element["detector_position"][:] *= 2
    assert read_ipasc(tmp_path / "a.hdf5").acquisition.detectors.boundary.radius == pytest.approx(0.08)


@pytest.mark.parametrize("key", ["binary_time_series_data", "meta_data", "meta_data_device/detectors"])
def test_links_to_other_files_are_refused(tmp_path, key):
    for name in ("a.hdf5", "other.hdf5"):
        write_ipasc(tmp_path / name, measurement(CIRCLE.detectors(5)))
    with h5py.File(tmp_path / "a.hdf5", "r+") as file:
        del file[key]
        file[key] = h5py.ExternalLink(tmp_path / "other.hdf5", key)
    with pytest.raises(FileError, match="link to another file"):
        read_ipasc(tmp_path / "a.hdf5")


def test_other_hdf5_is_not_ipasc(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["p"] = np.ones((3, 3))
    assert not is_ipasc(tmp_path / "a.h5")
    with pytest.raises(FileError, match="not an IPASC file"):
        read_ipasc(tmp_path / "a.h5")


def test_official_sample(samples):
    path = samples / "ipasc" / "ipasc_compatible_V1.hdf5"
    expected = pacfish.load_data(str(path)).binary_time_series_data
    opened = open_traces(path)
    assert (opened.other_axes, opened.facts.sampling_rate.value, opened.facts.sound_speed.value) == (
        ((2, "Wavelength"),),
        1.2234,
        1540,
    )
    assert_array_equal(opened.select([1]), expected[:, :, 1])
    assert_array_equal(read_ipasc(path, wavelength=1).values, expected[:, :, 1])
