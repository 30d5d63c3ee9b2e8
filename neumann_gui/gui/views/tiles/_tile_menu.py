"""The menus that add and change tiles."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

from PySide6.QtWidgets import QMenu, QWidget

from neumann_gui._shared.quantities import Option
from neumann_gui.core.methods import all_methods
from neumann_gui.core.methods.description import Method, OptionValue
from neumann_gui.core.methods.formulas import CORRECT, SCHEME
from neumann_gui.experiment.pipeline import can_work
from neumann_gui.experiment.settings import Tile, paths, with_fields
from neumann_gui.experiment.sources import Source, has_speeds, source_of
from neumann_gui.experiment.studies import comparisons_with
from neumann_gui.experiment.tiles import (
    PYTHON_FILE,
    SpeedMapImage,
    data_choices,
    is_speed_map,
    method_of,
    offered_options,
    offered_simplifications,
    with_options,
)
from neumann_gui.gui.prompts import ask_for_text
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


def literal(text: str) -> str:
    """Escapes a text for a menu, where a single ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def _add_choices(
    menu: QMenu, title: str, names: Mapping[Any, str], chosen: object, choose: Callable[[Any], None]
) -> None:
    """Adds a submenu with an entry for each value in `names`, of which `chosen` is ticked."""
    submenu = menu.addMenu(title)
    for value, name in names.items():
        add_action(submenu, literal(name), partial(choose, value), checked=value == chosen)


def _add_with_tip(menu: QMenu, text: str, tip: str, act: Callable[[], object]) -> None:
    action = add_action(menu, literal(text), act)
    action.setToolTip(tooltip(tip))


def _uses_data(tile: Tile) -> bool:
    return method_of(tile).needs != ()


def fill_tile_menu(menu: QMenu, document: Document, index: int, own_tiles: OwnTiles) -> None:
    """Fills the menu that changes, pins or removes the tile at `index`."""
    tile = document.settings.tiles[index]
    _add_formula_and_data(menu, document, index)
    if not is_speed_map(tile):
        _add_display_choices(menu, document, index)
    if _uses_data(tile):
        _add_choices(
            menu,
            "Take the data for",
            _SPREADINGS,
            tile.spreading,
            lambda spreading: document.replace_tile(index, with_fields(tile, spreading=spreading)),
        )
    for simplification in offered_simplifications(tile, document.settings):
        is_made = simplification.is_made_by(tile)
        switch = partial(document.replace_tile, index, simplification.switched(tile, not is_made))
        add_action(menu, simplification.description.label, switch, checked=is_made)
    _add_options(menu, document, index)
    if tile.formula == PYTHON_FILE:
        add_action(menu, "Choose the Python file…", partial(own_tiles.choose_python_file, index))
    menu.addSeparator()
    add_action(menu, "Rename…", partial(rename_tile, menu.parentWidget() or menu, document, index))
    if tile.pinned:
        add_action(menu, "Go back to its settings", partial(document.edit, paths.SETUP.to(tile.pinned)))
    else:
        add_action(menu, "Pin a copy", partial(document.pin_tile, index))
    remove = add_action(menu, "Remove", partial(document.remove_tile, index))
    remove.setEnabled(len(document.settings.tiles) > 1)


def rename_tile(parent: QWidget, document: Document, index: int) -> None:
    question = "Its name in captions, legends and exports (empty for its method's):"
    name = ask_for_text(parent, "Rename the tile", question, document.settings.tiles[index].name)
    if name is not None:
        document.replace_tile(index, with_fields(document.settings.tiles[index], name=name))


def _add_formula_and_data(menu: QMenu, document: Document, index: int) -> None:
    tile = document.settings.tiles[index]
    replace_by = partial(document.replace_tile, index)
    titles = {name: method.title for name, method in all_methods().items()}
    _add_choices(menu, "Formula", titles, tile.formula, partial(document.set_formula, index))
    kinds = {kind: kind.capitalize() for kind in data_choices(tile, document.settings)}
    if kinds:
        _add_choices(menu, "Data", kinds, tile.data, lambda kind: replace_by(with_fields(tile, data=kind)))


def _add_display_choices(menu: QMenu, document: Document, index: int) -> None:
    tile = document.settings.tiles[index]
    replace_by = partial(document.replace_tile, index)
    source = source_of(tile.pinned or document.settings.setup)
    offered = {}
    for shows, text in _SHOWS.items():
        if shows in ("image", tile.shows) or can_work(with_fields(tile, shows=shows), source):
            offered[shows] = text
    _add_choices(menu, "Show", offered, tile.shows, lambda shows: replace_by(with_fields(tile, shows=shows)))
    envelope_toggled = with_fields(tile, envelope=not tile.envelope)
    add_action(menu, "Envelope", partial(replace_by, envelope_toggled), checked=tile.envelope)
    decibels_toggled = with_fields(tile, decibels=0 if tile.decibels else _USUAL_DECIBELS)
    add_action(menu, "In decibels", partial(replace_by, decibels_toggled), checked=bool(tile.decibels))


