"""The menu bar, with all shortcuts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from neumann_gui import __version__
from neumann_gui.experiment.projects import preset_titles
from neumann_gui.experiment.settings import Setting, paths
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import THEMES, add_action, refill_on_opening, tooltip
from neumann_gui.report.pictures import Animation

from ._presentation import Presentation
from ._sight import Tab
from ._workspace import Workspace

Key = QKeySequence.StandardKey

_ABOUT = f"""<h3>neumann-gui {__version__}</h3>
<p>Simulates and inverts Dirichlet, Neumann and mixed traces of the wave equation, for 2D photoacoustic tomography.</p>
<p>The formulas are those of Florian Dreier and Markus Haltmeier, <i>Explicit inversion formulas for the
two-dimensional wave equation from Neumann traces</i>,
<a href="https://arxiv.org/abs/1905.03460">arXiv:1905.03460</a>. Please cite that paper when you use them.</p>"""

_ZOOM_STEP = 1.5

_MOUSE = {
    "Click a tile": "select it; its formula is then in the Formulas panel",
    "Double-click a tile": "enlarge it, and back",
    "Right-click a tile": "change, pin or remove it",
    "Scroll, drag": "zoom and pan all tiles together",
    "Drag a handle on the phantom": "reshape the boundary; drag its line to move it",
    "Click a dashed outline": "select that region of the medium; drag it or its handles",
    "Right-click a curve": "add or remove a control point",
    "Drag the blue line or the green box": "move the profile or the region; its handles reshape it",
    "Click an orange trace": "leave that detector out, or put it back",
    "Click or drag a slide": "show it, or move it; a right-click offers the rest",
    "Right-click a slider": "keep it in sight when the slide is presented",
    "Drop a file": "open a picture, a recording or a project",
    "F6": "take the keys to the controls, the pictures or the slides",
    "Ctrl+[ and Ctrl+]": "select another tile",
    "← and →": "move the wipe's divider; in a talk, step through the slides",
    "+ and −": "in a talk, move the slide's slider",
    "Esc": "cancel, or leave a tool or the presentation",
    "Space": "play or pause the wave, or a recording's frames",
}


def build_menus(window: Workspace, presentation: Presentation) -> None:
    bar = window.menuBar()
    _file(bar.addMenu("&File"), window, presentation)
    _edit(bar.addMenu("&Edit"), window)
    _view(bar.addMenu("&View"), window, presentation.toggle)
    _tools(bar.addMenu("&Tools"), window)
    _slides(bar.addMenu("&Slides"), window, presentation)
    _presets(bar.addMenu("&Presets"), window)
    _help(bar.addMenu("&Help"), window)
    # Shortcuts must work while the presentation hides the menu bar.
    for menu in bar.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        window.addActions([action for action in menu.actions() if not action.shortcut().isEmpty()])


def _enable_when(window: Workspace, condition: Callable[[], bool], *actions: QAction) -> None:
    def refresh() -> None:
        for action in actions:
            action.setEnabled(condition())

    for signal in (window.document.changed, window.document.drag_ended, window.tabs.currentChanged):
        signal.connect(refresh)
    refresh()


def _check_when(menu: QMenu, condition: Callable[[], bool], action: QAction) -> None:
    action.setCheckable(True)
    menu.aboutToShow.connect(lambda: action.setChecked(condition()))


def _after_presenting(presentation: Presentation, act: Callable[[], object]) -> Callable[[], None]:
    """A key that acts on the project ends a presentation first, or the slide in sight would pass for the work."""

    def leave_and_act() -> None:
        presentation.leave()
        act()

    return leave_and_act


def _file(menu: QMenu, window: Workspace, presentation: Presentation) -> None:
    project = window.project
    on_work = partial(_after_presenting, presentation)
    add_action(menu, "&New", on_work(project.new), Key.New)
    add_action(menu, "&Open…", on_work(project.choose_and_open), Key.Open)
    refill_on_opening(menu.addMenu("Open &recent"), partial(_recent, window=window))
    add_action(menu, "Open a &phantom…", on_work(project.choose_phantom), "Ctrl+Shift+O")
    add_action(menu, "&Import a recording…", on_work(project.choose_recording), "Ctrl+I")
    add_action(menu, "Import a &folder of tables…", project.choose_folder)
    keep_scanner = add_action(menu, "&Keep the scanner as…", project.keep_scanner)
    reconstruct_all = add_action(menu, "Reconstruct a&ll…", window.exports.reconstruct_all)
    close_recording = add_action(menu, "&Close the recording", project.close_recording)
    _enable_when(window, partial(_has_recording, window.document), keep_scanner, reconstruct_all, close_recording)
    menu.addSeparator()
    add_action(menu, "&Save", on_work(project.save), Key.Save)
    add_action(menu, "Save &as…", on_work(project.save_as), "Ctrl+Shift+S")
    _export(menu.addMenu("&Export"), window)
    as_pdf = add_action(menu, "Export the slides as P&DF…", partial(window.exports.talk, ".pdf"))
    as_page = add_action(menu, "Export the slides as a &web page…", partial(window.exports.talk, ".html"))
    _enable_when(window, partial(_has_slides, window.document), as_pdf, as_page)
    menu.addSeparator()
    add_action(menu, "&Quit", window.close, "Ctrl+Q")


def _export(menu: QMenu, window: Workspace) -> None:
    exports = window.exports
    add_action(menu, "&Figure (PNG, PDF, SVG)…", exports.figure, "Ctrl+E")
    add_action(menu, "&Print figure, with a preview…", exports.figure_for_print, "Ctrl+Shift+E")
    add_action(menu, "&Arrays (NPZ, MAT, TIFF)…", exports.arrays)
    add_action(menu, "&Metrics (CSV)…", exports.metrics)
    means = add_action(menu, "Re&gion's means along the stack (CSV)…", exports.means)
    _enable_when(window, lambda: window.document.settings.display.show_means, means)
    add_action(menu, "&Traces of the selected tile (IPASC)…", exports.traces)
    add_action(menu, "&Wave animation (GIF)…", partial(exports.animation, Animation.WAVE))
    add_action(menu, "Re&versed wave animation (GIF)…", partial(exports.animation, Animation.REVERSED_WAVE))
    add_action(menu, "&Back-projection animation (GIF)…", partial(exports.animation, Animation.BUILD_UP))


def _recent(menu: QMenu, window: Workspace) -> None:
    recent_files = window.preferences.recent_files()
    for path in recent_files:
        label = path.name.replace("&", "&&")  # A single & would mark a key.
        action = add_action(menu, label, partial(window.project.open, path))
        action.setToolTip(tooltip(str(path)))
    if not recent_files:
        menu.addAction("No recent files").setEnabled(False)


def _redo_keys() -> list[QKeySequence]:
    """The system's keys and both common ones. A key that is listed twice would not work."""
    keys = QKeySequence.keyBindings(Key.Redo)
    for common in (QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")):
        if common not in keys:
            keys.append(common)
    return keys


def _edit(menu: QMenu, window: Workspace) -> None:
    document = window.document
    comparison = window.comparison
    undo = add_action(menu, "&Undo", document.undo, Key.Undo)
    _enable_when(window, lambda: document.can_undo, undo)
    redo = add_action(menu, "&Redo", document.redo)
    redo.setShortcuts(_redo_keys())
    _enable_when(window, lambda: document.can_redo, redo)
    menu.addSeparator()
    add_action(menu, "&Copy the figure", window.exports.copy_figure, Key.Copy)
    add_action(menu, "Copy as Python &script", window.exports.copy_script, "Ctrl+Shift+C")
    menu.addSeparator()
    add_action(menu, "Select the &next tile", partial(comparison.select_next, 1), "Ctrl+]")
    add_action(menu, "Select the pre&vious tile", partial(comparison.select_next, -1), "Ctrl+[")
    pin = add_action(menu, "&Pin the selected tile", comparison.pin_selected, "Ctrl+P")
    rename = add_action(menu, "Ren&ame the selected tile…", comparison.rename_selected, "F2")
    delete = add_action(menu, "&Delete the selected tile or shape", comparison.delete_selected)
    delete.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])  # A Mac has only Backspace.
    words = add_action(menu, "&Title and note", window.note.begin_editing, "Ctrl+Shift+T")
    _enable_when(window, lambda: not window.is_presenting, words)
    draw = add_action(menu, "Dra&w on the phantom", comparison.draw.click, "Ctrl+D")
    _enable_when(window, lambda: window.tabs.currentWidget() is comparison, pin, rename, delete, draw)


