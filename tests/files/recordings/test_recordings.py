"""`read_recording` on the layouts that other programs save. Each must give the closed form's image."""

import re
from dataclasses import replace

import h5py
import numpy as np
import pytest
import scipy.io
import tifffile
from closed_form import Gaussian, error, image_of, traces_of
from programs import save_hdf5

from neumann_gui import core, files
from neumann_gui.files.entries import TIME_UNITS, stated_unit
from neumann_gui.files.recordings import Reading, open_traces
from neumann_gui.files.recordings.facts import Aspect, Number

FIELD = core.Grid(49, 0.006)
BLOBS = [Gaussian(0.003, 0.001, 6e-4), Gaussian(-0.002, -0.003, 6e-4, 0.6)]
ANGLES = np.arange(72) * 2 * np.pi / 72
RING_POINTS = 0.012 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


def traces_at(points, samples=190, start=0.0, sources=BLOBS):
    somewhere = core.Detectors(points, np.tile((1, 0), (len(points), 1)), np.ones(len(points)), core.Circle(1))
    return traces_of(sources, core.Acquisition(somewhere, 1e-7, samples, 1500, start)).dirichlet


TRACES = traces_at(RING_POINTS)


def assert_shows_the_blobs(data, most=2e-3):
    assert error(core.reconstruct(data, FIELD), image_of(BLOBS, FIELD)) < most


def ipasc(path, values, points, **extras):
    device = {f"meta_data_device/detectors/{n:010d}/detector_position": point for n, point in enumerate(points)}
    meta = {"meta_data/ad_sampling_rate": 1e7, "meta_data/speed_of_sound": 1500.0}
    return save_hdf5(
        path,
        {"binary_time_series_data": values, **device, **meta} | {k.replace("__", "/"): v for k, v in extras.items()},
    )


def grid_ring():
    """Cells of a 128 × 120 grid, in MATLAB's order, and their places."""
    mask = np.zeros((128, 120))
    mask[tuple((np.round(RING_POINTS / 2.5e-4).astype(int) + np.array([64, 60])).T)] = 1
    return mask, (np.argwhere(mask.T)[:, ::-1] - (64, 60)) * 2.5e-4


@pytest.mark.parametrize("version", [5, 7.3])
@pytest.mark.parametrize("is_binary", [False, True])
def test_kwave_workspace(tmp_path, save_mat73, version, is_binary):
    mask, points = grid_ring() if is_binary else (RING_POINTS.T, RING_POINTS)
    workspace = {
        "sensor_data": traces_at(points),
        "sensor": {"mask": mask},
        "source": {"p0": np.ones((200, 200))},
        "kgrid": {"dt": 1e-7, "dx": 2.5e-4},
        "medium": {"sound_speed": 1500.0},
    }
    (scipy.io.savemat if version == 5 else save_mat73)(tmp_path / "k.mat", workspace)
    assert_shows_the_blobs(files.read_recording(tmp_path / "k.mat"), 0.03 if is_binary else 2e-3)


def test_kwave_output(tmp_path):
    mask, points = grid_ring()
    numbers = {"Nx": 128, "Ny": 120, "Nz": 1, "Nt": 190, "dx": 2.5e-4, "dy": 2.5e-4, "dt": 1e-7, "c_ref": 1500}
    tree = {name: np.full((1, 1, 1), value) for name, value in numbers.items()} | {
        "p": traces_at(points, 180, 1e-6).T[None]
    }
    with pytest.raises(files.FileError, match="--copy_sensor_mask"):
        files.read_recording(save_hdf5(tmp_path / "k.h5", tree))
    tree["sensor_mask_index"] = np.flatnonzero(mask.T)[None, None] + 1
    assert_shows_the_blobs(files.read_recording(save_hdf5(tmp_path / "k.h5", tree)), 0.03)


def test_patato(tmp_path):
    tree = {"raw_data": TRACES * np.array([[0, 0], [0, 0], [0, 1]])[:, :, None, None], "wavelengths": [700, 850]}
    attributes = [("raw_data", "fs", np.full((1, 1), 1e7)), ("raw_data", "speedofsound", 1500)]
    path = save_hdf5(tmp_path / "p.hdf5", tree | {"GEOMETRY": np.insert(RING_POINTS, 2, 0, axis=1)}, attributes)
    assert_shows_the_blobs(files.read_recording(path, frame=2, wavelength=1))


