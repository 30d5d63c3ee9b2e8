"""`run RECORDING... --like PROJECT`."""

import csv
import sys

import h5py
import numpy as np
import pytest
import tifffile
from batches import TILE, files_in, run
from closed_form import error
from scans import stack_of
from small import FIELD, RECORDED, RECORDED_TRUTH, RING, SMALL, with_recording

from neumann_gui import core, files
from neumann_gui.experiment.projects import load_project
from neumann_gui.experiment.settings import Tile
from neumann_gui.experiment.tiles import PYTHON_FILE


@pytest.mark.usefixtures("no_checks")
def test_stack_goes_into_npz_and_a_tiff_with_its_pixel_size(tmp_path):
    np.save(tmp_path / "a.npy", stack_of(1, 2, 5))
    assert run(tmp_path, "a.npy") == 0
    expected = np.multiply.outer([1, 2, 5], RECORDED_TRUTH)
    with np.load(tmp_path / "out" / "a" / "arrays.npz") as arrays:
        assert error(arrays[TILE], expected) < 1e-3
    assert "frame 3 of 3" in (tmp_path / "out" / "a" / "metrics.csv").read_text("utf-8")
    with tifffile.TiffFile(tmp_path / "out" / "a" / f"{TILE}.tif") as tiff:
        assert error(tiff.asarray()[:, ::-1], expected) < 1e-3
        assert (tiff.imagej_metadata["unit"], tiff.imagej_metadata["frames"]) == ("mm", 3)
        assert tiff.pages[0].resolution == pytest.approx((1e-3 / FIELD.spacing,) * 2)


@pytest.mark.usefixtures("no_checks")
def test_bad_files_are_named_and_the_others_are_done(tmp_path, capsys):
    (tmp_path / "again").mkdir()
    for name, values in (("a", RECORDED), ("fewer", RECORDED[:90]), ("again/a", 2 * RECORDED.T)):
        np.save(tmp_path / f"{name}.npy", values)
    assert run(tmp_path, "a.npy", "gone.npy", "fewer.npy", "again/a.npy") == 1
    printed = capsys.readouterr()
    assert ("gone.npy" in printed.err, "90 traces" in printed.err, "2 of 4 done" in printed.out) == (True,) * 3
    for folder, factor in (("a", 1), ("a-2", 2)):
        with np.load(tmp_path / "out" / folder / "arrays.npz") as arrays:
            assert error(arrays[TILE], factor * RECORDED_TRUTH) < 1e-3


def test_model_without_a_recording_is_refused(tmp_path, capsys):
    assert run(tmp_path, "a.npy", model=SMALL) == 1
    assert "holds no recording" in capsys.readouterr().err


@pytest.mark.usefixtures("no_checks")
def test_file_that_differs_from_the_project_is_remarked_on(tmp_path, capsys):
    values = RECORDED[:, :170].copy()
    values[5] = np.nan
    np.savez(tmp_path / "a.npz", data=values, c=1500)
    assert run(tmp_path, "a.npz") == 0
    assert "done, with sound speed 1500 m/s, 170 samples, 1 of its traces left out" in capsys.readouterr().out


def images_in(folder):
    with np.load(folder / "arrays.npz") as arrays:
        (name,) = [name for name in arrays if name.startswith("tile1")]
        return arrays[name]