def _view(menu: QMenu, window: Workspace, present: Callable[[], None]) -> None:
    comparison = window.comparison
    for number, tab in enumerate(Tab, 1):
        add_action(menu, f"&{tab.label}", partial(window.tabs.setCurrentIndex, tab), f"Ctrl+{number}")
    menu.addSeparator()
    add_action(menu, "&Enlarge the selected tile", comparison.enlarge_selected, "Ctrl+L")
    zoom_in = add_action(menu, "Zoom &in", partial(comparison.grid.zoom_by, _ZOOM_STEP))
    zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
    add_action(menu, "Zoom &out", partial(comparison.grid.zoom_by, 1 / _ZOOM_STEP), "Ctrl+-")
    add_action(menu, "Reset the &zoom", comparison.reset_zoom, "Ctrl+0")
    menu.addSeparator()
    add_action(menu, "Show or hide the &controls", lambda: window.side.setVisible(window.side.isHidden()), "F9")
    add_action(menu, "Go to the &next pane", window.focus_next_pane, "F6")
    _themes(menu.addMenu("&Theme"), window)
    presentation = add_action(menu, "&Presentation", present)
    presentation.setShortcuts([QKeySequence("F5"), QKeySequence("F11")])


def _themes(menu: QMenu, window: Workspace) -> None:
    group = QActionGroup(menu)
    for name, title in THEMES.items():
        action = add_action(menu, title, partial(window.set_theme, name), checked=name == window.theme)
        group.addAction(action)


