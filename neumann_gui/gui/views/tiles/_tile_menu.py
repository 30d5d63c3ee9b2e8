"""The menus that add and change tiles."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu

from neumann_gui.experiment.pipeline import is_correctable
from neumann_gui.experiment.settings import KINDS, Tile
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import add_action, tooltip
from neumann_gui.report.pictures import KIND_TITLES, METHODS, SCHEME_TITLES

_SHOWS = {"image": "The reconstruction", "error": "Its error", "predicted": "The predicted error K f"}
_NATURAL_DATA = {"neumann": "neumann", "ubp": "dirichlet"}


def fill_tile_menu(menu: QMenu, document: Document, index: int) -> None:
    tile = document.settings.tiles[index]

    def choices(title: str, field: str, names: Mapping[Any, str]) -> None:
        submenu = menu.addMenu(title)
        for value, name in names.items():
            add_action(
                submenu,
                name,
                partial(document.edit_tile, index, {field: value}),
                checked=tile.at(field) == value,
            )

    choices("Formula", "formula", {name: method.title for name, method in METHODS.items()})
    if tile.formula != "mean" and not (tile.pinned or document.settings.setup).recording:
        choices("Data", "data", KIND_TITLES)
    choices("Scheme", "scheme", SCHEME_TITLES)
    choices("Show", "shows", _SHOWS)
    if is_correctable(tile):
        add_action(
            menu,
            "Correct with K",
            partial(document.edit_tile, index, {"correct": not tile.correct}),
            checked=tile.correct,
        )
    menu.addSeparator()
    if tile.pinned:
        add_action(menu, "Go back to its settings", partial(document.edit, {"setup": tile.pinned}))
    else:
        add_action(menu, "Pin a copy", partial(document.pin_tile, index))
    add_action(menu, "Remove", partial(document.remove_tile, index)).setEnabled(len(document.settings.tiles) > 1)


def fill_add_menu(menu: QMenu, document: Document) -> None:
    settings = document.settings
    model = settings.tiles[document.selected_tile]

    def offer(parent: QMenu, text: str, tip: str, **fields: Any) -> None:
        tile = Tile(scheme=model.scheme, **fields)
        add_action(parent, text, partial(document.add_tile, tile)).setToolTip(tooltip(tip))

    for name, method in METHODS.items():
        if name == "mean" or settings.setup.recording:
            offer(menu, method.title, method.exact_when, formula=name)
            continue
        submenu = menu.addMenu(method.title)
        for kind in sorted(KINDS, key=lambda kind: kind != _NATURAL_DATA.get(name, "mixed")):
            if (name, kind) != ("mixed", "dirichlet"):
                offer(submenu, f"on {KIND_TITLES[kind]} data", method.exact_when, formula=name, data=kind)
    menu.addSeparator()
    same = {"formula": model.formula, "data": model.data}
    offer(
        menu,
        "Error of the selected tile",
        "The true image minus the reconstruction.",
        **same,
        correct=model.correct,
        shows="error",
    )
    if model.formula not in _NATURAL_DATA:
        same = {"formula": "neumann", "data": "neumann"}
    offer(menu, "Predicted error K f", "The error that the boundary's shape causes.", **same, shows="predicted")
