"""The Data view: each kind of traces, clean and noisy, and one detector's signal."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout

from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import SignalPlot, TraceImage
from neumann_gui.gui.state import LiveResults, Snapshot
from neumann_gui.gui.widgets import MUTED, STRETCH, Choice, NumberBox, Text, column, row, tooltip
from neumann_gui.report.pictures import TracePicture, trace_pictures

from ._follower import Follower


class DataView(Follower):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live)
        self.pictures: dict[tuple[int, int], TracePicture] = {}
        self.images: dict[tuple[int, int], TraceImage] = {}
        self._cells = QGridLayout()
        self.signal = SignalPlot(self.document)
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
        controls = row(self.kind, Text("at detector"), self.detector, self._hint, STRETCH, self.whole)
        layout = column(margin=6)
        layout.addLayout(self._cells, 4)
        layout.addLayout(controls)
        layout.addWidget(self.signal, 1)
        self.signal.setMinimumHeight(130)
        self.setLayout(layout)
        self.document.selection_changed.connect(self._show_detector)

    def follow(self, snapshot: Snapshot) -> None:
        work = partial(trace_pictures, self.live.pipeline, snapshot.results.scene, self.whole.isChecked())
        self.jobs.submit(work, partial(self._show, snapshot.is_preview), interrupt=not self.document.is_dragging)

    def _show(self, is_preview: bool, pictures: list[TracePicture]) -> None:
        self.pictures = {picture.cell: picture for picture in pictures}
        for cell, picture in self.pictures.items():
            if cell not in self.images:
                self._add_image(cell)
            self.images[cell].show_picture(picture)
        for cell, image in self.images.items():
            image.setVisible(cell in self.pictures)
        self.kind.set_names({column: picture.title for (line, column), picture in self.pictures.items() if line == 0})
        has_noise = (1, 0) in self.pictures
        hint = "Blue is clean, grey is noisy." if has_noise else "Add noise to see the noisy traces too."
        self._hint.setText("Preview" if is_preview else hint * source_of(self.document.settings.setup).is_adjustable)
        self.detector.limits = (1, len(pictures[0].values))
        self._show_detector()
        self._plot_signal()

    def _add_image(self, cell: tuple[int, int]) -> None:
        image = self.images[cell] = TraceImage(self.document)
        image.plot.picked.connect(lambda: self._plot_kind(cell[1]))
        image.plot.box.sigRangeChangedManually.connect(partial(self._link_zoom, image))
        if cell[1]:
            image.plot.set_label("left", "")
        self._cells.addWidget(image, *cell)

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
            self.signal.show_pictures(self.pictures[0, self.kind.value], self.pictures.get((1, self.kind.value)))
