"""Setting up a medium in the window: the section, its regions on the phantom, and maps from files."""

import numpy as np
import pytest
from PySide6.QtWidgets import QDialog
from small import SMALL

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Tile, paths

ONE_TILE = SMALL.changed_by_name(
    {"setup.view.size": 49, "setup.detectors.count": 120, "tiles": (Tile(formula="ubp", data="dirichlet"),)}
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
    assert not power.isVisible()

    user.choose(section.source, "Tissue with fat")
    assert speed_at(user, (-3, -3)) == 1590
    user.set(paths.CONTRAST.path, 50)
    assert speed_at(user, (-3, -3)) == 1545
    user.set(paths.ATTENUATION.path, 1.5)
    assert user.settle().results.scene.geometry.acquisition.attenuation.decibels == 150
    assert power.isVisible()

    before = user.settings
    user.set(paths.CONTRAST.path, 1000)
    assert "from 900 to 2400 m/s" in refusals(user)
    user.set("region.speed", 0)
    assert "Speed in the region must lie between" in refusals(user)
    assert user.settings == before


def test_regions_are_edited_by_keyboard_and_stay_with_the_phantom(launch):
    user = launch(ONE_TILE)
    regions = user.top.medium.regions
    user.click(regions.adders["circle"])
    for name, value in {"x": 4, "radius": 2, "speed": 1650}.items():
        user.set(f"region.{name}", value)
    assert speed_at(user, (5.5, 0)) == 1650
    assert speed_at(user, (0, 0)) == 1500

    user.set(paths.BOUNDARY_RADIUS.path, 20)
    assert speed_at(user, (11, 0)) == 1650
    assert speed_at(user, (3.5, 0)) == 1500
    user.click(regions.delete)
    assert user.settle().results.scene.geometry.acquisition.speed_map is None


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
