"""Light and dark themes. Widgets take all their colours from the palette, so they follow a change."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import DIVERGING, GUIDE_COLOURS, colour_of_curve

Role = QPalette.ColorRole
# Qt's palette has no roles for these, so they borrow roles that the window has little other use for.
MUTED = Role.PlaceholderText
GOOD = Role.Link
WARNING = Role.LinkVisited
ACCENT = Role.Highlight
THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}

# Drawn over images, so the same in both themes.
DETECTOR_COLOUR = QColor(GUIDE_COLOURS["boundary"])
GUIDE_COLOUR = QColor(GUIDE_COLOURS["profile"])
REGION_COLOUR = QColor(GUIDE_COLOURS["region"])
PICKED_COLOUR = QColor("#e83ea8")


class _Shades(NamedTuple):
    """One colour, as each theme has it."""

    light: str
    dark: str

    def for_theme(self, is_dark: bool) -> QColor:
        return QColor(self.dark if is_dark else self.light)


_WINDOW = _Shades("#f3f4f6", "#25282e")
_BUTTON = _Shades("#f9fafb", "#343841")
_DISABLED_TEXT = _Shades("#9aa1ab", "#6f7683")
_COLOURS = {
    (Role.Window,): _WINDOW,
    (Role.Base,): _Shades("#ffffff", "#1a1c20"),
    (Role.AlternateBase, Role.ToolTipBase): _Shades("#e9f0fa", "#232d3c"),
    (Role.Button,): _BUTTON,
    (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText): _Shades("#1c2128", "#e6e8ec"),
    (Role.HighlightedText, Role.BrightText): _Shades("#ffffff", "#ffffff"),
    (Role.Mid, Role.Dark): _Shades("#c5cad2", "#4b515c"),
    (Role.Light, Role.Midlight): _Shades("#ffffff", "#3d424c"),
    (MUTED,): _Shades("#5c6572", "#a0a7b3"),
    (GOOD,): _Shades("#13753f", "#62cf92"),
    (WARNING,): _Shades("#a84a00", "#f5b054"),
    (ACCENT, Role.Accent): _Shades("#2470d0", "#3f8cea"),
}


def _palette(is_dark: bool) -> QPalette:
    palette = QPalette(_BUTTON.for_theme(is_dark), _WINDOW.for_theme(is_dark))
    for roles, shades in _COLOURS.items():
        for role in roles:
            palette.setColor(role, shades.for_theme(is_dark))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, _DISABLED_TEXT.for_theme(is_dark))
    return palette


def apply_theme(name: str) -> None:
    """Give the whole application one of the `THEMES`."""
    if name in ("light", "dark"):
        is_dark = name == "dark"
    else:
        is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    palette = _palette(is_dark)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    if is_dark:  # An empty check box would vanish in the window's colour.
        palette.setColor(Role.Base, palette.color(Role.Mid))
    QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]  # The stubs ask for bytes.


def colour(widget: QWidget, role: Role) -> QColor:
    return widget.palette().color(role)


def tinted(widget: QWidget, role: Role, opacity: float) -> QColor:
    """A colour of the palette, made translucent."""
    tint = colour(widget, role)
    tint.setAlphaF(opacity)
    return tint


def curve_colour(index: int | None) -> QColor:
    return QColor(colour_of_curve(index))


@cache
def colour_table(name: str) -> Array:
    """The colour map of this name as bytes, indexed [256 levels, RGB]."""
    stops = {"gray": _Shades("#000000", "#ffffff"), "diverging": DIVERGING}.get(name)
    colours = pg.ColorMap(np.linspace(0, 1, len(stops)), stops) if stops else pg.colormap.get(name)
    return np.asarray(colours.getLookupTable(nPts=256, alpha=False))
