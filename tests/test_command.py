import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from batches import save_model
from PIL import Image
from small import RECORDED_TRUTH, SMALLER

from neumann_gui.cli import main
from neumann_gui.experiment import projects
from neumann_gui.experiment.projects import preset
from neumann_gui.gui import library_advice

ROOT = Path(__file__).parents[1]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


def python(*arguments, **variables):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset} | variables
    return subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=ROOT, capture_output=True, text=True, timeout=120
    )


def test_run_needs_no_qt_and_its_project_gives_the_same_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr(projects, "preset", lambda name: preset(name).changed_by_name(SMALLER))
    assert main(["run", "--preset", "less-noise", "--out", str(tmp_path / "a")]) == 0
    code = "import sys; from neumann_gui.cli import main; sys.exit(main(sys.argv[1:]) or 'PySide6' in sys.modules)"
    assert (
        python("-c", code, "run", str(tmp_path / "a" / "project.neumann"), "--out", str(tmp_path / "b")).returncode == 0
    )
    first, second = (
        list(csv.DictReader((tmp_path / name / "metrics.csv").read_text("utf-8").splitlines())) for name in "ab"
    )
    assert first == second
    assert [row["formula"] for row in first] == ["mixed", "ubp", "combined"]
    with Image.open(tmp_path / "a" / "figure.png") as figure:
        assert figure.width > 2000


def test_run_handles_a_recording(tmp_path):
    save_model(tmp_path / "scan.neumann")
    assert main(["run", str(tmp_path / "scan.neumann"), "--out", str(tmp_path)]) == 0
    with np.load(tmp_path / "arrays.npz") as arrays:
        np.testing.assert_allclose(arrays["tile1_ubp_recorded_dirichlet_data"], RECORDED_TRUTH, atol=1e-3)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--preset", "nope"], "Choose one of: experiment"),
        (["gone.neumann"], "gone.neumann"),
        ([], "Cannot make the folder"),
    ],
)
def test_run_says_what_is_wrong(words, reason, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["run", *words, "--out", str(tmp_path / "file" / "out")]) == 1
    assert reason in capsys.readouterr().err


@on_linux
@pytest.mark.parametrize(("variables", "reason"), [({}, "no display"), ({"QT_QPA_PLATFORM": "absent"}, "")])
def test_advice_takes_the_place_of_qts_abort(variables, reason):
    outcome = python("-m", "neumann_gui", **variables)
    assert outcome.returncode == 1
    assert reason in outcome.stderr
    assert "neumann-gui run --out" in outcome.stderr


def test_missing_libraries_are_named_as_packages():
    advice = library_advice(
        ["libxcb-icccm.so.4", "libxkbcommon-x11.so.0", "libEGL.so.1", "libdbus-1.so.3", "libglib-2.0.so.0"]
    )
    assert "apt install libxcb-icccm4 libxkbcommon-x11-0 libegl1 libdbus-1-3 libglib2.0-0" in advice


def test_closing_in_mid_run_exits_cleanly(tmp_path):
    Image.new("L", (9, 9), 200).save(tmp_path / "given.png")
    code = """
import sys
from neumann_gui.cli import main
from neumann_gui.experiment.settings import paths
from neumann_gui.gui.window import MainWindow

def start(window, file, start=MainWindow.start):
    def close_when_busy():
        if window.document.settings.setup.phantom.name and window.live.is_computing and window.isVisible():
            window.document.mark_saved(file)
            print(window.document.settings.setup.phantom.name, window.close())
    window.document.edit(paths.GRID_SIZE.to(1001))
    window.live.progressed.connect(close_when_busy)
    start(window, file)

MainWindow.start = start
sys.exit(main(sys.argv[1:]))
"""
    outcome = python("-c", code, str(tmp_path / "given.png"), QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=str(tmp_path))
    assert (outcome.returncode, outcome.stdout) == (0, "given.png True\n")
    assert "Traceback" not in outcome.stderr
