"""Room for the pictures, and the tools for judging them."""

import math

import pytest
from driver import LEFT, PLAIN, Key
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from small import SMALL, SMALLER, with_recording

from neumann_gui.experiment.projects import preset


def resized(user, width, height):
    user.top.resize(width, height)
    for _ in range(3):
        QApplication.processEvents()
    assert user.top.size().toTuple() == (width, height)
    return [tile.canvas for tile in user.top.comparison.grid.tiles]


def test_text_gives_way_in_a_small_window(launch):
    user = launch(preset("paper-noise-10").changed_by_name(SMALLER))
    assert min(canvas.height() for canvas in resized(user, 960, 540)) >= 110
    assert len({picture.title for picture in user.pictures}) == 7


def test_pictures_and_profile_fill_a_large_window(user):
    widgets = [*resized(user, 1600, 1000), user.top.comparison.profile]
    room = user.top.comparison.splitter
    assert sum(each.width() * each.height() for each in widgets) > 0.7 * room.width() * room.height()


def test_colour_limits_are_typed_and_must_rise(user):
    def type_limits(menu):
        controls = menu.actions()[0].defaultWidget()
        for box, value in ((controls.low, 0.2), (controls.high, 0.6), (controls.low, 0.9)):
            user.type_in(box, value)
        menu.close()

    user.within_menu(user.top.comparison.colours, type_limits)
    assert {picture.scale[:2] for picture in user.pictures} == {(0.2, 0.6)}
    assert "must lie below" in "".join(user.top.messages.texts().values())


def test_region_and_profile_measure_a_gaussian_with_no_true_image(launch):
    # The source at (3, 1) mm has the height 1 and a standard deviation of 0.5 mm. The field's half-side is 12 mm.
    display = {"show_region": True, "region": ((0.5 / 12, -1.5 / 12), (5.5 / 12, 3.5 / 12))}
    display["profile"] = ((0, 1 / 12), (0.5, 1 / 12))
    user = launch(with_recording().changed_by_name({"display": display, "setup.view.size": 241}))
    mean, square = 2 * math.pi * 0.25 / 25, math.pi * 0.25 / 25
    region = user.pictures[0].region
    assert tuple(vars(region).values())[:2] == pytest.approx((mean, math.sqrt(square - mean**2)), rel=0.05)
    assert "FWHM 1.18 mm" in user.top.comparison.profile.widths.text()
    half_maximum, baseline = (mark.getData() for mark in user.top.comparison.profile.marks)
    assert [*half_maximum[0], *half_maximum[1]] == pytest.approx([3 - 0.589, 3 + 0.589, 0.5, 0.5], abs=0.01)
    assert baseline[1] == pytest.approx([0, 0], abs=0.01)
    user.drag_on(user.tile(0).canvas, (6, 1), (3, 1))
    user.settle()
    assert "no FWHM, as the line ends on the peak" in user.top.comparison.profile.widths.text()
    assert not any(mark.isVisible() for mark in user.top.comparison.profile.marks)


def test_click_on_the_circle_offers_a_free_curve(user):
    canvas = user.tile(0).canvas
    QTest.mouseClick(canvas.viewport(), LEFT, PLAIN, user.on(canvas, (0, 10)))
    user.press("Make it a free curve")
    assert user.settings.setup.boundary.shape == "curve"


def test_backspace_deletes_a_tile_but_not_while_typing(user):
    user.control("setup.noise.level").box.setFocus()
    user.key(Key.Key_Backspace)
    assert user.settings.tiles == SMALL.tiles
    user.top.stage.setFocus()
    user.key(Key.Key_Backspace)
    assert user.settings.tiles == SMALL.tiles[1:]


@pytest.mark.parametrize(("shape", "is_offered"), [("circle", True), ("line", False)])
def test_add_tile_offers_the_series_only_where_it_can_work(launch, shape, is_offered):
    user, offered = launch(SMALL.changed_by_name({"setup.boundary.shape": shape})), []
    user.within_menu(
        user.top.comparison.add, lambda menu: (offered.extend(a.text() for a in menu.actions()), menu.close())
    )
    assert any("Series" in text for text in offered) == is_offered
