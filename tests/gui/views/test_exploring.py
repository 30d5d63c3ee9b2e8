"""Dragging the boundary, drawing, and the Data and Wave views."""

import numpy as np
import pytest
from driver import CONTROL, LEFT, PLAIN, Key, wait_until
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from small import SMALL, with_recording

from neumann_gui.core.geometry._grid import sample

ONE_TILE = SMALL.changed_by_name({"tiles": SMALL.tiles[:1]})
NO_LINE = ONE_TILE.changed_by_name({"display.show_profile": False})


def phantom_at(user, *millimetres):
    picture = user.pictures[0]
    return sample(picture.image, picture.scene.grid, np.array(millimetres) / 1e3).round(2).tolist()


def test_circle_is_dragged_while_the_phantom_stays(launch):
    user = launch(NO_LINE)
    before = user.pictures[0].image
    user.drag_on(user.tile(0).canvas, (10, 0), (7, 0))
    assert user.settings.setup.boundary.radius == pytest.approx(0.007, abs=2e-4)
    assert np.array_equal(user.pictures[0].image, before)
    assert "reaches outside" in user.top.messages.texts()["outside"]
    user.drag_on(user.tile(0).canvas, (0, 7), (1, 8))
    assert user.pictures[0].scene.geometry.boundary.center == pytest.approx((0.001, 0.001), abs=2e-4)
    user.press("Fit inside")
    assert user.pictures[1].exact
    assert user.top.messages.texts() == {}


def test_ellipse_handles_stretch_and_turn(launch):
    user = launch(NO_LINE)
    user.choose(user.top.detectors.shape, "Ellipse")
    user.drag_on(user.tile(0).canvas, (0, 7), (-6, 6))
    boundary = user.settings.setup.boundary
    assert (boundary.second_radius * 100, boundary.angle) == pytest.approx((0.849, np.pi / 4), abs=0.03)


def test_curve_follows_its_points_until_it_would_cross_itself(launch):
    user = launch(NO_LINE.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 48}))
    user.choose(user.top.detectors.shape, "Own curve")
    canvas = user.tile(0).canvas
    user.drag_on(canvas, (10, 0), (-12, 0), steps=11)
    assert "crosses itself" in user.top.messages.texts()["refusal"]
    assert -1.01 < user.settings.setup.boundary.points[0][0] < -0.5
    user.drag_on(canvas, (1e3 * user.settings.setup.boundary.control_points()[0][0], 0), (7, 0))
    assert not user.pictures[1].exact
    point = user.on(canvas, (-9.2, 3.8))
    QApplication.sendEvent(
        canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, canvas.mapToGlobal(point))
    )
    user.pick(QApplication.activePopupWidget(), "Add a control point")
    assert user.settings.setup.boundary.points[4] == pytest.approx((-0.92, 0.38), abs=0.03)


def test_brush_and_eraser_are_one_step_a_stroke(launch):
    user = launch(ONE_TILE)
    user.press("Draw")
    user.press("Blank page")
    canvas = user.tile(0).canvas
    user.type_in(user.top.comparison.drawing.value, 2.5)
    user.drag_on(canvas, (-5, 2.5), (5, 2.5))
    assert phantom_at(user, (-4, 2.5), (0, 2.5), (0, -2.5)) == [2.5, 2.5, 0]
    user.press("Eraser")
    user.drag_on(canvas, (0, 5), (0, 0))
    assert phantom_at(user, (-4, 2.5), (0, 2.5)) == [2.5, 0]
    assert user.pictures[1].metrics.relative_l2 < 0.25
    user.key(Key.Key_Z, CONTROL)
    assert phantom_at(user, (0, 2.5)) == [2.5]
    user.key(Key.Key_Z, CONTROL)
    assert not user.pictures[0].image.any()


