"""Light and dark themes. Widgets take all their colours from the palette, so they follow a change."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import DIVERGING, GUIDE_COLOURS, colour_of_curve

Role = QPalette.ColorRole
MUTED, GOOD, WARNING, ACCENT = Role.PlaceholderText, Role.Link, Role.LinkVisited, Role.Highlight
THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}

# Drawn over images, so the same in both themes.
DETECTOR_COLOUR, GUIDE_COLOUR, REGION_COLOUR = (
    QColor(GUIDE_COLOURS[name]) for name in ("boundary", "profile", "region")
)
PICKED_COLOUR = QColor("#e83ea8")

_COLOURS = {  # Light, then dark.
    (Role.Window,): ("#f3f4f6", "#25282e"),
    (Role.Base,): ("#ffffff", "#1a1c20"),
    (Role.AlternateBase, Role.ToolTipBase): ("#e9f0fa", "#232d3c"),
    (Role.Button,): ("#f9fafb", "#343841"),
    (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText): ("#1c2128", "#e6e8ec"),
    (Role.HighlightedText, Role.BrightText): ("#ffffff", "#ffffff"),
    (Role.Mid, Role.Dark): ("#c5cad2", "#4b515c"),
    (Role.Light, Role.Midlight): ("#ffffff", "#3d424c"),
    (MUTED,): ("#5c6572", "#a0a7b3"),
    (GOOD,): ("#13753f", "#62cf92"),
    (WARNING,): ("#a84a00", "#f5b054"),
    (ACCENT, Role.Accent): ("#2470d0", "#3f8cea"),
}


def apply_theme(name: str) -> None:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = name == "dark" or (name != "light" and system_is_dark)
    palette = QPalette(QColor(_COLOURS[Role.Button,][dark]), QColor(_COLOURS[Role.Window,][dark]))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(("#9aa1ab", "#6f7683")[dark]))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    if dark:  # An empty check box would vanish in the window's colour.
        palette.setColor(Role.Base, palette.color(Role.Mid))
    QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]  # The stubs ask for bytes.


def colour(widget: QWidget, role: Role) -> QColor:
    return widget.palette().color(role)


def curve_colour(index: int | None) -> QColor:
    return QColor(colour_of_curve(index))


@cache
def colour_table(name: str) -> Array:
    """256 RGB colours."""
    stops = {"gray": ("#000000", "#ffffff"), "diverging": DIVERGING}.get(name)
    colours = pg.ColorMap(np.linspace(0, 1, len(stops)), stops) if stops else pg.colormap.get(name)
    return np.asarray(colours.getLookupTable(nPts=256, alpha=False))
