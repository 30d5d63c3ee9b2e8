"""What k-Wave's files say of their traces, as scripts and the window take it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from programs import (
    RING,
    STEP,
    TRACES,
    X,
    Y,
    assert_peak,
    by_both_routes,
    data_of,
    guesses_of,
    imported,
    masked,
    save_hdf5,
    save_workspace,
)

from neumann_gui import core, files
from neumann_gui._shared.cache import Cache
from neumann_gui.experiment.recordings import read_like, with_reference
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.sources import source_of

P0 = np.exp(-((X - 0.004) ** 2 + (Y - 0.001) ** 2) / (2 * 6e-4**2))
# A faster patch, from 2 to 5 mm along x and from −4 to −3 mm along y.
SPEEDS = np.where((abs(X - 0.0035) < 0.0016) & (abs(Y + 0.0035) < 0.0006), 1580.0, 1480.0)
LOSS = {"sound_speed": 1480.0, "alpha_coeff": 1.5, "alpha_power": 1.5}


def save_output(path, **numbers):
    cells = masked(RING, "F")
    numbers |= {"Nx": 60, "Ny": 55, "Nz": 1, "Nt": 190, "dx": STEP, "dy": STEP, "dt": 1e-7}
    tree = {name: np.full((1, 1, 1), value) for name, value in numbers.items()}
    indices = np.flatnonzero(cells["sensor"]["mask"].T) + 1
    return save_hdf5(path, tree | {"p": cells["sensor_data"].T[None], "sensor_mask_index": indices[None, None]})


def patch_of(speed_map):
    """The least and the greatest x and y of the fast cells, in mm."""
    rows, columns = np.nonzero(speed_map.values > 1550)
    x, y = 1e3 * speed_map.grid.x[columns], 1e3 * speed_map.grid.y[rows]
    return x.min(), x.max(), y.min(), y.max()


@pytest.mark.parametrize("order", ["F", "C"])
@pytest.mark.parametrize("tells", ["source", "neighbours"])
def test_the_order_of_the_sensors_is_found_where_the_file_tells(tmp_path, order, tells):
    variables = masked(RING[5:35], order)
    if tells == "source":
        variables = masked(RING, order) | {"source": {"p0": P0}}
    path = save_workspace(tmp_path / "k.mat", **variables)
    for data in by_both_routes(path):
        assert_peak(data, height=None)
    assert guesses_of(imported(path)) == []


def test_the_order_on_a_bare_ring_is_a_guess_and_a_choice(tmp_path, caplog):
    path = save_workspace(tmp_path / "k.mat", **masked(RING, "C"))
    chosen = paths.SENSOR_ORDER.to("python")
    for data in by_both_routes(path, chosen, sensor_order="python"):
        assert_peak(data)
    assert (caplog.text, guesses_of(imported(path, chosen))) == ("", [])
    assert_peak(data_of(read_like(path, imported(path, chosen))[1]))
    for data in by_both_routes(path):
        assert_peak(data, (0.001, 0.004))
    assert "can mirror the image" in caplog.text
    assert guesses_of(imported(path)) == ["sensor order"]
    with pytest.raises(files.FileError, match="'matlab' or 'python'"):
        files.read_recording(path, sensor_order="C")


def test_traces_may_have_time_first(tmp_path):
    assert_peak(files.read_recording(save_workspace(tmp_path / "k.mat", sensor_data=TRACES.T)))


def test_a_late_start_follows_a_rate_that_is_typed(tmp_path):
    path = save_workspace(tmp_path / "k.mat", sensor={"record_start_index": 21}, sensor_data=TRACES[:, 20:], dt=[])
    typed = paths.SAMPLING_RATE.to(1e7)
    like = data_of(read_like(path, imported(path, typed))[1])
    for data in (*by_both_routes(path, typed, sampling_rate=1e7), like):
        assert data.acquisition.start_time == pytest.approx(2e-6)
        assert_peak(data)
    assert paths.START_TIME.of(imported(path, paths.START_TIME.to(1e-6), typed)) == 1e-6


def test_the_initial_pressure_lies_where_it_is_reconstructed(tmp_path):
    path = save_workspace(tmp_path / "k.mat", source={"p0": P0}, phantom=P0, other=np.eye(5, 7))
    picture = files.read_picture(path, "source.p0")
    assert np.array_equal(files.read_picture(path, "phantom"), picture)
    assert files.read_picture(path, "other").shape == (5, 7)
    settings = imported(path, paths.GRID_SIZE.to(60))
    source = source_of(settings.changed(*with_reference(settings.setup, picture)).setup)
    grid = source.geometry().grid
    truth = source.truth(grid, Cache(2**26), core.Progress())
    row, column = np.unravel_index(truth.argmax(), truth.shape)
    assert (grid.x[column], grid.y[row]) == pytest.approx((0.004, 0.001))


def test_the_reference_speed_of_an_output_file_is_a_guess(tmp_path, caplog):
    path = save_output(tmp_path / "out.h5", c_ref=1580, absorbing_flag=1, nonlinear_flag=1, p_source_flag=0)
    files.read_recording(path, sound_speed=1500)
    assert "c_ref" not in caplog.text
    assert "only the input file says how much" in caplog.text
    assert "Not taken into account: “nonlinear_flag”." in caplog.text
    assert files.read_recording(path).acquisition.sound_speed == 1580
    assert "highest in the medium" in caplog.text
    assert guesses_of(imported(path)) == ["sound speed"]
    _, like = read_like(path, imported(save_workspace(tmp_path / "k.mat")))
    assert (like.setup.sound_speed, guesses_of(like)) == (1580, ["sound speed"])


def test_the_medium_of_an_input_file(tmp_path, caplog):
    numbers = {"Nx": 60, "Ny": 55, "Nz": 1, "dx": STEP, "dy": STEP, "alpha_coeff": 1.5, "alpha_power": 1.5}
    tree = {name: np.full((1, 1, 1), value) for name, value in numbers.items()} | {"c0": SPEEDS.T[None]}
    output = save_output(tmp_path / "out.h5", c_ref=1580, absorbing_flag=1)
    acquisition = files.read_recording(output, medium=save_hdf5(tmp_path / "in.h5", tree)).acquisition
    assert patch_of(acquisition.speed_map) == pytest.approx((2, 5, -4, -3))
    assert acquisition.sound_speed == acquisition.speed_map.values[0, 0] == pytest.approx(1486.04, abs=0.01)
    assert "input file" not in caplog.text
    with pytest.raises(files.FileError, match=r"out\.h5: it has no positive medium\.sound_speed"):
        files.read_recording(output, medium=output)


def test_a_map_of_speeds_lies_in_its_place(tmp_path):
    path = save_workspace(tmp_path / "k.mat", {"sound_speed": SPEEDS})
    for data in by_both_routes(path):
        assert patch_of(data.acquisition.speed_map) == pytest.approx((2, 5, -4, -3))
        assert data.acquisition.sound_speed == 1480
    assert files.read_recording(path, speed_map=False, sound_speed=1490).acquisition.speed_map is None
    with pytest.raises(files.FileError, match="pass sound_speed"):
        files.read_recording(path, speed_map=False)
    tall_cells = save_workspace(tmp_path / "tall.mat", {"sound_speed": SPEEDS}, dy=2 * STEP)
    assert patch_of(files.read_recording(tall_cells).acquisition.speed_map) == pytest.approx((2, 5, -8, -6))


def test_the_map_and_the_initial_pressure_turn_with_a_probe(tmp_path):
    line = np.column_stack([np.full(41, -0.005), (np.arange(41) - 20) * STEP])
    path = save_workspace(tmp_path / "k.mat", {"sound_speed": SPEEDS}, source={"p0": P0}, **masked(line, "F"))
    # k-Wave's x is the depth, which runs down the image.
    speed_map = files.read_recording(path).acquisition.speed_map
    assert patch_of(speed_map) == pytest.approx((-4, -3, -5, -2))
    assert_peak(files.read_recording(path, speed_map=False, sound_speed=1500), (0.001, -0.004), height=None)
    picture = files.read_picture(path, "source.p0")
    row, column = np.unravel_index(picture.argmax(), picture.shape)
    assert (speed_map.grid.x[column], speed_map.grid.y[row]) == pytest.approx((0.001, -0.004))


def test_a_loss_is_followed_unless_it_is_done_without(tmp_path):
    path = save_workspace(tmp_path / "k.mat", LOSS)
    for data in by_both_routes(path):
        assert data.acquisition.attenuation == core.Attenuation(150, 1e6, 1.5)
        assert data.acquisition.sound_speed == pytest.approx(1486.04, abs=0.01)
    without = files.read_recording(path, attenuation=False).acquisition
    assert (without.attenuation, without.sound_speed) == (None, 1480)
    path = save_workspace(tmp_path / "k.mat", LOSS | {"alpha_power": 1.0, "alpha_mode": "no_dispersion"})
    acquisition = files.read_recording(path).acquisition
    assert (acquisition.attenuation.power, acquisition.sound_speed) == (1, 1480)


@pytest.mark.parametrize(
    ("medium", "sensor", "note"),
    [
        (LOSS | {"alpha_coeff": P0}, {}, "alpha_coeff is not followed: it varies"),
        (LOSS | {"alpha_power": 2.5}, {}, "alpha_coeff is not followed: the attenuation's power is 2.5"),
        (LOSS | {"alpha_power": 1.0}, {}, "pole at the power 1"),
        ({"sound_speed": 1500 + 3000 * P0}, {}, "The map cannot be used: the sound speeds run from"),
        ({"density": 1000 + P0, "BonA": 6}, {}, "“medium.BonA”, “medium.density”"),
        ({}, {"directivity_angle": P0}, "“sensor.directivity_angle”"),
        ({}, {"frequency_response": [2e6, 0]}, "frequency response is not used"),
    ],
)
def test_what_cannot_be_followed_is_named(tmp_path, caplog, medium, sensor, note):
    acquisition = files.read_recording(save_workspace(tmp_path / "k.mat", medium, sensor), sound_speed=1500).acquisition
    assert note in caplog.text
    assert (acquisition.attenuation, acquisition.speed_map, acquisition.response) == (None, None, None)


@pytest.mark.parametrize("time_step", [1e-7, []])
def test_the_sensors_band_is_their_response(tmp_path, time_step):
    path = save_workspace(tmp_path / "k.mat", sensor={"frequency_response": [1e6, 80]}, dt=time_step)
    for data in by_both_routes(path, paths.SAMPLING_RATE.to(1e7), sampling_rate=1e7):
        assert_allclose(data.acquisition.response.frequency_response([0.6e6, 1e6, 1.4e6]), [0.5, 1, 0.5], atol=1e-3)
    assert files.read_recording(path, sampling_rate=1e7, response=False).acquisition.response is None


def test_one_files_physics_do_not_pass_to_the_next(tmp_path):
    first = save_workspace(tmp_path / "a.mat", LOSS | {"sound_speed": SPEEDS}, {"frequency_response": [1e6, 80]})
    plain = save_workspace(tmp_path / "b.mat")
    np.savez(tmp_path / "c.npz", data=TRACES, positions=RING)
    model = imported(first)
    after_plain = data_of(read_like(plain, model)[1]).acquisition
    assert (after_plain.speed_map, after_plain.attenuation, after_plain.response) == (None, None, None)
    # A file that is silent on its detectors has the scanner's.
    after_silent = data_of(read_like(tmp_path / "c.npz", model)[1]).acquisition
    assert (after_silent.speed_map, after_silent.attenuation) == (None, None)
    assert after_silent.response is not None
    assert read_like(first, imported(plain))[1].setup.medium == model.setup.medium
    assert paths.ATTENUATION.of(read_like(plain, imported(first, paths.ATTENUATION.to(70.0)))[1]) == 70


def test_a_map_that_the_user_put_in_place_of_the_files_stays(tmp_path):
    model = imported(save_workspace(tmp_path / "a.mat", {"sound_speed": SPEEDS}))
    own = with_fields(model.setup.medium.map, name="mine.npy", x=0.002)
    model = model.changed(paths.STORED_MAP.to(own))
    for path in (tmp_path / "a.mat", save_workspace(tmp_path / "b.mat")):
        assert read_like(path, model)[1].setup.medium == model.setup.medium
