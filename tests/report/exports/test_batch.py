"""`run RECORDING... --like PROJECT`."""

import numpy as np
import pytest
import tifffile
from closed_form import error
from scans import stack_of
from small import FIELD, RECORDED, RECORDED_TRUTH, SMALL, with_recording

from neumann_gui.cli import main
from neumann_gui.experiment.projects import save_project

TILE = "tile1_ubp_recorded_dirichlet_data"


def run(folder, *names, model=None):
    save_project(folder / "model.neumann", model or with_recording())
    paths = [str(folder / name) for name in names]
    return main(["run", *paths, "--like", str(folder / "model.neumann"), "--out", str(folder / "out")])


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


def test_file_that_differs_from_the_project_is_remarked_on(tmp_path, capsys):
    values = RECORDED[:, :170].copy()
    values[5] = np.nan
    np.savez(tmp_path / "a.npz", data=values, c=1500)
    assert run(tmp_path, "a.npz") == 0
    assert "done, with sound speed 1500 m/s, 170 samples, 1 of its traces left out" in capsys.readouterr().out
