"""A window that holds still, short captions that hide no warning, and the table of all metrics."""

import csv

import pytest
from driver import CONTROL, Key, pixels, wait_until
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QApplication, QComboBox, QWidget
from small import SMALL, with_recording

from neumann_gui.experiment.projects import preset
from neumann_gui.experiment.settings import Tile, paths
from neumann_gui.gui.panels import Fold
from neumann_gui.gui.widgets import Slider, Tool

# Each is made on top of those before it.
WALK = (
    {"setup.detectors.span": 3.0},
    {"setup.noise.level": 0.3},
    {"setup.detectors.duration": 1.1},
    {"setup.detectors.count": 24},
    {"display.show_region": True},
    {"display.show_edges": True},
    {"display.difference": -1},
    {"display.difference": 1},
    {"setup.processing.nonnegative": True},
    {"setup.medium.loss.decibels": 100},
    {"setup.view.automatic": False, "setup.view.width": 0.008},
    {"display.show_profile": False, "display.show_agreement": True},
)


def boxes(user, widgets):
    for _ in range(2):
        QApplication.processEvents()
    return [(widget.isVisible(), QRect(widget.mapTo(user.top, QPoint()), widget.size())) for widget in widgets]


def tools_in_sight(user):
    return [tool for tool in user.top.comparison.toolbar.findChildren(Tool) if tool.isVisible()]


def resize(user, *size):
    user.top.resize(*size)
    for _ in range(3):
        QApplication.processEvents()


def test_nothing_shifts_when_settings_change(launch):
    user = launch(SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 100}))
    resize(user, 1100, 620)
    comparison = user.top.comparison
    widgets = [*tools_in_sight(user), comparison.splitter.handle(1), user.top.side.viewport()]
    widgets += [tile.canvas for tile in comparison.grid.tiles]
    widgets += [user.top.detectors.shape, user.control("setup.detectors.count").box]
    before = boxes(user, widgets)
    captions = set()
    for changes in WALK:
        user.document.replace(user.settings.changed_by_name(changes), is_saved=True)
        for wait in (user.settle, user.checked):
            wait()
            assert boxes(user, widgets) == before, changes
        captions.add(tuple(user.pictures[1].whole_caption))
    assert len(captions) > len(WALK) / 2


def test_tools_keep_their_height_places_and_names_for_a_recording_and_an_enlarged_tile(user):
    toolbar = user.top.comparison.toolbar
    assert toolbar.parent() is user.top.tabs
    assert toolbar.height() >= toolbar.sizeHint().height()
    resize(user, 960, 540)
    tools = tools_in_sight(user)
    before = boxes(user, tools)
    assert user.top.width() == 960
    assert all(tool.width() >= tool.minimumSizeHint().width() for tool in tools)
    user.key(Key.Key_L, CONTROL)
    assert boxes(user, tools) == before
    user.press("Show all tiles")
    assert user.top.comparison.grid.enlarged is None
    user.document.replace(with_recording(), is_saved=True)
    user.settle()
    assert boxes(user, tools) == before
    comparison = user.top.comparison
    assert (comparison.draw.isEnabled(), comparison.show_agreement.isVisible()) == (False, True)


def test_a_zoom_offers_its_way_back_and_moves_nothing(user):
    widgets = [user.top.tabs, user.top.statusBar()]
    before = boxes(user, widgets)
    user.scroll(user.tile(1).canvas, 2)
    assert boxes(user, widgets) == before
    user.press("Reset the zoom")
    assert user.settings.display.zoom is None
    assert not any(button.isVisible() for button in user.top.statusBar().findChildren(QAbstractButton))


def test_the_first_screen_stays_calm(launch):
    user = launch(preset("experiment").changed(paths.GRID_SIZE.to(33)))
    widgets = user.top.findChildren(QWidget)
    kinds = QAbstractButton | QComboBox | QAbstractSpinBox | Slider
    controls = [widget for widget in widgets if isinstance(widget, kinds) and not widget.visibleRegion().isEmpty()]
    # Only the selected tile draws its menu button.
    undrawn = [tile.menu_button for tile in user.top.comparison.grid.tiles if not tile.is_selected]
    assert len(set(controls) - set(undrawn)) <= 37
    assert all(control.isEnabled() for control in controls)


@pytest.mark.parametrize("count", [3, 4])
def test_tiles_fill_the_room_without_a_hole(launch, count):
    user = launch(SMALL.changed_by_name({"tiles": (Tile(),) * count, "display.show_profile": False}))
    grid = user.top.comparison.grid
    assert sum(tile.width() * tile.height() for tile in grid.tiles) > 0.8 * grid.width() * grid.height()


def test_what_a_tile_assumes_moves_onto_the_image_where_the_caption_is_short(launch):
    changes = {"setup.medium.source": "fat", "setup.medium.loss.decibels": 100}
    user = launch(
        SMALL.changed_by_name(
            {**changes, "setup.view.size": 33, "tiles": (Tile(ignores_speeds=True, ignores_loss=True),) * 3}
        )
    )
    tile = user.tile(1)
    assert tile.picture.line.startswith("assumes water · loss left in")
    assert tile.canvas.reservations == []
    resize(user, 960, 540)
    assert tile.canvas.reservations == ["loss left in"]
    assert tile.picture.verdict in tile.accessibleName()


def test_scale_bar_stands_out_on_a_white_image(launch):
    changes = {"display.colours": "gray", "display.limits": (0.0, 1e-9), "display.zoom": ((-0.1, 0.1), (0.1, 0.3))}
    shown = pixels(launch(SMALL.changed_by_name(changes)).tile(0).canvas)
    assert shown[-40, 9] > 240
    assert shown[-7, 9] - shown[-4, 9] > 120


def test_table_follows_the_settings_and_copies_the_numbers_of_the_csv(user, tmp_path):
    user.key(Key.Key_T, CONTROL)
    dialog = user.top.comparison.table
    user.set("setup.noise.level", 20)
    _truth, *pictures = user.checked()
    assert dialog.table.horizontalHeaderItem(1).text() == "L2 error"
    assert [dialog.table.item(row, 1).text() for row in range(3)] == [picture.merit.number for picture in pictures]
    user.press("Copy", dialog)
    copied = list(csv.DictReader(QApplication.clipboard().text().splitlines(), delimiter="\t"))

    path = tmp_path / "metrics.csv"
    user.will_choose_file(path)
    user.menu("File", "Export", "Metrics")
    wait_until(path.exists)
    with path.open(encoding="utf-8") as stream:
        exported = list(csv.DictReader(stream))
    assert copied == [{name: row[name] for name in copied[0]} for row in exported]
    assert float(copied[0]["relative_l2"]) == pictures[0].metrics.relative_l2


def test_arc_is_in_sight_and_times_show_microseconds(user):
    assert user.control("setup.detectors.span").isVisible()
    user.set("setup.detectors.duration", 3)
    # Three radii of 10 mm at 1500 m/s.
    assert float(user.top.detectors.duration.text().removesuffix(" µs")) == pytest.approx(20, abs=0.2)


def test_more_goes_with_its_section(user):
    more = user.top.findChild(Fold, "fold Detectors more")
    user.click(more)
    assert user.control("setup.detectors.step").isVisible()
    user.click(user.top.findChild(Fold, "fold Detectors"))
    assert not more.isVisible()