def test_simpa(tmp_path):
    turn = (np.arange(72) - 35.5) * 2 * np.pi / 72 - np.pi
    traces = traces_at(0.012 * np.column_stack([np.sin(turn), -np.cos(turn)]))
    probe = {
        "number_detector_elements": 72,
        "pitch_mm": 24 * np.pi / 72,
        "radius_mm": 12,
        "angular_origin_offset": np.pi,
    }
    home = "digital_device/PhotoacousticDevice/detection_geometry/CurvedArrayDetectionGeometry"
    tree = {f"{home}/{name}": value for name, value in probe.items()} | {
        "simulations/time_series_data/1000": traces,
        "simulations/time_series_data/850": 0 * traces,
        "simulations/simulation_properties/sos": np.full((150, 150), 1500.0),
        "settings/Settings/dt_acoustic_sim": 1e-7,
        "settings/layers/deformation_x_coordinates": np.ones((4, 5)),
    }
    assert_shows_the_blobs(files.read_recording(save_hdf5(tmp_path / "s.hdf5", tree), wavelength=1))


def test_verasonics(tmp_path):
    wiring, cells = np.random.default_rng(0).permutation(72), np.empty(1, object)
    cells[0] = np.zeros((400, 72, 2))
    cells[0][:190, wiring, 1] = TRACES.T
    receive = np.array(
        [(10.0, 1, 190), (10.0, 191, 380)], [(name, object) for name in ("decimSampleRate", "startSample", "endSample")]
    )
    table = np.column_stack([RING_POINTS[:, 0], 0 * ANGLES, RING_POINTS[:, 1], ANGLES, 0 * ANGLES]) / 3e-4
    probe = {"ElementPos": table, "units": "wavelengths", "frequency": 5.0, "Connector": wiring + 1.0}
    workspace = {
        "RcvData": cells,
        "Trans": probe,
        "Receive": receive,
        "Resource": {"Parameters": {"speedOfSound": 1500}},
    }
    scipy.io.savemat(tmp_path / "v.mat", workspace, do_compression=True)
    assert_shows_the_blobs(files.read_recording(tmp_path / "v.mat", frame=1))
    assert np.array_equal(files.read_array(tmp_path / "v.mat"), cells[0])


