"""The zoom, which projects keep and figures follow."""

import numpy as np
import pytest
from driver import CONTROL, Key
from PIL import Image
from small import SMALL

from neumann_gui.cli import main
from neumann_gui.experiment.projects import load_project, save_project


def in_sight(canvas):
    return canvas.box.viewRect().getCoords()


def zoom_and_pan(user):
    canvas = user.tile(1).canvas
    user.scroll(canvas, 3)
    user.drag_on(canvas, (0, 2), (2, 3))
    return in_sight(canvas)


def test_zooming_is_no_edit_and_computes_nothing(user):
    snapshot = user.settle()
    zoomed = zoom_and_pan(user)
    assert user.settle() is snapshot
    assert not user.document.can_undo
    assert not user.top.isWindowModified()

    user.set("setup.noise.level", 5)
    user.scroll(user.tile(1).canvas, 1)
    closer = in_sight(user.tile(1).canvas)
    user.key(Key.Key_Z, CONTROL)
    assert user.settings.setup == SMALL.setup
    assert in_sight(user.tile(1).canvas) == pytest.approx(closer) != zoomed
    assert not user.top.isWindowModified()


def test_zoom_is_saved_opened_and_drawn_by_the_command(launch, tmp_path):
    settings = SMALL.changed_by_name({"tiles": SMALL.tiles[:1], "page.dpi": 50})
    user = launch(settings)
    zoomed = zoom_and_pan(user)
    user.will_choose_file(tmp_path / "zoomed.neumann")
    user.key(Key.Key_S, CONTROL)
    user.settle()
    assert in_sight(launch(file=tmp_path / "zoomed.neumann").tile(1).canvas) == pytest.approx(zoomed)

    user.will_choose_file(tmp_path / "window.png")
    user.top.exports.figure()
    user.settle()
    save_project(tmp_path / "whole.neumann", settings)
    figures = {}
    for name in ("zoomed", "whole"):
        assert main(["run", str(tmp_path / f"{name}.neumann"), "--out", str(tmp_path / name)]) == 0
        figures[name] = np.asarray(Image.open(tmp_path / name / "figure.png"))
    assert np.array_equal(figures["zoomed"], np.asarray(Image.open(tmp_path / "window.png")))
    assert not np.array_equal(figures["zoomed"], figures["whole"])
    assert load_project(tmp_path / "zoomed" / "project.neumann") == user.settings


def test_wipe_and_wave_share_the_zoom(user):
    left, bottom, right, top = zoom_and_pan(user)
    middle = ((left + right) / 2, (bottom + top) / 2)
    user.press("Wipe")
    assert user.top.comparison.wipe.canvas.box.viewRect().center().toTuple() == pytest.approx(middle)
    user.tab("Wave")
    assert user.top.wave.canvas.box.viewRect().center().toTuple() == pytest.approx(middle)
