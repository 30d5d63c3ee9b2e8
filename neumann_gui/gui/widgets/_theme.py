"""Light and dark themes. Our widgets take their colours from the palette, and Qt's also from `resources/theme.qss`."""

from functools import cache
from string import Template
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.resources import resource
from neumann_gui.report.drawing import DIVERGING, GUIDE_COLOURS, colour_of_curve

Role = QPalette.ColorRole
# Qt's palette has no roles for these, so they borrow roles that the window has little other use for.
MUTED = Role.PlaceholderText
GOOD = Role.Link
WARNING = Role.LinkVisited
ACCENT = Role.Highlight
# The faint lines round pictures and between sections.
RULE = Role.Midlight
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


_WINDOW = _Shades("#f4f5f7", "#20232a")
_BASE = _Shades("#ffffff", "#16181d")
_BUTTON = _Shades("#fbfbfc", "#30353f")
_TEXT = _Shades("#1c2128", "#e6e8ec")
_MUTED_TEXT = _Shades("#5c6572", "#a0a7b3")
_DISABLED_TEXT = _Shades("#a3aab4", "#656c79")
_ACCENT = _Shades("#1f66c4", "#62a5f5")
_TINT = _Shades("#e6eefa", "#222e40")
_EDGE = _Shades("#c5cad2", "#4b515c")
_RULE = _Shades("#dadde3", "#343944")
_COLOURS = {
    (Role.Window,): _WINDOW,
    (Role.Base, Role.ToolTipBase): _BASE,
    (Role.AlternateBase,): _TINT,
    (Role.Button,): _BUTTON,
    (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText): _TEXT,
    (Role.HighlightedText,): _Shades("#ffffff", "#10141a"),
    (Role.BrightText,): _Shades("#ffffff", "#ffffff"),
    (Role.Mid, Role.Dark): _EDGE,
    (Role.Light,): _Shades("#ffffff", "#3d424c"),
    (RULE,): _RULE,
    (MUTED,): _MUTED_TEXT,
    (GOOD,): _Shades("#13753f", "#62cf92"),
    (WARNING,): _Shades("#a84a00", "#f5b054"),
    (ACCENT, Role.Accent): _ACCENT,
}
# By their names in the style sheet.
_SHEET_COLOURS = {
    "window": _WINDOW,
    "base": _BASE,
    "button": _BUTTON,
    "field": _Shades("#ffffff", "#2a2e37"),
    "text": _TEXT,
    "muted": _MUTED_TEXT,
    "disabled": _DISABLED_TEXT,
    "accent": _ACCENT,
    # An accent that is dark enough to carry white text.
    "strong": _Shades("#1f66c4", "#2f72cc"),
    "tint": _TINT,
    "hover": _Shades("#e5e8ec", "#353a45"),
    "edge": _EDGE,
    "rule": _RULE,
}


def _palette(is_dark: bool) -> QPalette:
    palette = QPalette(_BUTTON.for_theme(is_dark), _WINDOW.for_theme(is_dark))
    for roles, shades in _COLOURS.items():
        for role in roles:
            palette.setColor(role, shades.for_theme(is_dark))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, _DISABLED_TEXT.for_theme(is_dark))
    return palette


def _style_sheet(is_dark: bool) -> str:
    colours = {name: shades.for_theme(is_dark).name() for name, shades in _SHEET_COLOURS.items()}
    sheet = Template(resource("theme.qss").read_text(encoding="utf-8"))
    return sheet.substitute(colours, icons=resource("icons").as_posix())


def _is_dark(name: str) -> bool:
    if name in ("light", "dark"):
        return name == "dark"
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def _set_style_sheet(sheet: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if sheet != application.styleSheet():
        application.setStyleSheet(sheet)


def prepare_theme(name: str) -> None:
    """Set a theme's colours without its style sheet, for a window that is about to be built.

    Under a style sheet, Qt styles a widget again each time that it gets a parent, which doubles the time of building.
    """
    _set_style_sheet("")
    # Without this, a style sheet keeps widgets from inheriting fonts and colours.
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(_palette(_is_dark(name)))


def apply_theme(name: str) -> None:
    """Give the whole application one of the `THEMES`. `prepare_theme` must have run once before."""
    QApplication.setPalette(_palette(_is_dark(name)))
    _set_style_sheet(_style_sheet(_is_dark(name)))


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
