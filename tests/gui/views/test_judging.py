"""The tools on the tiles."""

import numpy as np
import pytest
from driver import CONTROL, LEFT, PLAIN, Key, pixels
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from small import SMALL, is_upright_f

from neumann_gui import core

LETTER = SMALL.changed_by_name({"setup.phantom.source": "letter-f", "display.show_profile": False})


def test_letter_f_is_upright_on_the_screen_and_under_the_cursor(launch):
    user = launch(LETTER)
    for index in range(4):
        shown = pixels(user.tile(index).canvas)
        margin = len(shown) // 6
        assert is_upright_f(shown[margin:-margin, margin:-margin])
    canvas = user.tile(2).canvas
    for place, value in (((2.5, 5), 1), ((2.5, -5), 0)):
        user.move(canvas.viewport(), user.on(canvas, place))
        assert [float(user.tile(index).canvas.readout) for index in range(4)] == pytest.approx([value] * 4, abs=0.02)
        assert f"Phantom {value} " in user.top.readout.text()


def test_zoom_is_linked_and_survives_resizing(user):
    def widths():
        QApplication.processEvents()
        return [user.tile(index).canvas.box.viewRect().width() for index in range(4)]

    whole = widths()[0]
    user.scroll(user.tile(2).canvas, 3)
    zoomed = widths()
    assert zoomed == pytest.approx([zoomed[2]] * 4)
    assert zoomed[0] < 0.8 * whole
    for size in ((1200, 700), (1500, 900), (1366, 768)):
        user.top.resize(*size)
        assert widths() == pytest.approx(zoomed)
    user.key(Key.Key_0, CONTROL)
    assert widths() == pytest.approx([whole] * 4)


def test_colour_scale_is_shared_until_unlocked(user):
    user.set("setup.noise.level", 20)
    assert {picture.scale for picture in user.pictures} == {user.top.comparison.grid.bars[0].scale}

    def adjust(menu):
        user.set("display.window", 50)
        user.set("display.level", 25)
        user.set("display.colours", "Magma")
        assert user.pictures[1].scale == (0, pytest.approx(user.pictures[0].image.max() / 2), "magma")
        user.set("display.shared_scale", False)
        menu.close()

    user.within_menu(user.top.comparison.colours, adjust)
    assert len({picture.scale for picture in user.pictures}) == 4
    assert user.tile(2).bar.isVisible()


def test_profile_follows_its_line(launch):
    user = launch(LETTER)
    user.press("Profile")
    canvas = user.tile(1).canvas
    user.drag_on(canvas, (0, -4.3), (0, 5.1))
    user.drag_on(canvas, (9, 5.1), (6, 5.1))
    for curve in user.top.comparison.profile.curves:
        distances, values = curve.getData()
        assert distances[-1] == pytest.approx(15, abs=0.2)
        assert distances[values > 0.5][[0, -1]] - 9 == pytest.approx([-3.8, 4.2], abs=0.25)


def test_region_metrics_are_those_of_the_dragged_box(user):
    user.press("Region")
    user.drag_on(user.tile(1).canvas, (3.5, 3.5), (6.1, 0.8))
    truth, image = user.pictures[0], user.pictures[2]
    (left, bottom), (right, top) = np.array(user.settings.display.region) * 0.01
    assert (right, top) == pytest.approx((0.0061, 0.0008), abs=2e-4)
    grid = truth.scene.grid
    box = np.ix_((grid.y > bottom) & (grid.y < top), (grid.x > left) & (grid.x < right))
    assert image.metrics.relative_l2 == pytest.approx(core.compare(image.image[box], truth.image[box]).relative_l2)
    assert image.figures.startswith("Region")
    user.drag_on(user.tile(1).canvas, (0, -1), (-2, -1))
    assert np.array(user.settings.display.region)[:, 0] * 0.01 == pytest.approx([left - 0.002, right - 0.002], abs=2e-4)