def _add_options(menu: QMenu, document: Document, index: int) -> None:
    """Adds the method's switches and lists. Its numbers are set in the panel."""
    tile = document.settings.tiles[index]

    def set_option(name: str, value: OptionValue) -> None:
        document.set_options(index, {name: value})

    values = {option.name: tile.options.get(option.name, option.default) for option in method_of(tile).options}
    for option in offered_options(tile, document.settings):
        description = option.setting
        if not isinstance(description, Option):
            continue
        value = values[option.name]
        if description.names:
            _add_choices(menu, description.label, description.names, value, partial(set_option, option.name))
        else:
            add_action(menu, description.label, partial(set_option, option.name, not value), checked=bool(value))
    if values and _uses_data(tile):
        add_action(menu, "Give all tiles these options", partial(document.share_options, values))


def fill_add_menu(menu: QMenu, document: Document, own_tiles: OwnTiles) -> None:
    """Fills the menu of new tiles with those that can work on the present data."""
    _offer_comparisons(menu, document)
    for name, method in all_methods().items():
        _offer_method(menu, document, name, method)
    menu.addSeparator()
    _add_with_tip(
        menu,
        "From a Python file…",
        "Your own method: a file with one function, (data, grid) → image.",
        own_tiles.choose_python_file,
    )
    _add_with_tip(
        menu, "From an image…", "A result made elsewhere, to measure and compare here.", own_tiles.choose_image
    )
    if source_of(document.settings.setup).has_truth:
        menu.addSeparator()
        _offer_errors(menu, document)


def _offer_comparisons(menu: QMenu, document: Document) -> None:
    """Adds what shows the medium and the detectors at work, if there are any."""
    setup = document.settings.setup
    if has_speeds(setup):
        add_map = partial(document.add_tile, Tile(formula=SpeedMapImage.name))
        _add_with_tip(menu, SpeedMapImage.title, SpeedMapImage.summary, add_map)
    if comparisons := comparisons_with(document.tile, setup):
        submenu = menu.addMenu("The same data with")
        submenu.setToolTipsVisible(True)
        for comparison in comparisons:
            _add_with_tip(submenu, comparison.title, comparison.summary, partial(document.add_tile, comparison.tile))
    menu.addSeparator()


def _workable(tile: Tile, source: Source) -> Tile | None:
    """The tile, assuming water if it could not work otherwise. None if it cannot work at all."""
    for candidate in (tile, with_fields(tile, ignores_speeds=True)):
        if can_work(candidate, source):
            return candidate
    return None


def _with_scheme_of(selected: Tile, new: Tile) -> Tile:
    """The new tile with the selected one's scheme, so that the two compare fairly."""
    return with_options(new, {SCHEME.name: selected.options.get(SCHEME.name, SCHEME.default)})


def _offer_method(menu: QMenu, document: Document, name: str, method: Method) -> None:
    """Adds one entry for the method, or a submenu if there are kinds of data to choose from."""
    source = source_of(document.settings.setup)
    takes_any_data = method.needs is None
    if not takes_any_data or not source.choices:
        if tile := _workable(_with_scheme_of(document.tile, Tile(formula=name)), source):
            _add_with_tip(menu, method.title, method.summary, partial(document.add_tile, tile))
        return
    # The kind that the method is made for comes first.
    kinds = sorted(source.choices, key=lambda kind: kind != method.made_for)
    tiles = [_workable(_with_scheme_of(document.tile, Tile(formula=name, data=kind)), source) for kind in kinds]
    workable = [tile for tile in tiles if tile is not None]
    if not workable:
        return
    submenu = menu.addMenu(literal(method.title))
    for tile in workable:
        _add_with_tip(submenu, f"on {tile.data.capitalize()} data", method.summary, partial(document.add_tile, tile))


def _offer_errors(menu: QMenu, document: Document) -> None:
    """Adds entries for the selected tile's error, and for the error that theory predicts."""
    selected = document.tile
    source = source_of(document.settings.setup)
    error = with_fields(selected, shows="error", pinned=None, name="")
    if can_work(error, source):
        tip = "The true image minus the reconstruction."
        _add_with_tip(menu, "Error of the selected tile", tip, partial(document.add_tile, error))
    if method_of(selected).error_sign:
        uncorrected = with_options(error, {CORRECT.name: False})
    else:  # The selected method predicts no error, so the Neumann formula stands in.
        uncorrected = _with_scheme_of(selected, Tile(formula="neumann", data="neumann"))
    predicted = with_fields(uncorrected, shows="predicted")
    if can_work(predicted, source):
        tip = "The error that the boundary's shape causes."
        _add_with_tip(menu, "Predicted error K f", tip, partial(document.add_tile, predicted))