def _tools(menu: QMenu, window: Workspace) -> None:
    _tile_tools(menu, window)
    menu.addSeparator()
    _recording_tools(menu, window)


def _tile_tools(menu: QMenu, window: Workspace) -> None:
    comparison = window.comparison

    def add_tool(text: str, act: Callable[[], object]) -> QAction:
        def show_tiles_and_act() -> None:
            window.tabs.setCurrentIndex(Tab.RECONSTRUCTIONS)
            act()

        return add_action(menu, text, show_tiles_and_act)

    def add_switch(text: str, setting: Setting[bool]) -> None:
        action = add_tool(text, partial(comparison.toggle, setting))
        _check_when(menu, partial(comparison.is_in_sight, setting), action)

    refill_on_opening(menu.addMenu("&Add tile"), comparison.fill_add_menu)
    add_switch("&Profile", paths.SHOW_PROFILE)
    add_switch("A&greement of opposite views", paths.SHOW_AGREEMENT)
    add_switch("&Region", paths.SHOW_REGION)
    put_back = add_tool("Put the &background back round the region", comparison.reset_background)
    _enable_when(window, lambda: window.document.settings.display.background is not None, put_back)
    add_switch("Region's mean along the stac&k", paths.SHOW_MEANS)
    add_switch("R&uler", paths.SHOW_RULER)
    add_tool("Pla&ce by numbers…", comparison.show_places)
    add_switch("&Edges that no detector sees", paths.SHOW_EDGES)
    wipe = add_tool("&Wipe", comparison.show_wipe.click)
    _check_when(menu, comparison.show_wipe.isChecked, wipe)
    refill_on_opening(menu.addMenu("&Show"), comparison.fill_difference_menu)
    add_tool("C&olours…", comparison.colours.showMenu)
    add_tool("&Metrics of all tiles…", comparison.show_table).setShortcut("Ctrl+T")


