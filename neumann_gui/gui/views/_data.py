"""The Data view: each kind of traces, clean and noisy, and one detector's signal."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QGridLayout

from neumann_gui.experiment.slides import Viewpoint
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import SignalPlot, TraceImage
from neumann_gui.gui.state import LiveResults, Snapshot, TracesRequest
from neumann_gui.gui.widgets import MUTED, STRETCH, Choice, NumberBox, Text, column, row, tooltip
from neumann_gui.report.pictures import TracePicture

from ._follower import Follower

_CLEAN_ROW = 0
_NOISY_ROW = 1
# In pixels. They leave room for a note and the slides in a window that is 540 high.
_LOWEST_TRACES = 56
_LOWEST_SIGNAL = 90


class DataView(Follower):
    """A grid of trace images with a column for each kind of data, above the plot of one detector's signal."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live)
        # Both by row and column. Images that are not needed are hidden and kept.
        self.pictures: dict[tuple[int, int], TracePicture] = {}
        self.images: dict[tuple[int, int], TraceImage] = {}
        # The column that a slide asks for, until the pictures are there.
        self._wanted_kind: int | None = None
        self._cells = QGridLayout()
        self.signal = SignalPlot(self.document)
        self.signal.setMinimumHeight(_LOWEST_SIGNAL)
        layout = column(margin=6)
        layout.addLayout(self._cells, 3)
        layout.addLayout(self._build_controls())
        layout.addWidget(self.signal, 1)
        self.setLayout(layout)
        self.document.selection_changed.connect(self._show_detector)

    def _build_controls(self) -> QBoxLayout:
        self.kind = Choice({}, "The traces whose signal is plotted.")
        self.kind.setMinimumContentsLength(16)
        self.kind.chosen.connect(self._plot_signal)
        self.detector = NumberBox((1, 1), whole=True)
        self.detector.setToolTip(tooltip("The detector whose signal is plotted. You can also click on the traces."))
        self.detector.entered.connect(lambda number: self.document.select_detector(round(number) - 1))
        self.whole = QCheckBox("Whole recording")
        self.whole.setToolTip(tooltip("Also show the faint tail that follows once sound has crossed the boundary."))
        self.whole.clicked.connect(self.follow_again)
        self._hint = Text(role=MUTED)
        return row(self.kind, Text("at detector"), self.detector, self._hint, STRETCH, self.whole)

    def follow(self, snapshot: Snapshot) -> None:
        show = partial(self._show, snapshot.is_preview)
        self.fetch(TracesRequest(self.whole.isChecked()), snapshot, show, interrupt=not self.document.is_dragging)

    @property
    def plotted_kind(self) -> int:
        """The column whose signal is plotted."""
        return (self.kind.value or 0) if self._wanted_kind is None else self._wanted_kind

    def show_viewpoint(self, view: Viewpoint) -> None:
        self.whole.setChecked(view.whole_recording)
        self._wanted_kind = view.signal
        self.follow_again()

    def _show(self, is_preview: bool, pictures: list[TracePicture]) -> None:
        self.pictures = {picture.cell: picture for picture in pictures}
        for cell, picture in self.pictures.items():
            if cell not in self.images:
                self._add_image(cell)
            self.images[cell].show_picture(picture)
            self.images[cell].title.setText(self._heading(picture))
        for cell, image in self.images.items():
            image.setVisible(cell in self.pictures)
        self.kind.set_names(self._kind_titles())
        if self._wanted_kind is not None:
            self.kind.select(self._wanted_kind)
            self._wanted_kind = None
        self._hint.setText(self._hint_text(is_preview))
        self.detector.limits = (1, len(pictures[0].values))
        self._show_detector()
        self._plot_signal()

    def _heading(self, picture: TracePicture) -> str:
        """Return the title without what the heading above it says already, so that it fits a narrow column."""
        _, kind = picture.cell
        repeated = f"{self.pictures[_CLEAN_ROW, kind].title}, "
        if picture.title.startswith(repeated):
            return f"With {picture.title.removeprefix(repeated)}"
        return picture.title

    def _kind_titles(self) -> dict[int, str]:
        titles = {}
        for (row_index, kind), picture in self.pictures.items():
            if row_index == _CLEAN_ROW:
                titles[kind] = picture.title
        return titles

    def _hint_text(self, is_preview: bool) -> str:
        if is_preview:
            return "Preview"
        if not source_of(self.document.settings.setup).is_adjustable:
            return ""
        if (_NOISY_ROW, 0) in self.pictures:
            return "Blue is clean, grey is noisy."
        return "Add noise to see the noisy traces too."

    def _add_image(self, cell: tuple[int, int]) -> None:
        row_index, kind = cell
        image = TraceImage(self.document)
        image.plot.setMinimumHeight(_LOWEST_TRACES)
        image.plot.picked.connect(lambda: self._plot_kind(kind))
        image.plot.box.sigRangeChangedManually.connect(partial(self._link_zoom, image))
        if kind > 0:  # Only the first column names the axis that all share.
            image.plot.set_label("left", "")
        self.images[cell] = image
        self._cells.addWidget(image, row_index, kind)

    def _plot_kind(self, kind: int) -> None:
        self.kind.select(kind)
        self._plot_signal()

    def _link_zoom(self, source: TraceImage, *_: object) -> None:
        source.plot.box.updateAutoRange()
        view = source.plot.box.viewRect()
        for image in self.images.values():
            image.plot.box.setRange(view, padding=0)

    def _show_detector(self) -> None:
        self.detector.show_value(min(self.document.selected_detector + 1, self.detector.limits[1]))

    def _plot_signal(self) -> None:
        if self.pictures:
            clean = self.pictures[_CLEAN_ROW, self.kind.value]
            noisy = self.pictures.get((_NOISY_ROW, self.kind.value))
            self.signal.show_pictures(clean, noisy)
