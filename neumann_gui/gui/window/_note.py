"""The few sentences that stand above the pictures."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.experiment.projects import outdated_words, preset_titled
from neumann_gui.experiment.settings import Settings, Tile, paths
from neumann_gui.gui.slides import SlideEditor
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Role, Text, bold_font, column, row, tool, tooltip

from ._note_editor import NoteEditor

_SLIDE_TITLE_SCALE = 1.3
# In pixels.
_BUTTON_PADDING = 4


def _uses_paper_scheme(tile: Tile) -> bool:
    return tile.options.get(SCHEME.name) == "paper"


class Note(QWidget):
    """The title and note of the settings. For a figure of the paper it also offers the other scheme."""

    def __init__(self, live: LiveResults, slides: SlideEditor) -> None:
        super().__init__()
        self._slides = slides
        self._live = live
        self._document = live.document
        self._is_on_slide = False
        self._is_on_own_slide = False
        self.editor = NoteEditor(slides)
        self.editor.finished.connect(self.refresh)
        self.title = Text(bold=True)
        self.title.setMinimumWidth(10)
        self.text = Text(wrap=True)
        self.scheme = QCheckBox("Finite-time scheme")
        self.scheme.setToolTip(tooltip(f"Show the same figure with our default scheme. {SCHEME.setting.tip}"))
        self.scheme.clicked.connect(self._switch_scheme)
        self.edit = tool("Edit", "Type a title and a note (Ctrl+Shift+T).", self._toggle_editing)
        self.dismiss = tool("✕", "Remove this note", self._remove)
        self._lay_out()
        for signal in (live.document.changed, live.shown, live.failed, live.cancelled):
            signal.connect(self.refresh)

    def _lay_out(self) -> None:
        """The buttons share the title's line and are no taller, so that none rewraps the note when it appears."""
        for control in (self.scheme, self.edit, self.dismiss):
            control.setFixedHeight(self.fontMetrics().height() + _BUTTON_PADDING)
        heading = row(self.title, self.editor, self.scheme, self.edit, self.dismiss, spacing=12)
        heading.setStretchFactor(self.title, 1)
        heading.setStretchFactor(self.editor, 1)
        heading.insertStretch(2)  # Holds the buttons at the right while there is no title.
        layout = column(heading, self.text, spacing=0)
        layout.setContentsMargins(12, 1, 6, 3)
        self.setLayout(layout)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(Role.AlternateBase)

    @contextmanager
    def on_slides(self, *, are_own: bool) -> Iterator[None]:
        """Within this context, the note has no buttons and no hint. The user's own slides show their words alone."""
        self.editor.finish()
        self._is_on_slide = True
        self._is_on_own_slide = are_own
        self.refresh()
        try:
            yield
        finally:
            self._is_on_slide = False
            self._is_on_own_slide = False
            self.refresh()

    def begin_editing(self) -> None:
        if not self._is_on_slide:
            self.show()
            self.editor.begin()
            self.refresh()

    def _toggle_editing(self) -> None:
        if self.editor.isHidden():
            self.begin_editing()
        else:
            self.editor.finish()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.begin_editing()

    def _remove(self) -> None:
        self.editor.finish()
        self._slides.edit_words(paths.TITLE.to(""), paths.NOTE.to(""), paths.HINT.to(""))

    def _switch_scheme(self) -> None:
        self._document.share_options({SCHEME.name: SCHEME.default if self.scheme.isChecked() else "paper"})

    def refresh(self) -> None:
        settings = self._document.settings
        is_editing = not self.editor.isHidden()
        self.edit.setText("Done" if is_editing else "Edit")
        original = preset_titled(settings.title)
        # Few would change a preset's words but for a talk. A double click and the menu do so at any time.
        invites_editing = is_editing or original is None or bool(self._document.deck.slides)
        self.edit.setVisible(invites_editing and not self._is_on_slide)
        self.dismiss.setVisible(not self._is_on_slide)
        if self._waits_for_pictures(settings) and not is_editing:
            return
        self.setVisible(bool(settings.title or settings.note) or is_editing or self._keeps_room)
        self._size_title()
        # Outside a talk, the remark after a preset's title gives way to the pictures.
        self.title.setWordWrap(self._is_on_slide or original is None)
        self._show_words(settings, has_preset_title=original is not None)
        self.title.setVisible(bool(self.title.text()) and not is_editing)
        self.text.setVisible(bool(self.text.text()) and not is_editing)
        is_paper_figure = original is not None and all(_uses_paper_scheme(tile) for tile in original.tiles)
        self.scheme.setVisible(is_paper_figure and settings.display.figure == "tiles")
        self.scheme.setChecked(not any(_uses_paper_scheme(tile) for tile in settings.tiles if not tile.pinned))

    @property
    def _keeps_room(self) -> bool:
        """While slides are made, missing words have stand-ins, so that the pictures do not jump between slides."""
        return bool(self._document.deck.slides) and not self._is_on_slide

    def _size_title(self) -> None:
        font = bold_font()
        if self._is_on_slide:
            font.setPointSizeF(_SLIDE_TITLE_SCALE * self.fontInfo().pointSizeF())
        self.title.setFont(font)

    def _waits_for_pictures(self, settings: Settings) -> bool:
        """Whether these are the words of a new preset, while the pictures are still the old one's."""
        snapshot = self._live.snapshot
        if snapshot is None or not self._live.is_behind or not settings.title:
            return False
        return settings.title != snapshot.results.settings.title

    def _show_words(self, settings: Settings, *, has_preset_title: bool) -> None:
        title = settings.title
        note = settings.note
        if not self._is_on_slide:  # Hints speak of the controls, which a slide hides.
            note = f"{note} {settings.hint}".strip()
        is_outdated = not self._is_on_own_slide and bool(outdated_words(settings))
        if is_outdated and has_preset_title:
            title += " (the settings have changed since)"
        self.title.setForegroundRole(Role.WindowText if title else MUTED)
        self.text.setForegroundRole(Role.WindowText if note and not is_outdated else MUTED)
        if self._keeps_room:
            title = title or "Untitled"
            note = note or "No note."
        self.title.setText(title)
        self.text.setText(note)
