"""Tiles with options of their own, with the user's code, and with methods that are missing."""

import os
import re
import subprocess
import sys
import time

import numpy as np
import pytest
from small import FIELD, RECORDED_TRUTH, SMALL, pictures, with_recording

from neumann_gui import core
from neumann_gui.cli import main
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Stored, Tile, paths
from neumann_gui.experiment.studies import Study
from neumann_gui.experiment.tiles import image_tile, python_file_tile, with_options
from neumann_gui.report.exports import samples_of, script_of

MEAN_OF_DATA = "import numpy as np\ndef mine(data, grid):\n    return np.full(grid.shape, data.values.max())\n"


@pytest.fixture
def pipeline():
    pipeline = Pipeline()
    yield pipeline
    pipeline.own_code.stop()


def with_file(path, text):
    path.write_text(text)
    return SMALL.changed_by_name({"tiles": (Tile(), python_file_tile(path))})


def test_two_tiles_differ_in_their_options_and_processing():
    tiles = (Tile(), Tile(options={"scheme": "paper"}), Tile(processing={"smoothing": 2}))
    _, *shown = pictures(SMALL.changed_by_name({"tiles": tiles}))
    assert [p.label.removeprefix("Mixed formula · Mixed data") for p in shown] == ["", " · paper", " · smoothed 2 px"]
    assert 3 * shown[0].metrics.relative_l2 < min(p.metrics.relative_l2 for p in shown[1:])


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("def f(data, grid):\n    return data.values\n", "mine.py, line 2: .*shape \\(65, 65\\)"),
        ("def f(data, grid):\n\n    return grid.x * grid.y[:, None] * float('nan')\n", "mine.py, line 3: .*nan"),
        ("def f(data, grid)\n", "mine.py, line 1: SyntaxError"),
        ("import absent_module\ndef f(data, grid): ...\n", "mine.py, line 1: ModuleNotFoundError"),
        ("def f(a, b): ...\ndef g(a, b): ...\n", "several functions"),
    ],
)
def test_failure_shows_in_its_tile_alone(text, problem, tmp_path, pipeline):
    settings = with_file(tmp_path / "mine.py", text)
    pipeline.own_code.allow(tmp_path / "mine.py")
    ours, theirs = pipeline.run(settings).tiles
    assert re.search(problem, theirs.problem)
    assert ours.metrics.relative_l2 < 0.05


def test_failure_while_running_shows_in_its_tile_alone(tmp_path, pipeline):
    """The file stays the same, so one process serves all cases."""
    action_file = tmp_path / "action.txt"
    text = f"""import os, pathlib, numpy
def f(data, grid):
    action = pathlib.Path({str(action_file)!r}).read_text()
    if action == "divide":
        return 1 / 0
    if action == "invert":
        return numpy.linalg.inv([[0]])
    if action == "exit":
        os._exit(9)
"""
    settings = with_file(tmp_path / "mine.py", text)
    pipeline.own_code.allow(tmp_path / "mine.py")
    problems = {
        "divide": "mine.py, line 5: ZeroDivisionError",
        "invert": "mine.py, line 7: LinAlgError",
        "exit": "exit status 9",
    }
    for action, problem in problems.items():
        action_file.write_text(action)
        ours, theirs = pipeline.run(settings).tiles
        assert problem in theirs.problem
        assert ours.metrics.relative_l2 < 0.05


def own_tile_of(pipeline, settings):
    return pipeline.run(settings).tiles[1]


@pytest.mark.parametrize("helper", ["helper", "tools.helper"])
def test_saving_an_imported_module_runs_the_new_code(helper, tmp_path, pipeline):
    text = f"import numpy\nfrom {helper} import VALUE\ndef f(data, grid):\n    return numpy.full(grid.shape, VALUE)\n"
    settings = with_file(tmp_path / "mine.py", text)
    pipeline.own_code.allow(tmp_path / "mine.py")
    module = tmp_path / f"{helper.replace('.', '/')}.py"
    module.parent.mkdir(exist_ok=True)
    if helper == "helper":
        assert "ModuleNotFoundError" in own_tile_of(pipeline, settings).problem
        module.write_text("VALUE = = 1")
        assert pipeline.own_code.revision_of(tmp_path / "mine.py") == 1
        assert own_tile_of(pipeline, settings).problem.startswith("helper.py, line 1: SyntaxError")
    for value in (1, 2):
        module.write_text(f"VALUE = {value}")
        os.utime(module, ns=(value, value))  # Within one second and of one size, which fools Python's own cache.
        assert own_tile_of(pipeline, settings).image[0, 0] == value