def test_a_cell_or_a_struct_for_each_detector(tmp_path):
    cells, structs = np.empty(72, object), np.empty(72, [("signal", object), ("angle", object)])
    for index, trace in enumerate(TRACES):
        cells[index], structs[index] = trace, (trace, np.degrees(ANGLES[index]))
    scipy.io.savemat(tmp_path / "c.mat", {"data": cells, "filter": np.ones((9, 9))})
    scipy.io.savemat(tmp_path / "s.mat", {"scan": structs[::-1]})
    with h5py.File(tmp_path / "new.mat", "w", userblock_size=512) as file:
        references = [file.create_dataset(f"#refs#/{n}", data=trace[None]).ref for n, trace in enumerate(TRACES)]
        file.create_dataset("data", data=[references], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")
    with open(tmp_path / "new.mat", "r+b") as stream:
        stream.write(b"MATLAB 7.3")
    for name in ("c.mat", "s.mat", "new.mat"):
        assert_shows_the_blobs(files.read_recording(tmp_path / name, radius=0.012, sampling_rate=1e7, sound_speed=1500))


def test_stated_radius_and_angles(tmp_path):
    order = np.random.default_rng(0).permutation(72)
    np.savez(
        tmp_path / "a.npz", data=TRACES[order].T, angles=np.degrees(ANGLES[order]), sensor_radius_mm=12, fs=1e7, c=1500
    )
    assert_shows_the_blobs(files.read_recording(tmp_path / "a.npz"))


def test_folder_with_a_table_for_each_angle(tmp_path):
    (tmp_path / "notes.txt").write_text("water at 22 °C")
    for degrees, trace in zip(range(0, 360, 5), TRACES, strict=True):
        table = np.column_stack([1e-7 * np.arange(190), trace])
        np.savetxt(
            tmp_path / f"run2_angle-{degrees}.csv",
            table,
            delimiter=",",
            header="Record Length,190\nTIME,CH1",
            comments="",
        )
    assert_shows_the_blobs(files.read_recording(tmp_path, radius=0.012, sound_speed=1500))
    table[5, 0] = np.nan
    np.savetxt(tmp_path / "run2_angle-90.csv", table, delimiter=",")
    with pytest.raises(files.FileError, match=r"angle-90\.csv, column 1 holds a time that is no finite"):
        files.read_recording(tmp_path)
    (tmp_path / "run2_angle-90.csv").write_text("TIME,CH1\n0,1\n1,2\n")
    with pytest.raises(files.FileError, match=r"angle-90\.csv has 2 × 2 values"):
        files.read_recording(tmp_path)


def test_padded_raw_file(tmp_path, caplog):
    (tmp_path / "a.bin").write_bytes((1e4 * TRACES).round().astype("<i2").tobytes().ljust(2**15, b"\0"))
    data = files.read_recording(tmp_path / "a.bin", radius=0.012, sampling_rate=1e7, sound_speed=1500)
    assert_shows_the_blobs(replace(data, values=data.values / 1e4), 3e-3)
    assert "The last 5,408 bytes" in caplog.text


def test_linear_probe_lies_on_top_with_depth_running_down(tmp_path):
    x = (np.arange(48) - 23.5) * 3e-4
    traces = traces_at(np.column_stack([x, 0 * x]), sources=[Gaussian(-0.002, 0.005, 3e-4)])
    extras = {"meta_data_device__general__field_of_view": [-0.007, 0.007, 0, 0, 0, 0.012]}
    grid = core.Grid(61, 0.006, (0, -0.006))
    image = core.reconstruct(
        files.read_recording(ipasc(tmp_path / "l.hdf5", traces, np.outer(x, (1, 0, 0)), **extras)), grid
    )
    assert (grid.x[image.argmax() % 61], grid.y[image.argmax() // 61]) == pytest.approx((-0.002, -0.005))


def test_ipasc_gains_and_poses(tmp_path, caplog):
    points, ramp, each = np.insert(RING_POINTS, 2, 0, axis=1), np.geomspace(1, 10, 190), 1 + np.arange(72) % 2
    gains = {
        "meta_data__time_gain_compensation": ramp,
        "meta_data__overall_gain": 3,
        "meta_data__element_dependent_gain": each,
    }
    path = ipasc(tmp_path / "g.hdf5", 3 * TRACES * ramp * each[:, None], points, **gains)
    assert_shows_the_blobs(files.read_recording(path, remove_gains=True))
    assert "time gain compensation" in caplog.text
    moved = traces_at(RING_POINTS @ [[0, 1], [-1, 0]] + (0.001, 0))
    poses = {"meta_data__measurement_spatial_poses": [[0] * 6, [0.001, 0, 0, 0, 0, np.pi / 2]]}
    assert_shows_the_blobs(
        files.read_ipasc(
            ipasc(tmp_path / "p.hdf5", np.stack([TRACES, moved], -1)[:, :, None], points, **poses), frame=1
        )
    )


def test_bad_channels_are_named_and_left_out(tmp_path, caplog):
    values = (
        TRACES + np.random.default_rng(0).normal(size=TRACES.shape) * np.where(np.arange(72) == 40, 1, 1e-5)[:, None]
    )
    values[17, 5], values[60] = np.nan, 0
    np.savez(tmp_path / "a.npz", data=values, positions=RING_POINTS, fs=1e7, c=1500)
    assert len(files.read_recording(tmp_path / "a.npz").values) == 71
    assert re.findall(r"Detector (\d+) (?:seems )?(\w+)", caplog.text) == [
        ("17", "holds"),
        ("40", "noisy"),
        ("60", "dead"),
    ]
    assert_shows_the_blobs(files.read_recording(tmp_path / "a.npz", leave_out=[40, 60]), 0.05)


@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({"fs": 1e7, "c": 1500}, "pass positions, or radius"),
        ({"positions": RING_POINTS, "c": 1500}, "pass sampling_rate"),
        ({"positions": RING_POINTS, "fs": 10, "c": 1500}, "only be guessed.*pass sampling_rate"),
        ({"positions": RING_POINTS, "fs": 1e7}, "pass sound_speed"),
        ({"positions": 1e3 * RING_POINTS}, "no unit"),
        ({"positions": RING_POINTS[1:]}, "71 positions for 72 traces"),
        ({"angles": ANGLES[1:], "radius": 0.012}, "71 angles for 72 traces"),
        ({"positions": np.random.default_rng(0).random((72, 3)) / 50}, "one plane"),
        ({"rf": np.array([np.ones((300, 300)), None], object)}, "“rf” holds pickled.*choose it by name"),
    ],
)
def test_nothing_is_guessed_in_silence(tmp_path, variables, reason):
    np.savez(tmp_path / "a.npz", data=TRACES, **variables)
    with pytest.raises(files.FileError, match=reason):
        files.read_recording(tmp_path / "a.npz")


@pytest.mark.parametrize("kind", ["npy", "fortran", "npz", "compressed", "h5", "mat", "tif", "bin"])
def test_any_frame_of_a_long_stack_is_read_alone(tmp_path, kind):
    stack = (TRACES * np.arange(1, 81)[:, None, None]).astype(np.float32)
    path = tmp_path / f"a.{ {'fortran': 'npy', 'compressed': 'npz'}.get(kind, kind) }"
    {
        "npy": lambda: np.save(path, stack),
        "fortran": lambda: np.save(path, stack.T),
        "npz": lambda: np.savez(path, data=stack),
        "compressed": lambda: np.savez_compressed(path, data=stack),
        "h5": lambda: save_hdf5(path, {"data": np.moveaxis(stack, 0, -1)}),
        "mat": lambda: scipy.io.savemat(path, {"data": stack.T}),
        "tif": lambda: tifffile.imwrite(path, stack),
        "bin": lambda: stack.tofile(path),
    }[kind]()
    opened = open_traces(path, Reading(raw=files.RawLayout("<f4", stack.shape) if kind == "bin" else None))
    assert opened.stack_shape == (80,)
    assert np.array_equal(opened.select([57]), stack[57])


@pytest.mark.parametrize(
    ("caption", "unit"),
    [
        *((caption, 1e-6) for caption in ("Time (1e-6 s)", "Time (micro seconds)", r"Time ($\mu$s)", "t [×10⁻⁶ s]")),
        *((caption, 1e-6) for caption in ("time_us", "Zeit in µs", "time 10^-3 ms", "Time (Âµs)", "timeUs", "t/µs")),
        *(
            (caption, None)
            for caption in ("Time (?s)", "Time (\ufffds)", "time_?s", "Time (s/1000)", "t (25 ns)", "t (s x 1e6)")
        ),
    ],
)
def test_a_unit_is_understood_whole_or_not_at_all(caption, unit):
    assert stated_unit(caption, TIME_UNITS) == pytest.approx(unit)


def test_channels_units_and_headings_as_labs_save_them(tmp_path):
    tree = {f"Group/Ch{number}": trace for number, trace in enumerate(TRACES)} | {
        "positions_yx": 100 * RING_POINTS[:, ::-1]
    }
    attributes = [("Group/Ch0", "wf_increment", 1e-7), ("positions_yx", "units", "cm")]
    assert_shows_the_blobs(files.read_recording(save_hdf5(tmp_path / "a.h5", tree, attributes), sound_speed=1500))
    heading = ",".join(["time (s)", *(f"{degrees}°" for degrees in range(355, -1, -5))])
    table = np.column_stack([1e-7 * np.arange(190), TRACES[::-1].T])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=heading, comments="", encoding="utf-8")
    assert_shows_the_blobs(files.read_recording(tmp_path / "a.csv", radius=0.012, sound_speed=1500))


def test_unused_variables_and_two_rates_are_said(tmp_path):
    np.savez(tmp_path / "a.npz", data=TRACES, ring_diameter_mm=24, pretrigger=40, fs=2e7, t=1e-7 * np.arange(190))
    facts = open_traces(tmp_path / "a.npz").facts
    assert facts.radius == Number(0.012, is_guess=False)
    assert facts.sampling_rate.is_guess
    assert facts.guessed == {Aspect.UNUSED_VARIABLES}
    assert re.search("20 and 10 MHz.*“pretrigger”", " ".join(facts.notes))
