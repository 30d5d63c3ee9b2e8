"""The menus that add and change tiles."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

from PySide6.QtWidgets import QMenu

from neumann_gui._shared.quantities import Option
from neumann_gui.core.methods import all_methods
from neumann_gui.core.methods.description import OptionValue
from neumann_gui.core.methods.formulas import CORRECT, SCHEME
from neumann_gui.experiment.pipeline import can_work
from neumann_gui.experiment.settings import Tile, paths, with_fields
from neumann_gui.experiment.sources import source_of
from neumann_gui.experiment.tiles import PYTHON_FILE, data_choices, method_of, offered_options, with_options
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import add_action, tooltip

from ._own_tiles import OwnTiles

_SHOWS: dict[Literal["image", "error", "predicted"], str] = {
    "image": "The reconstruction",
    "error": "Its error",
    "predicted": "The predicted error K f",
}
_SPREADINGS = {None: "What the settings say", "cylindrical": "A 2D model", "spherical": "A slice of a real object"}
_USUAL_DECIBELS = 40


def _choices(menu: QMenu, title: str, names: Mapping[Any, str], value: object, choose: Callable[[Any], None]) -> None:
    submenu = menu.addMenu(title)
    for each, name in names.items():
        add_action(submenu, name.replace("&", "&&"), partial(choose, each), checked=each == value)


def fill_tile_menu(menu: QMenu, document: Document, index: int, own_tiles: OwnTiles) -> None:
    settings, tile = document.settings, document.settings.tiles[index]

    use = partial(document.replace_tile, index)

    def set_option(name: str, value: OptionValue) -> None:
        document.set_options(index, {name: value})

    titles = {name: method.title for name, method in all_methods().items()}
    _choices(menu, "Formula", titles, tile.formula, partial(document.set_formula, index))
    if kinds := data_choices(tile, settings):
        _choices(
            menu,
            "Data",
            {kind: kind.capitalize() for kind in kinds},
            tile.data,
            lambda kind: use(with_fields(tile, data=kind)),
        )
    source = source_of(tile.pinned or settings.setup)
    shows = {
        key: text
        for key, text in _SHOWS.items()
        if key in ("image", tile.shows) or can_work(with_fields(tile, shows=key), source)
    }
    _choices(menu, "Show", shows, tile.shows, lambda shows: use(with_fields(tile, shows=shows)))
    add_action(menu, "Envelope", partial(use, with_fields(tile, envelope=not tile.envelope)), checked=tile.envelope)
    decibels = 0 if tile.decibels else _USUAL_DECIBELS
    add_action(menu, "In decibels", partial(use, with_fields(tile, decibels=decibels)), checked=bool(tile.decibels))
    if method_of(tile).needs != ():
        _choices(
            menu,
            "Take the data for",
            _SPREADINGS,
            tile.spreading,
            lambda spreading: use(with_fields(tile, spreading=spreading)),
        )
    values = {option.name: tile.options.get(option.name, option.default) for option in method_of(tile).options}
    for option in offered_options(tile, settings):
        setting, value = option.setting, values[option.name]
        if isinstance(setting, Option) and setting.names:
            _choices(menu, setting.label, setting.names, value, partial(set_option, option.name))
        elif isinstance(setting, Option):
            add_action(menu, setting.label, partial(set_option, option.name, not value), checked=bool(value))
    if values and method_of(tile).needs != ():
        add_action(menu, "Give all tiles these options", partial(document.share_options, values))
    if tile.formula == PYTHON_FILE:
        add_action(menu, "Choose the Python file…", partial(own_tiles.choose_python_file, index))
    menu.addSeparator()
    if tile.pinned:
        add_action(menu, "Go back to its settings", partial(document.edit, paths.SETUP.to(tile.pinned)))
    else:
        add_action(menu, "Pin a copy", partial(document.pin_tile, index))
    add_action(menu, "Remove", partial(document.remove_tile, index)).setEnabled(len(settings.tiles) > 1)


def fill_add_menu(menu: QMenu, document: Document, own_tiles: OwnTiles) -> None:
    """Offers what can work with the present data."""
    model, source = document.tile, source_of(document.settings.setup)
    scheme = {SCHEME.name: model.options.get(SCHEME.name, SCHEME.default)}

    def offer(parent: QMenu, text: str, tip: str, tile: Tile) -> None:
        add_action(parent, text.replace("&", "&&"), partial(document.add_tile, tile)).setToolTip(tooltip(tip))

    for name, method in all_methods().items():
        kinds = sorted(source.choices if method.needs is None else (), key=lambda kind: kind != method.made_for)
        tiles = [with_options(Tile(formula=name, data=kind), scheme) for kind in kinds or [Tile().data]]
        tiles = [tile for tile in tiles if can_work(tile, source)]
        submenu = menu.addMenu(method.title.replace("&", "&&")) if kinds and tiles else None
        for tile in tiles:
            offer(submenu or menu, f"on {tile.data.capitalize()} data" if kinds else method.title, method.summary, tile)
    menu.addSeparator()
    add_action(menu, "From a Python file…", own_tiles.choose_python_file).setToolTip(
        tooltip("Your own method: a file with one function, (data, grid) → image.")
    )
    add_action(menu, "From an image…", own_tiles.choose_image).setToolTip(
        tooltip("A result made elsewhere, to measure and compare here.")
    )
    if not source.has_truth:
        return
    menu.addSeparator()
    error = with_fields(model, shows="error", pinned=None)
    if can_work(error, source):
        offer(menu, "Error of the selected tile", "The true image minus the reconstruction.", error)
    if method_of(model).error_sign:
        plain = with_options(error, {CORRECT.name: False})
    else:
        plain = with_options(Tile(formula="neumann", data="neumann"), scheme)
    predicted = with_fields(plain, shows="predicted")
    if can_work(predicted, source):
        offer(menu, "Predicted error K f", "The error that the boundary's shape causes.", predicted)
