"""One colour scale for the frames of a stack."""

import pytest
from driver import Key
from PySide6.QtTest import QTest
from scans import import_scan, save_scan, stack_of
from small import PIPELINE

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.gui.panels import FrameBar
from neumann_gui.report.exports import Exporter


def step(user, key=Key.Key_Right):
    QTest.keyClick(user.top.findChild(FrameBar).sliders[0], key)
    user.settle()
    return user.pictures[0]


def test_frames_share_a_scale_until_it_is_freed(user, tmp_path):
    import_scan(user, save_scan(tmp_path / "stack.npz", stack_of(0, 1, 0.2, 5)))
    first = step(user)  # The blank frame has no scale to hold.
    assert first.scale.high == pytest.approx(first.image.max(), rel=0.5)
    weak = step(user)
    assert (weak.scale, weak.scale_warning) == (first.scale, "")
    assert step(user).scale == first.scale
    assert "5.0× the stack's scale" in user.tile(0).canvas.badge

    save_project(tmp_path / "a.neumann", user.settings)
    (exported,) = Exporter(PIPELINE, PIPELINE.run(load_project(tmp_path / "a.neumann"))).pictures
    assert (exported.scale, exported.scale_warning) == (first.scale, "5.0× the stack's scale")

    user.press("Rescale")
    assert user.pictures[0].scale_warning == ""
    assert step(user, Key.Key_Left).scale.high == pytest.approx(5 * first.scale.high)
    user.press("One scale")
    assert user.pictures[0].scale.high == pytest.approx(0.2 * first.scale.high)
    assert step(user, Key.Key_Left).scale.high == pytest.approx(first.scale.high)


def test_scale_follows_a_change_of_unit(user, tmp_path):
    import_scan(user, save_scan(tmp_path / "stack.npz", stack_of(1, 1, 0.2)))
    before = step(user).scale
    user.set("setup.view.size", 81)
    assert user.pictures[0].scale == before
    user.set("setup.spreading", "A slice")
    after = user.pictures[0]
    assert after.held_range is None
    assert after.scale != before
    assert step(user).scale == after.scale