@pytest.mark.parametrize(
    ("bad_frame", "bad_traces", "cause"),
    [
        (0, 60, "60 of 128 traces hold NaN"),
        (1, 60, "60 of 128 traces hold NaN"),
        (0, 128, "Cannot read a.npy: it holds NaN"),
        (1, 128, "Cannot read a.npy: it holds NaN"),
    ],
)
def test_frame_with_much_nan_is_named_and_the_others_are_done(tmp_path, capsys, bad_frame, bad_traces, cause):
    stack = stack_of(1, 2, 5)
    stack[bad_frame, :bad_traces] = np.nan
    np.save(tmp_path / "a.npy", stack)
    assert run(tmp_path, "a.npy") == 1
    place = f"frame {bad_frame + 1} of 3"
    assert f"In {place}: {cause}" in capsys.readouterr().err
    images = images_in(tmp_path / "out" / "a")
    assert np.isnan(images[bad_frame]).all() == (bad_traces == 128)
    expected = np.multiply.outer([1, 2, 5], RECORDED_TRUTH)
    assert error(np.delete(images, bad_frame, 0), np.delete(expected, bad_frame, 0)) < 1e-3
    with open(tmp_path / "out" / "a" / "metrics.csv", encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 3
    assert place in rows[bad_frame]["details"]
    assert load_project(tmp_path / "out" / "a" / "project.neumann").setup.recording.not_finite == ()


@pytest.mark.usefixtures("no_checks")
def test_frame_with_little_nan_is_remarked_on(tmp_path, capsys):
    stack = stack_of(1, 2)
    stack[1, 7] = np.nan
    np.save(tmp_path / "a.npy", stack)
    assert run(tmp_path, "a.npy") == 0
    assert "traces left out for NaN in frame 2 of 2" in capsys.readouterr().out


@pytest.mark.usefixtures("no_checks")
def test_frames_in_which_a_method_fails_are_named(tmp_path, capsys):
    method = tmp_path / "mine.py"
    method.write_text(
        "import numpy as np\n"
        "def reconstruct(data, grid):\n"
        f"    gain = data.values.max() / {RECORDED.max()}\n"
        "    assert gain < 4, 'too loud'\n"
        "    return np.full(grid.shape, gain)\n"
    )
    model = with_recording().changed_by_name({"tiles": (Tile(formula=PYTHON_FILE, file=str(method)),)})
    np.save(tmp_path / "a.npy", stack_of(5, 2, 6, 3))
    assert run(tmp_path, "a.npy", model=model, options=["--method", str(method)]) == 1
    message = capsys.readouterr().err
    assert "In frame 1 of 4; frame 3 of 4: " in message
    assert "too loud" in message
    np.testing.assert_allclose(images_in(tmp_path / "out" / "a")[:, 32, 32], [np.nan, 2, np.nan, 3], rtol=1e-5)


@pytest.mark.parametrize("frames", [1, 2])
@pytest.mark.usefixtures("no_checks")
def test_wavelengths_are_channels(tmp_path, frames):
    factors = np.arange(1, 3 * frames + 1).reshape(frames, 3)
    save_spectra(tmp_path / "a.hdf5", factors)
    assert run(tmp_path, "a.hdf5") == 0
    expected = np.multiply.outer(factors, RECORDED_TRUTH).squeeze()
    assert error(images_in(tmp_path / "out" / "a"), expected) < 1e-3
    with tifffile.TiffFile(tmp_path / "out" / "a" / f"{TILE}.tif") as tiff:
        entries = tiff.imagej_metadata
        assert (entries.get("frames", 1), entries["channels"]) == (frames, 3)
        assert "800 nm" in entries["Labels"][1]
        assert error(tiff.asarray()[..., ::-1, :], expected) < 1e-3


def save_spectra(path, factors):
    """An IPASC file of the recording times `factors`, which are [frame, wavelength]."""
    files.write_ipasc(path, core.Measurement(RECORDED, RING))
    with h5py.File(path, "r+") as file:
        del file["binary_time_series_data"], file["meta_data/sizes"]
        file["binary_time_series_data"] = np.multiply.outer(RECORDED, factors.T)
        file["meta_data"].pop("acquisition_wavelengths", None)
        file["meta_data/acquisition_wavelengths"] = [700e-9, 800e-9, 900e-9]


@pytest.mark.usefixtures("no_checks")
def test_files_of_one_name_keep_their_true_names(tmp_path):
    (tmp_path / "day2").mkdir()
    np.save(tmp_path / "a.npy", RECORDED)
    np.save(tmp_path / "day2" / "a.npy", RECORDED)
    assert run(tmp_path, "a.npy", "day2/a.npy") == 0
    with np.load(tmp_path / "out" / "all.npz") as arrays:
        assert arrays["files"].tolist() == ["a.npy", "day2/a.npy"]
    with tifffile.TiffFile(tmp_path / "out" / f"all_{TILE}.tif") as tiff:
        assert tiff.imagej_metadata["Labels"] == ["a.npy", "day2/a.npy"]


@pytest.mark.usefixtures("no_checks")
def test_second_batch_leaves_nothing_stale_and_removes_only_its_own(tmp_path, capsys):
    out = tmp_path / "out"
    for name in "abc":
        np.save(tmp_path / f"{name}.npy", RECORDED)
    assert run(tmp_path, "a.npy", "b.npy", "c.npy") == 0
    copies = {"a/tile1_kept.tif", "all_tile1_kept.tif"}
    for name in copies:
        (out / name).write_bytes((out / "a" / f"{TILE}.tif").read_bytes())
    (tmp_path / "b.npy").write_text("damaged")
    (tmp_path / "c.npy").unlink()
    model = with_recording().changed_by_name({"tiles": (Tile(formula="ubp", envelope=True),)})
    assert run(tmp_path, "a.npy", "b.npy", "c.npy", model=model) == 1
    usual = ["figure.png", "arrays.npz", "metrics.csv", "project.neumann"]
    of_a = {f"a/{name}" for name in [*usual, f"{TILE}_envelope.tif"]}
    of_c = {f"c/{name}" for name in [*usual, f"{TILE}.tif"]}
    assert set(files_in(out)) == of_a | of_c | copies
    assert f"The results in {out / 'c'} are of an earlier run" in capsys.readouterr().err


@pytest.mark.usefixtures("no_checks")
def test_wildcards_are_expanded_where_the_shell_does_not(tmp_path, capsys):
    folder = tmp_path / "day [1]"
    folder.mkdir()
    for name in ("scan10.npy", "scan2.npy", "other.npy"):
        np.save(folder / name, RECORDED)
    assert run(folder, "scan*.npy", "*.hdf5") == 1
    assert "Cannot read *.hdf5" in capsys.readouterr().err
    with np.load(folder / "out" / "all.npz") as arrays:
        assert arrays["files"].tolist() == ["scan2.npy", "scan10.npy"]


@pytest.mark.usefixtures("no_checks")
def test_batch_needs_no_standard_streams(tmp_path, monkeypatch):
    np.save(tmp_path / "a.npy", RECORDED)
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert run(tmp_path, "gone.npy", "a.npy") == 1
    assert error(images_in(tmp_path / "out" / "a"), RECORDED_TRUTH) < 1e-3
    assert (sys.stdout, sys.stderr) == (None, None)
