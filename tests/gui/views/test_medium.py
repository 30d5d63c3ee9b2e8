"""Setting up a medium in the window: the section, its regions on the phantom, and maps from files."""

import numpy as np
import pytest
from driver import CONTROL, LEFT, PLAIN, Key
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog
from small import SMALL

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Boundary, SpeedRegion, Tile, paths
from neumann_gui.report.exports import Exporter

ONE_TILE = SMALL.changed_by_name(
    {"setup.view.size": 33, "setup.detectors.count": 60, "tiles": (Tile(formula="ubp", data="dirichlet"),)}
)
FAT = ONE_TILE.changed(paths.MEDIUM_SOURCE.to("fat"))
DISC = ONE_TILE.changed(
    paths.MEDIUM_SOURCE.to("own"),
    paths.SPEED_REGIONS.to((SpeedRegion(outline=Boundary(radius=0.003, y=-0.003), speed=1650),)),
)


def speed_at(user, millimetres):
    """The speed that the simulation was given at a place."""
    speed_map = user.settle().results.scene.geometry.acquisition.speed_map
    grid = speed_map.grid
    x, y = np.divide(millimetres, 1e3)
    if not (grid.x[0] <= x <= grid.x[-1] and grid.y[0] <= y <= grid.y[-1]):
        return user.settings.setup.sound_speed
    return pytest.approx(speed_map.values[abs(grid.y - y).argmin(), abs(grid.x - x).argmin()], abs=0.5)


def refusals(user):
    return " ".join(user.top.messages.texts().values())


def test_section_starts_folded_on_water_and_shows_only_what_applies(launch):
    user = launch(ONE_TILE)
    section = user.top.medium
    contrast = user.control(paths.CONTRAST.path)
    power = user.control(paths.ATTENUATION_POWER.path)
    assert not section.source.isVisible()
    assert user.top.side.verticalScrollBar().maximum() == 0
    user.reveal(section.source)
    assert not contrast.isVisible()

    user.choose(section.source, "Tissue with fat")
    assert speed_at(user, (-3, -3)) == 1590
    user.set(paths.CONTRAST.path, 50)
    assert speed_at(user, (-3, -3)) == 1545
    user.settle()
    height = section.height()
    user.set(paths.ATTENUATION.path, 1.5)
    assert user.settle().results.scene.geometry.acquisition.attenuation.decibels == 150
    assert (power.isVisible(), section.height()) == (True, height)

    before = user.settings
    user.set(paths.CONTRAST.path, 1000)
    assert "from 900 to 2400 m/s" in refusals(user)
    user.set("region.speed", 0)
    assert "Speed in the region must lie between" in refusals(user)
    assert user.settings == before


def test_regions_are_edited_by_keyboard_and_stay_with_the_phantom(launch):
    user = launch(ONE_TILE)
    regions = user.top.medium.regions
    disc = regions.adders["circle"]
    user.reveal(disc)
    QApplication.processEvents()
    place = disc.mapToGlobal(disc.rect().center())
    user.click(disc)
    user.settle()
    assert disc.mapToGlobal(disc.rect().center()) == place
    for name, value in {"x": 4, "radius": 2, "speed": 1650}.items():
        user.set(f"region.{name}", value)
    assert speed_at(user, (5.5, 0)) == 1650
    assert speed_at(user, (0, 0)) == 1500

    user.set(paths.BOUNDARY_RADIUS.path, 20)
    assert speed_at(user, (11, 0)) == 1650
    assert speed_at(user, (3.5, 0)) == 1500
    user.click(regions.delete)
    assert user.settle().results.scene.geometry.acquisition.speed_map is None


def test_region_is_dragged_stretched_and_deleted_in_steps_that_undo(launch):
    user = launch(DISC)
    canvas = user.tile(0).canvas
    user.drag_on(canvas, (0, 0), (2, 5))
    assert [speed_at(user, place) for place in ((2, 2), (0, -3), (6, 2))] == [1650, 1500, 1500]
    user.drag_on(canvas, (5, 2), (7, 2))
    assert speed_at(user, (6, 2)) == 1650
    user.drag_on(canvas, (2, 2), (-2, 2))
    assert [speed_at(user, place) for place in ((-6, 2), (6, 2))] == [1650, 1500]
    user.key(Key.Key_Delete)
    assert user.settings.setup.medium.regions == ()
    for _ in range(4):
        user.key(Key.Key_Z, CONTROL)
    assert user.settings == DISC


def test_regions_leave_the_profile_the_boundary_and_panning_alone(launch):
    user = launch(DISC)
    canvas = user.tile(0).canvas
    user.drag_on(canvas, (0, 0), (0, 0))
    assert user.top.comparison.regions.is_active
    user.drag_on(canvas, (2.7, -4.3), (2.7, 4))  # Where the profile crosses the outline.
    assert user.settings.display.profile[0][1] == pytest.approx(0.4, abs=0.02)
    user.drag_on(canvas, (10, 0), (9, 0))
    assert user.settings.setup.boundary.radius == pytest.approx(0.009, abs=1e-4)
    user.settle()
    user.drag_on(canvas, (0, -3), (2, -3))
    assert user.settings.display.zoom is not None
    assert user.settings.setup.medium == DISC.setup.medium


