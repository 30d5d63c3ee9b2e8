"""The menu bar, with all shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from neumann_gui import __version__
from neumann_gui.experiment.projects import preset_titles
from neumann_gui.experiment.settings import Setting, paths
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import THEMES, add_action, refill_on_opening, tooltip

from ._workspace import Workspace

Key = QKeySequence.StandardKey

_ABOUT = f"""<h3>neumann-gui {__version__}</h3>
<p>Simulates and inverts Dirichlet, Neumann and mixed traces of the wave equation, for 2D photoacoustic tomography.</p>
<p>The formulas are those of Florian Dreier and Markus Haltmeier, <i>Explicit inversion formulas for the
two-dimensional wave equation from Neumann traces</i>,
<a href="https://arxiv.org/abs/1905.03460">arXiv:1905.03460</a>. Please cite that paper when you use them.</p>"""

_MOUSE = {
    "Click a tile": "select it; its formula is then in the Formulas panel",
    "Double-click a tile": "enlarge it, and back",
    "Right-click a tile": "change, pin or remove it",
    "Scroll, drag": "zoom and pan all tiles together",
    "Drag a handle on the phantom": "reshape the boundary; drag its line to move it",
    "Right-click a curve": "add or remove a control point",
    "Drag the blue line or the green box": "move the profile or the region; its handles reshape it",
    "Click an orange trace": "leave that detector out, or put it back",
    "Drop a file": "open a picture, a recording or a project",
    "Esc": "cancel, or leave a tool or the presentation",
    "Space": "play or pause the wave, or a recording's frames",
}


def build_menus(window: Workspace, present: Callable[[], None]) -> None:
    bar = window.menuBar()
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&View", partial(_view, present=present)),
        ("&Tools", _tools),
        ("&Presets", _presets),
        ("&Help", _help),
    ):
        menu = bar.addMenu(title)
        fill(menu, window)
        # Shortcuts must work while the presentation hides the menu bar.
        window.addActions([action for action in menu.actions() if not action.shortcut().isEmpty()])


def _enable_when(action: QAction, window: Workspace, condition: Callable[[], object]) -> None:
    def refresh() -> None:
        action.setEnabled(bool(condition()))

    for signal in (window.document.changed, window.document.drag_ended, window.tabs.currentChanged):
        signal.connect(refresh)
    refresh()


def _file(menu: QMenu, window: Workspace) -> None:
    project, exports = window.project, window.exports
    add_action(menu, "&New", project.new, Key.New)
    add_action(menu, "&Open…", project.choose_and_open, Key.Open)
    refill_on_opening(menu.addMenu("Open &recent"), partial(_recent, window=window))
    add_action(menu, "Open a &phantom…", project.choose_phantom, "Ctrl+Shift+O")
    add_action(menu, "&Import a recording…", project.choose_recording, "Ctrl+I")
    add_action(menu, "Import a &folder of tables…", project.choose_folder)
    for text, act in (
        ("&Keep the scanner as…", project.keep_scanner),
        ("Reconstruct a&ll…", exports.reconstruct_all),
        ("&Close the recording", project.new),
    ):
        _enable_when(add_action(menu, text, act), window, lambda: window.document.settings.setup.recording)
    menu.addSeparator()
    add_action(menu, "&Save", project.save, Key.Save)
    add_action(menu, "Save &as…", project.save_as, "Ctrl+Shift+S")
    export = menu.addMenu("&Export")
    add_action(export, "&Figure (PNG, PDF, SVG)…", exports.figure, "Ctrl+E")
    add_action(export, "&Print figure, with a preview…", exports.figure_for_print, "Ctrl+Shift+E")
    add_action(export, "&Arrays (NPZ, MAT, TIFF)…", exports.arrays)
    add_action(export, "&Metrics (CSV)…", exports.metrics)
    add_action(export, "&Traces of the selected tile (IPASC)…", exports.traces)
    add_action(export, "&Wave animation (GIF)…", partial(exports.animation, True))
    add_action(export, "&Back-projection animation (GIF)…", partial(exports.animation, False))
    menu.addSeparator()
    add_action(menu, "&Quit", window.close, "Ctrl+Q")


def _recent(menu: QMenu, window: Workspace) -> None:
    paths = window.preferences.recent_files()
    for path in paths:
        add_action(menu, path.name.replace("&", "&&"), partial(window.project.open, path)).setToolTip(
            tooltip(str(path))
        )
    if not paths:
        menu.addAction("No recent files").setEnabled(False)


def _edit(menu: QMenu, window: Workspace) -> None:
    document, comparison = window.document, window.comparison
    _enable_when(add_action(menu, "&Undo", document.undo, Key.Undo), window, lambda: document.can_undo)
    redo = add_action(menu, "&Redo", document.redo)
    keys = [*QKeySequence.keyBindings(Key.Redo), QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")]
    redo.setShortcuts(list({key.toString(): key for key in keys}.values()))
    _enable_when(redo, window, lambda: document.can_redo)
    menu.addSeparator()
    add_action(menu, "&Copy the figure", window.exports.copy_figure, Key.Copy)
    add_action(menu, "Copy as Python &script", window.exports.copy_script, "Ctrl+Shift+C")
    menu.addSeparator()
    add_action(menu, "Select the &next tile", partial(comparison.select_next, 1), "Ctrl+]")
    add_action(menu, "Select the pre&vious tile", partial(comparison.select_next, -1), "Ctrl+[")
    for text, act, key in (
        ("&Pin the selected tile", comparison.pin_selected, "Ctrl+P"),
        ("&Delete the selected tile or shape", comparison.delete_selected, "Del"),
        ("Dra&w on the phantom", comparison.draw.click, "Ctrl+D"),
    ):
        action = add_action(menu, text, act, key)
        _enable_when(action, window, lambda: window.tabs.currentWidget() is comparison)
        if key == "Del":  # A Mac's only delete key is this one.
            action.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])


def _view(menu: QMenu, window: Workspace, present: Callable[[], None]) -> None:
    comparison = window.comparison
    for index in range(window.tabs.count()):
        add_action(
            menu,
            f"&{window.tabs.tabText(index)}",
            partial(window.tabs.setCurrentIndex, index),
            f"Ctrl+{index + 1}",
        )
    menu.addSeparator()
    add_action(menu, "&Enlarge the selected tile", comparison.enlarge_selected, "Ctrl+L")
    zoom_in = add_action(menu, "Zoom &in", partial(comparison.grid.zoom_by, 1.5))
    zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
    add_action(menu, "Zoom &out", partial(comparison.grid.zoom_by, 1 / 1.5), "Ctrl+-")
    add_action(menu, "Reset the &zoom", comparison.reset_zoom, "Ctrl+0")
    menu.addSeparator()
    add_action(menu, "Show or hide the &controls", lambda: window.side.setVisible(window.side.isHidden()), "F9")
    themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
    for name, title in THEMES.items():
        group.addAction(add_action(themes, title, partial(window.set_theme, name), checked=name == window.theme))
    add_action(menu, "&Presentation", present).setShortcuts([QKeySequence("F5"), QKeySequence("F11")])


def _tools(menu: QMenu, window: Workspace) -> None:
    comparison, document, frames = window.comparison, window.document, window.frames

    def in_view(act: Callable[[], object]) -> None:
        window.tabs.setCurrentIndex(0)
        act()

    def ticked(action: QAction, is_on: Callable[[], object]) -> None:
        action.setCheckable(True)
        menu.aboutToShow.connect(lambda: action.setChecked(bool(is_on())))

    refill_on_opening(menu.addMenu("&Add tile"), comparison.fill_add_menu)
    for text, name in (
        ("&Profile", paths.SHOW_PROFILE),
        ("&Region", paths.SHOW_REGION),
        ("&Edges that are seen", paths.SHOW_EDGES),
    ):
        ticked(
            add_action(menu, text, partial(in_view, partial(comparison.toggle, name))),
            partial(_setting, document, name),
        )
    ticked(add_action(menu, "&Wipe", partial(in_view, comparison.show_wipe.click)), comparison.show_wipe.isChecked)
    refill_on_opening(menu.addMenu("&Show"), comparison.fill_difference_menu)
    add_action(menu, "&Colours…", partial(in_view, comparison.colours.showMenu))
    menu.addSeparator()
    for text, act, key, needed in (
        ("Auto&focus", lambda: window.timing.autofocus.click(), None, partial(_setting, document, paths.RECORDING)),
        ("&Next frame", partial(frames.step_frame, 1), "Ctrl+.", partial(_has_frames, document)),
        ("Pre&vious frame", partial(frames.step_frame, -1), "Ctrl+,", partial(_has_frames, document)),
        ("P&lay the frames", frames.player.toggle, None, partial(_has_frames, document)),
        ("Ne&xt file", partial(frames.step_file, 1), "Ctrl+PgDown", partial(_setting, document, paths.ORIGIN)),
        ("Previous f&ile", partial(frames.step_file, -1), "Ctrl+PgUp", partial(_setting, document, paths.ORIGIN)),
    ):
        _enable_when(add_action(menu, text, act, key), window, needed)


def _setting(document: Document, setting: Setting[Any]) -> object:
    return setting.get(document.settings)


def _has_frames(document: Document) -> bool:
    origin = paths.ORIGIN.get(document.settings)
    return origin is not None and len(origin.axes) > 0


def _presets(menu: QMenu, window: Workspace) -> None:
    group = ""
    for name, (its_group, title) in preset_titles().items():
        if its_group != group:
            group = its_group
            menu.addSection(group)
        add_action(menu, title, partial(window.project.load_preset, name))


def _help(menu: QMenu, window: Workspace) -> None:
    table = "".join(f"<tr><td><b>{gesture}</b></td><td>{effect}</td></tr>" for gesture, effect in _MOUSE.items())
    add_action(
        menu,
        "&Mouse and keys",
        partial(_inform, window, "Mouse and keys", f"<table cellpadding=4>{table}</table>"),
        "F1",
    )
    add_action(menu, "&About neumann-gui", partial(_inform, window, "About neumann-gui", _ABOUT))


def _inform(window: Workspace, title: str, html: str) -> None:
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, html, parent=window)
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setIconPixmap(window.windowIcon().pixmap(64))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
