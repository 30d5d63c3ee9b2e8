"""Going through a recording's frames and wavelengths, and on to the files beside it."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from neumann_gui import core
from neumann_gui.experiment.recordings import (
    at_place_of,
    differences_from,
    neighbour_of,
    read_like,
    recording_at,
    require_same_file,
    with_frame_of,
)
from neumann_gui.experiment.settings import Origin, Recording, Settings, paths, with_fields
from neumann_gui.gui.state import LiveResults, describe
from neumann_gui.gui.widgets import Player, Slider, Text, row, tool, tooltip

_MOST_AXES = 2
_FRAME_MS = 60


class FrameBar(QWidget):
    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live, self._document, self._jobs = live, live.document, live.new_thread()
        self.name = Text()
        self.name.setMinimumWidth(10)
        previous, following = (
            tool(sign, f"The {which} file in the folder, with the same settings.", partial(self.step_file, step))
            for sign, which, step in (("◀", "previous", -1), ("▶", "next", 1))
        )
        self.player = Player(self, "Go through the frames (Space).", _FRAME_MS, self._advance)
        self.sliders, self._labels = [Slider(0) for _ in range(_MOST_AXES)], [Text() for _ in range(_MOST_AXES)]
        self.mean = QCheckBox("Mean")
        self.mean.setToolTip(tooltip("Average the traces of all frames."))
        self.mean.clicked.connect(self._go)
        layout = row(previous, following, self.name, self.player.button, margin=4)
        for slider, label in zip(self.sliders, self._labels, strict=True):
            slider.valueChanged.connect(self._go)
            slider.grabbed.connect(self.player.pause)
            layout.addWidget(slider, 1)
            layout.addWidget(label)
        layout.addWidget(self.mean)
        self.setLayout(layout)
        self._document.changed.connect(self._refresh)
        self._document.replaced.connect(self._forget)
        self._jobs.failed.connect(self._forget)
        live.shown.connect(self._go_on)
        # Queued, since a job reports that it has ended before it hands over its frame.
        live.busy_changed.connect(self._go_on, Qt.ConnectionType.QueuedConnection)
        self._is_due = False
        self._refresh()

    @property
    def _origin(self) -> Origin | None:
        origin: Origin | None = paths.ORIGIN.get(self._document.settings)
        return origin

    def _refresh(self) -> None:
        origin = self._origin
        self.setVisible(origin is not None)
        if origin is None:
            return
        self.name.setText(paths.RECORDING_NAME.of(self._document.settings))
        # Until their frame has been read, the controls hold what the user asked for.
        is_ahead = self._is_due or self._jobs.is_busy
        for place, (slider, label) in enumerate(zip(self.sliders, self._labels, strict=True)):
            slider.setVisible(place < len(origin.axes))
            label.setVisible(place < len(origin.axes))
            if place < len(origin.axes):
                label.setText(origin.place_text(place).capitalize())
                slider.setAccessibleName(origin.axes[place][0])
                slider.setEnabled(not (origin.is_mean and place == origin.frame_axis))
                if not is_ahead:
                    with QSignalBlocker(slider):
                        slider.setMaximum(origin.axes[place][1] - 1)
                        slider.setValue(origin.position[place])
        for widget in (self.player.button, self.mean):
            widget.setVisible(origin.frame_axis is not None)
        if not is_ahead:
            self.mean.setChecked(origin.is_mean)
        self.player.button.setEnabled(not origin.is_mean)

    def _go(self) -> None:
        """Each frame is shown before the next is read, or a quick drag would show none."""
        recording = self._document.settings.setup.recording
        self._is_due = self._jobs.is_busy or self._live.is_behind
        if self._is_due or not recording or not recording.origin:
            return
        position = tuple(slider.value() for slider in self.sliders[: len(recording.origin.axes)])
        wanted = with_fields(recording.origin, position=position, is_mean=self.mean.isChecked())

        def read(progress: core.Progress) -> Recording:
            require_same_file(recording, progress.part(0, 0.5, "Reading"))
            return recording_at(recording, wanted, progress.part(0.5, 1, "Reading"))

        if wanted != recording.origin:
            self._jobs.submit(read, self._use)

    def _go_on(self) -> None:
        if self._is_due:
            self._go()
        self._refresh()

    def _use(self, other: Recording) -> None:
        recording = self._document.settings.setup.recording
        if recording and recording.origin and other.origin and recording.origin.path == other.origin.path:
            self._document.edit(paths.RECORDING.to(with_frame_of(recording, other)), series="frames")

    def step_frame(self, step: int) -> None:
        if (origin := self._origin) and origin.axes and not origin.is_mean:
            slider = self.sliders[origin.frame_axis or 0]
            slider.setValue((slider.value() + step) % (slider.maximum() + 1))

    def step_file(self, step: int) -> None:
        settings = self._document.settings
        if not (origin := self._origin):
            return
        self.player.pause()

        def read(progress: core.Progress) -> Settings:
            path = origin.file
            while True:  # Past files that do not fit, or they would block the way.
                path = neighbour_of(path, step)
                try:
                    return at_place_of(origin, read_like(path, settings)[1], progress.part(0, 1, "Reading"))
                except ValueError as error:
                    passed.append(str(error))

        def use(found: Settings) -> None:
            kept = tuple(tile for tile in self._document.settings.tiles if tile.pinned)
            self._document.edit(
                paths.SETUP.to(found.setup),
                paths.TILES.to(found.tiles + kept),
                paths.DISPLAY.to(found.display),
                series="frames",
            )
            remarks = [" ".join(["Passed over:", *passed[:3]])] * bool(passed)
            if differing := differences_from(found, settings):
                remarks.append(f"Unlike the file before: {', '.join(differing)}.")
            if remarks:
                self._document.refused.emit(" ".join(remarks))

        passed: list[str] = []
        self._jobs.submit(
            read, use, lambda error: self._document.refused.emit(" ".join([*passed[:3], describe(error)]))
        )

    def _advance(self) -> None:
        if not self._live.is_busy:
            self.step_frame(1)

    def _forget(self) -> None:
        self.player.pause()
        self._jobs.cancel()
        self._is_due = False
        self._refresh()