def _recording_tools(menu: QMenu, window: Workspace) -> None:
    document = window.document
    frames = window.frames
    # The timing section does not exist until a recording is open.
    autofocus = add_action(menu, "Auto&focus", lambda: window.timing.autofocus.click())
    _enable_when(window, partial(_has_recording, document), autofocus)
    next_frame = add_action(menu, "&Next frame", partial(frames.step_frame, 1), "Ctrl+.")
    previous_frame = add_action(menu, "Pre&vious frame", partial(frames.step_frame, -1), "Ctrl+,")
    play = add_action(menu, "P&lay the frames", frames.player.toggle)
    _enable_when(window, partial(_has_frames, document), next_frame, previous_frame, play)
    next_file = add_action(menu, "Ne&xt file", partial(frames.step_file, 1), "Ctrl+PgDown")
    previous_file = add_action(menu, "Previous f&ile", partial(frames.step_file, -1), "Ctrl+PgUp")
    _enable_when(window, partial(_knows_recording_file, document), next_file, previous_file)


def _has_recording(document: Document) -> bool:
    return document.settings.setup.recording is not None


def _knows_recording_file(document: Document) -> bool:
    return paths.ORIGIN.get(document.settings) is not None


def _has_frames(document: Document) -> bool:
    origin = paths.ORIGIN.get(document.settings)
    return origin is not None and len(origin.axes) > 0


def _slides(menu: QMenu, window: Workspace, presentation: Presentation) -> None:
    document = window.document
    slides = window.slides

    def fill_for_current(submenu: QMenu) -> None:
        if document.deck.current is not None:
            window.strip.fill_menu(submenu, document.deck.current)

    add = add_action(menu, "&Add this view as a slide", slides.add, "Ctrl+M")
    _enable_when(window, lambda: not window.is_presenting, add)
    update = add_action(menu, "&Update the slide with this view", slides.update_current, "Ctrl+Shift+M")
    this_slide = menu.addMenu("This &slide")
    refill_on_opening(this_slide, fill_for_current)
    _enable_when(
        window, lambda: document.deck.current is not None and not window.is_presenting, update, this_slide.menuAction()
    )
    add_action(menu, "&Take slides from projects…", window.project.take_slides)
    menu.addSeparator()
    following = add_action(menu, "&Next slide", partial(slides.step, 1), "Alt+PgDown")
    previous = add_action(menu, "Pre&vious slide", partial(slides.step, -1), "Alt+PgUp")
    from_start = add_action(menu, "&Present from the start", presentation.toggle)
    from_here = add_action(
        menu, "Present from t&his slide", partial(presentation.toggle, from_current=True), "Shift+F5"
    )
    _enable_when(window, partial(_has_slides, document), following, previous, from_start, from_here)


def _has_slides(document: Document) -> bool:
    return bool(document.deck.slides)


def _presets(menu: QMenu, window: Workspace) -> None:
    group = ""
    for name, entry in preset_titles().items():
        if entry.group != group:
            group = entry.group
            menu.addSection(group)
        add_action(menu, entry.title, partial(window.project.load_preset, name))


def _help(menu: QMenu, window: Workspace) -> None:
    rows = "".join(f"<tr><td><b>{gesture}</b></td><td>{effect}</td></tr>" for gesture, effect in _MOUSE.items())
    table = f"<table cellpadding=4>{rows}</table>"
    add_action(menu, "&Mouse and keys", partial(_inform, window, "Mouse and keys", table), "F1")
    add_action(menu, "&About neumann-gui", partial(_inform, window, "About neumann-gui", _ABOUT))


def _inform(window: Workspace, title: str, html: str) -> None:
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, html, parent=window)
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setIconPixmap(window.windowIcon().pixmap(64))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