def test_shapes_are_drawn_moved_turned_and_deleted(launch):
    user = launch(ONE_TILE.changed_by_name({"setup.phantom.source": "letter-f"}))
    user.press("Draw")
    user.press("Disc")
    canvas = user.tile(0).canvas
    user.drag_on(canvas, (-7, 0), (-5.5, 0))
    user.drag_on(canvas, (-7, 0), (7, 0))
    assert phantom_at(user, (-7, 0), (7, 1), (-2.5, 0)) == [0, 1, 1]
    user.press("Ellipse")
    user.drag_on(canvas, (3, -5), (5, -4))
    user.drag_on(canvas, (5, -5), (3, -2.5))
    user.type_in(user.top.comparison.drawing.value, 0.5)
    assert phantom_at(user, (3, -3.2), (4.6, -5)) == [0.5, 0]
    user.key(Key.Key_Delete)
    assert phantom_at(user, (3, -3.2), (7, 1)) == [0, 1]


def test_data_view_shows_all_kinds_and_the_picked_signal(user):
    user.tab("Data")
    view = user.top.data
    assert len(view.pictures) == 3
    user.set("setup.noise.level", 10)
    user.settle()
    assert len(view.pictures) == 6
    user.click_plot(view.images[1, 2].plot, 5, 120)
    index = user.document.selected_detector
    assert (index, view.detector.value()) == (pytest.approx(119, abs=2), index + 1)
    times, signal = view.signal.curve.getData()
    assert times[1] == pytest.approx(20 / 64 / 1.5)
    assert np.array_equal(signal, view.pictures[0, 2].values[index])
    assert np.std(view.signal.faint.getData()[1] - signal) == pytest.approx(
        0.1 * abs(view.pictures[0, 2].values).max(), rel=0.3
    )


def test_wave_plays_scrubs_and_shares_its_detector(launch):
    user = launch(ONE_TILE)
    user.tab("Wave")
    view = user.top.wave
    user.slide(view.slider, 0.2, 0.5)
    assert view.time_cursors[0].value() == pytest.approx(0.5 * 21 / 1.5, rel=0.05)
    frame, shown = view.slider.value(), view.canvas.image.image
    user.press("Play")
    wait_until(lambda: view.slider.value() > frame + 1)
    user.press("Pause")
    assert not np.array_equal(view.canvas.image.image, shown)
    QTest.mouseClick(view.canvas.viewport(), LEFT, PLAIN, user.on(view.canvas, (0, 10)))
    assert (user.document.selected_detector, view.traces.marker.value()) == (50, 51)
    user.click_plot(view.traces.plot, 5, 101)
    assert user.document.selected_detector == 100
    assert "x -10.00 mm" in view.detector_caption.text()


def test_wave_is_of_the_present_settings_while_a_pinned_tile_is_selected(user):
    user.press("Pin")
    user.set("setup.detectors.count", 90)
    user.click(user.tile(4))
    user.tab("Wave")
    assert len(user.top.wave.movie.detectors) == len(user.top.wave.traces.picture.values) == 90


def test_back_projection_builds_up_to_the_tile(launch):
    user = launch(ONE_TILE)
    user.tab("Wave")
    view = user.top.wave
    user.choose(view.mode, "The back-projection")
    user.settle()
    user.slide(view.slider, 0.5, 0)
    assert view.canvas.badge == "1 of 200 detectors"
    user.slide(view.slider, 0, 1)
    picture = user.pictures[1]
    expected = np.clip((picture.image - picture.scale.low) / (picture.scale.high - picture.scale.low) * 256, 0, 255)
    np.testing.assert_allclose(view.canvas.image.image, expected, atol=1.01)


def test_build_up_marks_its_detector_among_those_left_out_and_is_dimmed_once_outdated(launch):
    user = launch(with_recording(left_out=tuple(range(10))).changed_by_name({"setup.view.size": 17}))
    user.tab("Wave")
    view = user.top.wave
    user.choose(view.mode, "The back-projection")
    user.settle()
    QTest.keyClick(view.slider, Key.Key_Home)
    assert view.detector_cursor.value() == 11

    assert not view.veil.isVisible()
    user.document.set_formula(0, "series")  # It has no build-up, so the last movie stays.
    wait_until(view.veil.isVisible, seconds=10)