def test_built_in_map_becomes_own_once_it_is_changed_and_not_before(launch):
    user = launch(FAT)
    canvas = user.tile(0).canvas
    tissue, lens = user.top.comparison.regions.regions
    on_lens = user.on(canvas, 1e3 * lens.outline.curve().outline[0])
    QApplication.sendEvent(canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, on_lens, on_lens))
    assert user.settings == FAT
    user.pick(QApplication.activePopupWidget(), "Make it a free curve")
    medium = user.settings.setup.medium
    assert (medium.source, medium.regions[0]) == ("own", tissue)
    assert medium.regions[1].outline.curve().perimeter == pytest.approx(lens.outline.curve().perimeter, rel=0.01)


def trace(user, canvas, places):
    positions = [user.on(canvas, place) for place in places]
    QTest.mousePress(canvas.viewport(), LEFT, PLAIN, positions[0])
    for position in positions:
        user.move(canvas.viewport(), position, LEFT)
    QTest.mouseRelease(canvas.viewport(), LEFT, PLAIN, positions[-1])


def test_freehand_outline_follows_the_pointer_and_a_figure_of_eight_is_refused(launch):
    user = launch(ONE_TILE)
    canvas = user.tile(0).canvas
    angles = np.linspace(0, -6.8, 50)  # Clockwise, and on past its start.
    user.click(user.top.medium.regions.trace)
    trace(user, canvas, np.column_stack([6 * np.cos(angles), 3 * np.sin(2 * angles)]))
    assert "encloses no region" in refusals(user)
    assert user.settings == ONE_TILE

    user.click(user.top.medium.regions.trace)
    trace(user, canvas, np.column_stack([1 + 6 * np.cos(angles), 3 * np.sin(angles)]))
    (region,) = user.settings.setup.medium.regions
    x, y = 1e3 * region.outline.curve().outline.T
    np.testing.assert_allclose(np.hypot((x - 1) / 6, y / 3), 1, atol=0.04)
    user.key(Key.Key_Z, CONTROL)
    assert user.settings == ONE_TILE


def test_speed_map_has_its_own_scale_and_follows_the_settings_into_figures(launch, tmp_path):
    user = launch(DISC)
    user.tool_menu(user.top.comparison.add, "Speed map")
    user.set(paths.CONTRAST.path, 50)
    truth, reconstruction, speeds = user.pictures
    assert speeds.image[[11, 25], 16] == pytest.approx([1575, 1500])
    assert speeds.scale[:2] == (1500, 1580)
    assert reconstruction.scale == truth.scale
    Exporter(user.live.pipeline, user.settle().results).figure(tmp_path / "figure.svg")
    assert (tmp_path / "figure.svg").read_text().count(">1575 m/s<") == 2


def test_tiles_are_told_what_to_ignore_only_where_there_is_something(launch):
    user = launch(DISC.changed(paths.TILES.to((Tile(formula="series", data="dirichlet"),))))
    assert "“Assume water” is in this tile's menu" in user.pictures[1].problem
    assert user.control("tile.ignores_loss").isHidden()
    user.tile_menu(1, "Assume water")
    assert user.pictures[1].has_image
    assert user.control("tile.ignores_speeds").box.isChecked()

    user.tool_menu(user.top.comparison.add, "The same data with", "Straight rays")
    user.set(paths.ATTENUATION.path, 1)
    user.set("tile.ignores_loss", True)
    assert user.pictures[1].details.endswith("assumes water · loss undone")
    assert user.pictures[2].details.endswith("straight rays · loss left in")
    user.choose(user.top.medium.source, "Water")
    assert user.control("tile.ignores_speeds").isHidden()


def open_map(user, path, answer):
    answered = []

    def act(question):
        answer(question)
        answered.append(True)

    user.will_choose_file(path)
    user.will_see(QDialog, act)
    user.click(user.top.medium.open)
    user.settle()
    assert answered


def test_map_in_another_unit_is_asked_about_placed_and_kept(launch, tmp_path):
    values = np.full((20, 40), 1.5)
    values[:10, 20:] = 1.6  # The lower right quarter.
    np.save(tmp_path / "speeds.npy", values)
    user = launch(ONE_TILE)

    def answer(question):
        assert not question.use.isEnabled()
        user.choose(question.unit, "m/s")
        assert "at most 2 times" in question.outcome.text()
        assert not question.use.isEnabled()
        user.choose(question.unit, "mm/µs")
        user.type_in(question.box(paths.MAP_WIDTH.quantity), 12)
        user.click(question.use)

    open_map(user, tmp_path / "speeds.npy", answer)
    assert [speed_at(user, place) for place in ((5, -2), (5, 2), (7, -2))] == [1600, 1500, 1500]
    user.press("Flip")
    assert speed_at(user, (5, 2)) == 1600
    user.press("Transpose")
    assert [speed_at(user, place) for place in ((2, 5), (5, 2))] == [1600, 1500]
    save_project(tmp_path / "kept.neumann", user.settings)
    assert load_project(tmp_path / "kept.neumann") == user.settings


def test_picture_is_no_speed_until_its_shades_are_given_speeds(launch, tmp_path):
    np.save(tmp_path / "mask.npy", np.pad(np.ones((10, 10)), 10))
    user = launch(ONE_TILE)

    def answer(question):
        user.choose(question.unit, "Multiples")
        assert "greater than zero, but the map has 0 in row 1, column 1" in question.outcome.text()
        user.choose(question.unit, "Shades")
        user.type_in(question.box(paths.MAP_HIGHEST), 1450)
        user.click(question.use)

    open_map(user, tmp_path / "mask.npy", answer)
    assert [speed_at(user, place) for place in ((0, 0), (6, 0))] == [1450, 1500]