def test_errors_against_the_phantom_and_against_a_tile(user):
    images = [picture.image for picture in user.pictures]
    user.tool_menu(user.top.comparison.difference, "Show errors")
    error = user.pictures[2]
    assert np.array_equal(error.image, (images[0] - images[2]) * error.scene.inside)
    assert error.scale == (-error.scale.high, error.scale.high, "diverging")
    user.tool_menu(user.top.comparison.difference, "Against UBP")
    assert np.array_equal(user.pictures[1].image, images[3] - images[1])
    assert user.pictures[1].metrics == core.compare(images[1], images[3], error.scene.inside)
    user.tile_menu(1, "Remove")
    assert user.pictures[1].title == "UBP − Mixed"


def test_wipe_shows_one_picture_on_each_side(launch):
    user = launch(LETTER)
    user.choose(user.top.formulas.data, "on Dirichlet")  # Gives a blank image.
    user.settle()
    user.press("Wipe")
    QApplication.processEvents()
    canvas = user.top.comparison.wipe.canvas

    def top_arm():
        shown = pixels(canvas)
        return [shown[point.y(), point.x()] > 128 for point in (user.on(canvas, (x, 5)) for x in (-2, 2))]

    assert top_arm() == [True, False]
    user.drag_on(canvas, (0, 0), (6, 0))
    assert top_arm() == [True, True]
    wipe = user.top.comparison.wipe
    user.key(Key.Key_Left)
    assert 4e-3 < wipe.divider_x < 5.9e-3
    assert wipe.right_verdict.picture is user.pictures[1]

    assert not user.top.comparison.show_profile.isChecked()
    user.press("Profile")
    assert (wipe.isVisible(), user.top.comparison.profile.isVisible()) == (False, True)


def test_enlarge_and_back(user):
    small = user.tile(2).canvas.width()
    QTest.mouseDClick(user.tile(2).canvas.viewport(), LEFT, PLAIN, user.tile(2).canvas.rect().center())
    assert [user.tile(index).isVisible() for index in range(4)] == [False, False, True, False]
    assert user.tile(2).canvas.width() > 1.4 * small
    user.key(Key.Key_Escape)
    assert user.tile(1).isVisible()


def test_pinned_tile_keeps_its_picture_and_says_what_differs(user):
    before = user.pictures[1].image
    user.press("Pin")
    user.set("setup.noise.level", 10)
    user.set("setup.view.size", 41)
    assert np.array_equal(user.pictures[4].image, before)
    assert user.pictures[4].pin == "Pinned: noise 0%, grid size 65 px"
    user.set("setup.boundary.radius", 5)
    assert user.tile(4).canvas.box.viewRect().width() > 20
    user.tile_menu(4, "Go back")
    assert user.pictures[4].pin == "Pinned: same settings"


def test_tiles_are_added_changed_and_removed(user):
    user.tool_menu(user.top.comparison.add, "UBP", "on Mixed")
    user.tile_menu(4, "Scheme", "Paper")
    assert user.pictures[4].label == "UBP · Mixed data · paper"
    for _ in range(4):
        user.key(Key.Key_Delete)
    assert len(user.pictures) == 2
    assert "last tile" in user.top.messages.texts()["refusal"]


def test_error_on_an_egg_is_predicted_and_corrected(launch):
    user = launch(SMALL.changed_by_name({"setup.phantom.source": "gaussians", "setup.view.size": 101}))
    user.choose(user.top.detectors.shape, "Egg")
    user.tool_menu(user.top.comparison.add, "Error of")
    user.tool_menu(user.top.comparison.add, "Predicted")
    actual, predicted = user.pictures[4:]
    assert np.linalg.norm(actual.image - predicted.image) < 0.03 * np.linalg.norm(actual.image)
    user.click(user.tile(1))
    user.set("tile.correct", True)
    assert user.pictures[1].exact
    assert user.pictures[1].metrics.relative_l2 < 1e-3 < actual.metrics.relative_l2
