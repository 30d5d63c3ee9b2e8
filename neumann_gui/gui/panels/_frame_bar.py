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
from neumann_gui.gui.widgets import Player, Slider, Text, holder, row, tool, tooltip
from neumann_gui.report.pictures import held_scale, scale_to_hold

_MOST_AXES = 2
_FRAME_MS = 60
# Of the files that were passed over, a message explains at most this many.
_MOST_REASONS = 3
_ONE_SCALE_TIP = "Give all frames the colour scale of {}. Switch off to scale each to its own values."


def _read_neighbour(
    origin: Origin, step: int, settings: Settings, reasons: list[str], progress: core.Progress
) -> Settings:
    """The settings for the next file that fits them, in the direction of `step`, at the same frame.

    Files that do not fit would block the way, so they are passed over, and the reason is added to `reasons`.
    """
    path = origin.file
    while True:
        path = neighbour_of(path, step)  # Raises at the end of the folder.
        try:
            _, neighbour = read_like(path, settings)
            return at_place_of(origin, neighbour, progress.part(0, 1, "Reading"))
        except ValueError as error:
            reasons.append(str(error))


class FrameBar(QWidget):
    """A slider for each axis of a recording's stack, with buttons that step through the files of its folder."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._document = live.document
        self._jobs = live.new_thread()
        # Whether the user has asked for a frame whose reading has to wait.
        self._is_frame_waiting = False
        self._build_controls()
        self._document.changed.connect(self._refresh)
        self._document.replaced.connect(self._forget)
        self._jobs.failed.connect(self._forget)
        live.shown.connect(self._read_waiting_frame)
        # Queued, since a job reports that it has ended before it hands over its frame.
        live.busy_changed.connect(self._read_waiting_frame, Qt.ConnectionType.QueuedConnection)
        self._refresh()

    def _build_controls(self) -> None:
        previous = tool("◀", "The previous file in the folder, with the same settings.", partial(self.step_file, -1))
        following = tool("▶", "The next file in the folder, with the same settings.", partial(self.step_file, 1))
        self.name = Text()
        self.name.setMinimumWidth(10)
        self.player = Player(self, "Go through the frames (Space).", _FRAME_MS, self._advance)
        self.file_stepper = holder(row(previous, following, self.name))
        layout = row(self.file_stepper, self.player.button, margin=4)
        self.sliders = [Slider(0) for _ in range(_MOST_AXES)]
        self._labels = [Text() for _ in range(_MOST_AXES)]
        for slider, label in zip(self.sliders, self._labels, strict=True):
            slider.valueChanged.connect(self._read_frame)
            slider.grabbed.connect(self.player.pause)
            layout.addWidget(slider, 1)
            layout.addWidget(label)
        self.mean = QCheckBox("Mean")
        self.mean.setToolTip(tooltip("Average the traces of all frames."))
        self.mean.clicked.connect(self._read_frame)
        layout.addWidget(self.mean)
        self.one_scale = QCheckBox("One scale")
        self.one_scale.setToolTip(tooltip(_ONE_SCALE_TIP.format("this frame")))
        self.one_scale.clicked.connect(self._set_one_scale)
        self.rescale = tool(
            "Rescale", "Fit the stack's colour scale to this frame.", partial(self._set_one_scale, True)
        )
        layout.addWidget(self.one_scale)
        layout.addWidget(self.rescale)
        self.setLayout(layout)

    @property
    def _origin(self) -> Origin | None:
        return paths.ORIGIN.get(self._document.settings)

    def _refresh(self) -> None:
        origin = self._origin
        if origin is None:
            self.hide()
            return
        # In a talk, the arrows for files would look like those for slides.
        is_in_talk = self._document.is_set_aside
        self.file_stepper.setVisible(not is_in_talk)
        self.setVisible(bool(origin.axes) or not is_in_talk)
        self.name.setText(paths.RECORDING_NAME.of(self._document.settings))
        self._show_axes(origin)
        self._show_scale(origin)
        has_frames = origin.frame_axis is not None
        self.mean.setVisible(has_frames)
        self.player.button.setVisible(has_frames)
        self.player.button.setEnabled(not origin.is_mean)
        # Until their frame has been read, the controls hold what the user asked for.
        if not self._is_frame_waiting and not self._jobs.is_busy:
            self._show_position(origin)

    def _show_axes(self, origin: Origin) -> None:
        for axis, (slider, label) in enumerate(zip(self.sliders, self._labels, strict=True)):
            is_used = axis < len(origin.axes)
            slider.setVisible(is_used)
            label.setVisible(is_used)
            if is_used:
                name, _ = origin.axes[axis]
                is_averaged = origin.is_mean and axis == origin.frame_axis
                slider.setAccessibleName(name)
                slider.setEnabled(not is_averaged)
                label.setText(origin.place_text(axis).capitalize())

    def _show_scale(self, origin: Origin) -> None:
        settings = self._document.settings
        held = held_scale(settings)
        frame = held.frame if held else "this frame"
        self.one_scale.setToolTip(tooltip(_ONE_SCALE_TIP.format(frame)))
        self.one_scale.setChecked(settings.display.stack_scale)
        self.one_scale.setVisible(bool(origin.axes))
        self.rescale.setVisible(bool(origin.axes))
        self.rescale.setEnabled(held is not None)

    def _set_one_scale(self, is_on: bool) -> None:
        """Either way, the frame in sight gets the scale that fits it."""
        self._document.edit(paths.STACK_SCALE.to(is_on), paths.HELD_SCALE.to(None))

    def _show_position(self, origin: Origin) -> None:
        for slider, (_, length), index in zip(self.sliders, origin.axes, origin.position, strict=False):
            with QSignalBlocker(slider):
                slider.setMaximum(length - 1)
                slider.setValue(index)
        self.mean.setChecked(origin.is_mean)

    def _read_frame(self) -> None:
        """Reads the frame that the controls ask for.

        Each frame is shown before the next is read, or a quick drag would show none.
        """
        recording = self._document.settings.setup.recording
        self._is_frame_waiting = self._jobs.is_busy or self._live.is_behind
        if self._is_frame_waiting or not recording or not recording.origin:
            return
        position = tuple(slider.value() for slider in self.sliders[: len(recording.origin.axes)])
        wanted = with_fields(recording.origin, position=position, is_mean=self.mean.isChecked())

        def read(progress: core.Progress) -> Recording:
            require_same_file(recording, progress.part(0, 0.5, "Reading"))
            return recording_at(recording, wanted, progress.part(0.5, 1, "Reading"))

        if wanted != recording.origin:
            self._jobs.submit(read, self._use_frame)

    def _read_waiting_frame(self) -> None:
        if self._is_frame_waiting:
            self._read_frame()
        self._refresh()

    def _use_frame(self, frame: Recording) -> None:
        recording = self._document.settings.setup.recording
        if not recording or not recording.origin or not frame.origin:
            return
        if recording.origin.path == frame.origin.path:  # Another file may have been opened meanwhile.
            changes = [paths.RECORDING.to(with_frame_of(recording, frame))]
            snapshot = self._live.snapshot
            if snapshot and not self._live.is_behind:
                changes.append(paths.HELD_SCALE.to(scale_to_hold(snapshot.results.settings, snapshot.pictures)))
            self._document.edit(*changes, series="frames")

    def step_frame(self, step: int) -> None:
        """Goes `step` frames on, and starts again after the last."""
        origin = self._origin
        if origin and origin.axes and not origin.is_mean:
            slider = self.sliders[origin.frame_axis or 0]
            slider.setValue((slider.value() + step) % (slider.maximum() + 1))

    def go_to(self, axis: int, index: int) -> None:
        """Goes to this place along one axis of the stack. A single frame takes the place of the mean of all."""
        origin = self._origin
        if origin is None or axis >= min(len(origin.axes), _MOST_AXES):
            return
        self.player.pause()
        if axis == origin.frame_axis:
            self.mean.setChecked(False)
        with QSignalBlocker(self.sliders[axis]):
            self.sliders[axis].setValue(index)
        self._read_frame()

    def step_file(self, step: int) -> None:
        """Opens the next (1) or the previous (-1) file of the folder with the present settings."""
        origin = self._origin
        if not origin:
            return
        self.player.pause()
        settings = self._document.settings
        reasons: list[str] = []
        self._jobs.submit(
            partial(_read_neighbour, origin, step, settings, reasons),
            partial(self._use_neighbour, settings, reasons),
            partial(self._report_no_neighbour, reasons),
        )

    def _use_neighbour(self, before: Settings, reasons: list[str], neighbour: Settings) -> None:
        pinned = tuple(tile for tile in self._document.settings.tiles if tile.pinned)
        self._document.edit(
            paths.SETUP.to(neighbour.setup),
            paths.TILES.to(neighbour.tiles + pinned),
            paths.DISPLAY.to(neighbour.display),
            series="frames",
        )
        remarks = []
        if reasons:
            remarks += ["Passed over:", *reasons[:_MOST_REASONS]]
        if differences := differences_from(neighbour, before):
            remarks.append(f"Unlike the file before: {', '.join(differences)}.")
        if remarks:
            self._document.refused.emit(" ".join(remarks))

    def _report_no_neighbour(self, reasons: list[str], error: Exception) -> None:
        self._document.refused.emit(" ".join([*reasons[:_MOST_REASONS], describe(error)]))

    def _advance(self) -> None:
        if not self._live.is_busy:
            self.step_frame(1)

    def _forget(self) -> None:
        self.player.pause()
        self._jobs.cancel()
        self._is_frame_waiting = False
        self._refresh()
