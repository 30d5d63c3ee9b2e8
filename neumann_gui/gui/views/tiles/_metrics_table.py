"""The verdicts and figures of all tiles, as one table."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QDialog, QTableWidget, QTableWidgetItem, QWidget

from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, Text, button, column, row, tooltip
from neumann_gui.report.exports import MetricTable, metric_table

# In lines of text: the widest that the tiles' column is made, and the width that the verdicts' column asks for.
_WIDEST_COLUMN = 16
_VERDICT_WIDTH = 26


class MetricsTable(QDialog):
    """A window that stays open beside the pictures, and follows them."""

    def __init__(self, parent: QWidget, live: LiveResults) -> None:
        super().__init__(parent)
        self._live = live
        self._contents = MetricTable([], [], "")
        self.setWindowTitle("Metrics of all tiles")
        self.table = self._build_table()
        self.remark = Text(role=MUTED)
        copy = button("Copy", "Copy the table for a spreadsheet, with the columns and digits of the CSV.", self.copy)
        close = button("Close", "Close the table.", self.close)
        self.setLayout(column(self.table, row(self.remark, STRETCH, copy, close), margin=10, spacing=8))
        QShortcut(QKeySequence(QKeySequence.StandardKey.Copy), self, self.copy)
        self._window = parent.window()
        live.shown.connect(self._fill)
        live.stale_changed.connect(self._fill)

    def _build_table(self) -> QTableWidget:
        table = QTableWidget()
        table.setAccessibleName(self.windowTitle())
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setTabKeyNavigation(False)
        table.setShowGrid(False)
        table.verticalHeader().hide()
        header = table.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.sectionResized.connect(lambda: table.resizeRowsToContents())
        return table

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fill()
        if not event.spontaneous():
            self._fit_contents()

    def _fit_contents(self) -> None:
        """Take the room that all rows and columns need, as far as the main window has it."""
        table = self.table
        trim = self.size() - table.viewport().size()
        verdicts = table.columnCount() - 1
        width = table.horizontalHeader().sectionPosition(verdicts) + _VERDICT_WIDTH * self.fontMetrics().height()
        self.resize(min(trim.width() + width, self._window.width()), self.height())
        table.resizeRowsToContents()
        height = trim.height() + table.verticalHeader().length() + self.fontMetrics().height()
        self.resize(self.width(), min(height, self._window.height()))

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(self._contents.for_clipboard)
        self.remark.setText("Copied.")

    def _fill(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or not self.isVisible():
            return
        self._contents = metric_table(snapshot.results, snapshot.pictures)
        self.remark.setText(self._remark())
        self.table.setColumnCount(len(self._contents.headings))
        self.table.setHorizontalHeaderLabels(self._contents.headings)
        self.table.setRowCount(len(self._contents.rows))
        last_column = len(self._contents.headings) - 1
        for row_index, texts in enumerate(self._contents.rows):
            for column_index, text in enumerate(texts):
                item = QTableWidgetItem(text)
                item.setToolTip(tooltip(text))
                if 0 < column_index < last_column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(row_index, column_index, item)
        widest = _WIDEST_COLUMN * self.fontMetrics().height()
        for index in range(last_column):
            self.table.resizeColumnToContents(index)
            self.table.setColumnWidth(index, min(self.table.columnWidth(index), widest))
        self.table.resizeRowsToContents()

    def _remark(self) -> str:
        snapshot = self._live.snapshot
        assert snapshot is not None
        if self._live.is_stale:
            return "These figures are of earlier settings."
        if snapshot.is_preview:
            return "These figures are of a preview."
        if snapshot.results.settings.display.show_region:
            return "Measured in the region."
        return ""