def test_failure_is_not_cached(tmp_path, pipeline):
    weights = tmp_path / "weights.npy"
    settings = with_file(
        tmp_path / "mine.py", f"import numpy\ndef f(data, grid):\n    return numpy.load({str(weights)!r})"
    )
    pipeline.own_code.allow(tmp_path / "mine.py")
    assert "FileNotFoundError" in own_tile_of(pipeline, settings).problem
    np.save(weights, np.full((65, 65), 3.0))
    assert own_tile_of(pipeline, settings).image[0, 0] == 3


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")
def test_crash_is_noticed_while_a_worker_lives_and_ends_that_too(tmp_path, pipeline):
    import psutil

    text = f"""
import os, pathlib, time
def f(data, grid):
    worker = os.fork()
    if worker == 0:
        time.sleep(60)
        os._exit(0)
    pathlib.Path({str(tmp_path / "worker")!r}).write_text(str(worker))
    os._exit(7)
"""
    settings = with_file(tmp_path / "mine.py", text)
    pipeline.own_code.allow(tmp_path / "mine.py")
    assert "exit status 7" in own_tile_of(pipeline, settings).problem

    def worker_lives():
        try:
            return psutil.Process(int((tmp_path / "worker").read_text())).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while worker_lives() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not worker_lives()


def test_file_has_a_curve_in_studies_and_a_call_in_scripts(tmp_path, pipeline):
    settings = with_file(tmp_path / "mine.py", MEAN_OF_DATA)
    pipeline.own_code.allow(tmp_path / "mine.py")
    samples = list(samples_of(Study(settings, paths.NOISE_LEVEL, (0.0, 1.0), 1), pipeline, core.Progress()))
    quiet, noisy = (sample.metrics["mine.py · Dirichlet data"].max_error for sample in samples)
    assert quiet != noisy
    results = pipeline.run(settings)
    script = script_of(results)[0] + "print(images[2].mean())"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert float(printed.split()[-1]) == pytest.approx(results.tiles[1].image.mean(), rel=1e-5)


def test_command_runs_only_the_files_that_it_is_given(tmp_path, capsys):
    ran = tmp_path / "ran"
    save_project(
        tmp_path / "a.neumann", with_file(tmp_path / "mine.py", f"open({str(ran)!r}, 'w').close()\n{MEAN_OF_DATA}")
    )
    words = ["run", str(tmp_path / "a.neumann"), "--out", str(tmp_path / "out")]
    assert (main(words), ran.exists()) == (1, False)
    assert "--method" in capsys.readouterr().err
    with np.load(tmp_path / "out" / "arrays.npz") as arrays:
        assert np.isnan(arrays["tile2_mine_py_dirichlet_data"]).all()
    assert (main([*words, "--method", str(tmp_path / "mine.py")]), ran.exists()) == (0, True)


def test_missing_method_says_so_and_is_saved_unharmed(tmp_path):
    settings = SMALL.changed_by_name({"tiles": (Tile(formula="theirs", options={"steps": 4, "mode": "x"}), Tile())})
    _, missing, ours = pictures(settings)
    assert "“theirs” is not installed" in missing.problem
    assert ours.exact
    save_project(tmp_path / "a.neumann", settings)
    assert load_project(tmp_path / "a.neumann") == settings


def test_image_made_elsewhere_is_measured_and_placed():
    tile = image_tile(1.1 * RECORDED_TRUTH[::-1], "theirs.npy", FIELD)
    settings = with_recording(reference=Stored(RECORDED_TRUTH))
    upside_down, upright = pictures(settings.changed_by_name({"tiles": (tile, with_options(tile, {"flipped": True}))}))[
        1:
    ]
    assert upside_down.metrics.relative_l2 > 1
    assert upright.metrics.relative_l2 == pytest.approx(0.1)
