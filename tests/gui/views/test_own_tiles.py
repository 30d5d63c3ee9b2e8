"""The user's own Python files and images, in the window."""

import numpy as np
import pytest
from driver import CONTROL, Key, wait_until
from small import SMALL, pictures

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.tiles import python_file_tile

FLAT = "import numpy as np\ndef reconstruct(data, grid):\n    return np.full(grid.shape, {})\n"
ONE_TILE = SMALL.changed_by_name({"setup.view.size": 33, "tiles": SMALL.tiles[:1]})


def add_file(user, path, text):
    path.write_text(text)
    user.will_choose_file(path)
    user.tool_menu(user.top.comparison.add, "From a Python file")


def last(user):
    return user.live.snapshot.pictures[-1]


def test_file_follows_the_controls_and_reloads_when_saved(launch, tmp_path):
    user = launch(ONE_TILE)
    add_file(user, tmp_path / "mine.py", FLAT.format("len(data.values)"))
    assert (user.pictures[-1].title, user.pictures[-1].image[0, 0]) == ("mine.py", 200)
    user.set("setup.detectors.count", 150)
    assert user.pictures[-1].image[0, 0] == 150
    (tmp_path / "mine.py").write_text(FLAT.format("unknown"))
    wait_until(lambda: last(user).problem)
    assert user.tile(2).canvas.notice.startswith("mine.py, line 3: NameError")
    assert user.pictures[1].exact
    (tmp_path / "mine.py").write_text(FLAT.format(5))
    wait_until(lambda: last(user).image[0, 0] == 5)
    assert not user.tile(2).canvas.notice


def test_file_runs_again_when_its_helper_is_mended(launch, tmp_path):
    user = launch(ONE_TILE)
    (tmp_path / "helper.py").write_text("VALUE = unknown")
    add_file(user, tmp_path / "mine.py", "from helper import VALUE\n" + FLAT.format("VALUE"))
    assert user.pictures[-1].problem.startswith("helper.py, line 1: NameError")
    (tmp_path / "helper.py").write_text("VALUE = 4")
    wait_until(lambda: last(user).image[0, 0] == 4)


def test_endless_function_holds_up_neither_tiles_nor_closing(user, tmp_path):
    import psutil

    started = tmp_path / "pid"
    text = f"import os, pathlib\ndef f(data, grid):\n    pathlib.Path({str(started)!r}).write_text(str(os.getpid()))\n"
    add_file(user, tmp_path / "slow.py", text + "    while True: pass\n")
    wait_until(lambda: started.exists() and started.read_text())
    process = psutil.Process(int(started.read_text()))
    user.set("setup.noise.level", 20)
    wait_until(lambda: "20% noise" in user.live.snapshot.pictures[1].details)
    assert user.top.comparison.grid.tiles[4].canvas.badge == "Computing…"
    user.will_answer("Discard")
    assert user.top.close()
    wait_until(lambda: not process.is_running())


def test_opening_a_project_runs_no_code_until_asked(launch, tmp_path):
    ran = tmp_path / "ran"
    (tmp_path / "mine.py").write_text(f"open({str(ran)!r}, 'w').close()\n" + FLAT.format(3))
    save_project(tmp_path / "a.neumann", SMALL.changed_by_name({"tiles": (python_file_tile(tmp_path / "mine.py"),)}))
    user = launch(file=tmp_path / "a.neumann")
    assert "runs no code" in user.pictures[-1].problem
    assert not ran.exists()
    user.press("Run it")
    assert (user.pictures[-1].image[0, 0], ran.exists()) == (3, True)
    assert "code" not in user.top.messages.texts()


def test_image_has_metrics_profile_and_wipe_and_stays_in_the_project(user, tmp_path):
    np.save(tmp_path / "theirs.npy", 0.5 * user.pictures[0].image)
    user.will_choose_file(tmp_path / "theirs.npy")
    user.tool_menu(user.top.comparison.add, "From an image")
    wait_until(lambda: len(user.settings.tiles) == 4)
    assert user.pictures[-1].metrics.relative_l2 == pytest.approx(0.5)
    user.set("tile.gain", 2)
    assert user.pictures[-1].metrics.relative_l2 < 1e-9
    curves = user.top.comparison.profile.curves
    np.testing.assert_allclose(curves[4].yData, curves[0].yData, atol=1e-9)
    user.press("Wipe")
    assert user.top.comparison.wipe.right.currentText().startswith("theirs.npy")
    user.will_choose_file(tmp_path / "a.neumann")
    user.key(Key.Key_S, CONTROL)
    (tmp_path / "theirs.npy").unlink()
    assert pictures(load_project(tmp_path / "a.neumann"))[-1].metrics.relative_l2 < 1e-9


def test_options_and_processing_belong_to_the_selected_tile(user):
    user.set("tile.scheme", "Paper")
    user.click(user.top.formulas.own_processing)
    user.set("setup.processing.nonnegative", True)
    assert ["paper" in picture.details for picture in user.pictures[1:]] == [True, False, False]
    assert [picture.image.min() >= 0 for picture in user.pictures[1:]] == [True, False, False]
