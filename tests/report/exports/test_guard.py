"""No output of the command harms an input, or a file that is not an earlier run's."""

import os
import sys
from contextlib import contextmanager

import numpy as np
import pytest
import tifffile
from batches import TILE, files_in, run, save_model
from PIL import Image
from scans import save_scan
from small import RECORDED, letter_f, with_recording

from neumann_gui.cli import main
from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.slides import Slide

pytestmark = pytest.mark.usefixtures("no_checks")

with_links = pytest.mark.skipif(sys.platform == "win32", reason="links need privileges on Windows")


@pytest.fixture
def folder(tmp_path):
    save_model(tmp_path / "model.neumann")
    save_scan(tmp_path / "left.npz")
    save_scan(tmp_path / "right.npz")
    return tmp_path


@pytest.fixture
def refusal(tmp_path, capsys):
    """Checks that the block says this cause, and leaves all files and folders as they are."""

    @contextmanager
    def refusal(cause):
        before = files_in(tmp_path), set(tmp_path.rglob("*"))
        yield
        assert cause in capsys.readouterr().err
        assert (files_in(tmp_path), set(tmp_path.rglob("*"))) == before

    return refusal


@pytest.mark.parametrize("out", [".", "missing/..", pytest.param("link", marks=with_links)])
def test_recording_is_not_overwritten(folder, refusal, out):
    save_scan(folder / "all.npz")
    if out == "link":
        (folder / "link").symlink_to(folder)
    with refusal("would overwrite the input"):
        assert run(folder, "all.npz", "left.npz", out=out) == 1


@with_links
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_recording_is_not_overwritten_under_another_name(folder, refusal, link):
    # A name in another case is such a one too, where the disk ignores the case.
    (folder / "out" / "right").mkdir(parents=True)
    link(folder / "left.npz", folder / "out" / "right" / "arrays.npz")
    with refusal("would overwrite the input"):
        assert run(folder, "left.npz", "right.npz") == 1


@pytest.mark.parametrize("out", [".", "scan", "scan/new/results"])
def test_nothing_lands_in_a_folder_that_is_a_recording(folder, refusal, out):
    (folder / "scan").mkdir()
    np.savetxt(folder / "scan" / "1.txt", RECORDED[0])
    with refusal("would lie inside the input"):
        assert run(folder, "left.npz", "scan", out=out) == 1


def test_recording_called_all_is_done_alone_and_kept(folder):
    raw = save_scan(folder / "all.npz").read_bytes()
    assert run(folder, "all.npz", out=".") == 0
    assert (folder / "all.npz").read_bytes() == raw


@pytest.mark.parametrize(
    "name",
    [
        "all.npz",
        f"all_{TILE}.tif",
        "right/figure.png",
        "right/arrays.npz",
        "right/metrics.csv",
        "right/project.neumann",
        f"right/{TILE}.tif",
    ],
)
def test_file_of_somebody_else_is_not_replaced(folder, refusal, name):
    writers = {
        ".npz": save_scan,
        ".tif": lambda path: tifffile.imwrite(path, letter_f(), imagej=True),
        ".png": Image.fromarray(letter_f()).save,
        ".csv": lambda path: path.write_text("tile,settings\n"),
        ".neumann": save_model,
    }
    path = folder / "out" / name
    path.parent.mkdir(parents=True)
    writers[path.suffix](path)
    with refusal(f"{path} would be replaced"):
        assert run(folder, "left.npz", "right.npz") == 1


def test_project_of_a_batch_is_not_overwritten_by_the_batch_that_it_is_the_model_of(folder, refusal):
    assert run(folder, "left.npz") == 0
    project = folder / "out" / "left" / "project.neumann"
    with refusal("would overwrite the input"):
        assert main(["run", str(folder / "left.npz"), "--like", str(project), "--out", str(folder / "out")]) == 1


def test_picture_is_not_overwritten(tmp_path, refusal):
    Image.fromarray(letter_f()).save(tmp_path / "figure.png")
    with refusal("would overwrite the input"):
        assert main(["run", str(tmp_path / "figure.png"), "--out", str(tmp_path)]) == 1


def test_project_that_has_only_gained_slides_is_not_replaced(folder, refusal):
    project = folder / "out" / "project.neumann"
    words = ["run", str(folder / "model.neumann"), "--out", str(folder / "out")]
    assert main(words) == 0
    settings = load_project(project)
    save_project(project, settings, [Slide(settings=settings)])
    with refusal(f"{project} would be replaced"):
        assert main(words) == 1


def test_run_replaces_its_own_outputs_but_not_a_project_that_was_worked_on(folder, refusal):
    project = folder / "out" / "project.neumann"
    words = ["run", str(folder / "model.neumann"), "--out", str(folder / "out")]
    assert main(words) == 0
    assert main(words) == 0
    save_model(project, with_recording(invert=True))
    with refusal(f"{project} would be replaced"):
        assert main(words) == 1
    saved = project.stat()
    assert main(["run", str(project), "--out", str(folder / "out")]) == 0
    assert (project.stat().st_ino, project.stat().st_mtime_ns) == (saved.st_ino, saved.st_mtime_ns)
