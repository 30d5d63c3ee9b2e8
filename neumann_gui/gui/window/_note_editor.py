"""The fields in which a title and a note are typed."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from neumann_gui.experiment.settings import paths
from neumann_gui.gui.slides import SlideEditor
from neumann_gui.gui.widgets import MUTED, Text, bold_font, column, row

_NOTE_LINES = 2
_COMPARING_MS = 200
_FINISHING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)


class NoteEditor(QWidget):
    """Each key goes into the document at once, so that what is seen is what gets saved. A run of keys is one step."""

    finished = Signal()

    def __init__(self, slides: SlideEditor) -> None:
        super().__init__()
        document = slides.document
        self._slides = slides
        self._document = document
        self._times_begun = 0
        self.title = QLineEdit(placeholderText="Title")
        self.title.setAccessibleName("Title")
        self.title.setFont(bold_font())
        self.title.textEdited.connect(self._take_title)
        self.note = QPlainTextEdit(placeholderText="Note. Enter finishes, and Shift+Enter begins a new line.")
        self.note.setAccessibleName("Note")
        self.note.setTabChangesFocus(True)
        self.note.setFixedHeight(_NOTE_LINES * self.fontMetrics().lineSpacing() + 12)
        self.note.textChanged.connect(self._take_note)
        for field in (self.title, self.note):
            field.installEventFilter(self)
        self.destination = Text(role=MUTED)
        # The views send no signal when a tab or a divider moves.
        self._clock = QTimer(self, interval=_COMPARING_MS)
        self._clock.timeout.connect(self._show_destination)
        self.setLayout(column(row(self.title, self.destination), self.note, spacing=2))
        self.hide()
        document.changed.connect(self._show_words)
        document.replaced.connect(self.finish)
        slides.added.connect(self.finish)

    def begin(self) -> None:
        self._times_begun += 1
        self.show()
        self._show_words()
        self._show_destination()
        self._clock.start()
        self.title.selectAll()
        self.title.setFocus()

    def finish(self) -> None:
        if self.isHidden():
            return
        has_keys = self.title.hasFocus() or self.note.hasFocus()
        if has_keys:  # Hiding would hand them to the next control, which the next key would then change.
            self.window().setFocus()
        self._clock.stop()
        self.hide()
        self.finished.emit()

    def _show_destination(self) -> None:
        index = self._slides.slide_in_sight
        self.destination.setText("For the next slide you add" if index is None else f"For slide {index + 1}")
        self.destination.setVisible(bool(self._slides.deck.slides))

    def _show_words(self) -> None:
        settings = self._document.settings
        if self.isHidden():
            return
        if self.title.text() != settings.title:
            self.title.setText(settings.title)
        if self.note.toPlainText() != settings.note:
            self.note.blockSignals(True)
            self.note.setPlainText(settings.note)
            self.note.blockSignals(False)

    def _take_title(self, title: str) -> None:
        self._slides.edit_words(paths.TITLE.to(title), series=f"words {self._times_begun}")

    def _take_note(self) -> None:
        # A preset's hint goes on from its note, and would not fit another.
        note = paths.NOTE.to(self.note.toPlainText())
        self._slides.edit_words(note, paths.HINT.to(""), series=f"words {self._times_begun}")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() not in _FINISHING_KEYS or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            return False
        self.finish()
        return True
