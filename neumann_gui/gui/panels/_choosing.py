"""Choosing among alternative settings by their pictures."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.recordings import Alternative, object_field, starting_points
from neumann_gui.experiment.settings import Settings, paths
from neumann_gui.gui.state import LiveResults, describe
from neumann_gui.gui.widgets import button, column
from neumann_gui.report.pictures import pictures_of

from ._gallery import Gallery, grey_image
from ._sections import Group

# In a sidebar, this many lines of text are high enough for two rows of pictures.
_SIDEBAR_LINES = 17
# Pictures that come unasked wait for this long a pause between edits.
_PAUSE_MS = 300
_DRAWING = "Drawing…"

# Works out the alternatives for some settings, in the background.
Proposer = Callable[[Settings, Pipeline, core.Progress], Sequence[Alternative]]


class _Pictured(NamedTuple):
    alternative: Alternative
    # The alternative's picture settings. The image holds for as long as they stay the same.
    settings: Settings
    image: QImage


class Chooser(Gallery):
    """Pictures of alternatives to a recording's settings. A click takes one, as a single step of the document."""

    def __init__(self, live: LiveResults, remedy: str, *, zooms: bool = False) -> None:
        """`remedy` tells how to get new pictures. With `zooms`, they show the object alone in a mostly empty field."""
        super().__init__()
        self._document = live.document
        self._jobs = live.new_thread()
        self._remedy = remedy
        self._zooms = zooms
        self._pictured: list[_Pictured] = []
        self._problem = ""
        self._jobs.busy_changed.connect(self.refresh)
        self._document.changed.connect(self.refresh)
        self.picked.connect(self._take)

    def fit_in_sidebar(self) -> None:
        self.setFixedHeight(_SIDEBAR_LINES * self.fontMetrics().height())

    @property
    def is_fresh(self) -> bool:
        """Whether there are pictures, and each still shows what a click on it would give."""
        settings = self._document.settings
        if not self._pictured or settings.setup.recording is None:
            return False
        try:
            return all(item.alternative.picture_settings(settings) == item.settings for item in self._pictured)
        except ValueError:
            return False

    def propose(self, proposer: Proposer) -> None:
        self._problem = ""
        self._jobs.submit(partial(self._draw, proposer, self._document.settings), self._show, self._fail)

    def cancel(self) -> None:
        self._jobs.cancel()

    def clear(self) -> None:
        self._problem = ""
        self.cancel()
        self._show([])

    def _draw(self, proposer: Proposer, settings: Settings, progress: core.Progress) -> list[_Pictured]:
        # With a cache of their own, these pictures cannot push out the results that the window shows.
        pipeline = Pipeline()
        progress = progress.part(0, 1, "Drawing the choices")
        alternatives = proposer(settings, pipeline, progress.part(0, 0.3))
        field = object_field(settings, pipeline, progress.part(0.3, 0.4)) if self._zooms else None
        steps = progress.part(0.4, 1).split([1] * len(alternatives))
        pictured = []
        for alternative, step in zip(alternatives, steps, strict=True):
            picture_settings = alternative.picture_settings(settings)
            zoomed = picture_settings.changed(*field.changes) if field else picture_settings
            (picture,) = pictures_of(pipeline.run(zoomed, step, checks=False))
            if picture.problem:
                raise ValueError(picture.problem)
            pictured.append(_Pictured(alternative, picture_settings, grey_image(picture)))
        return pictured

    def _show(self, pictured: list[_Pictured]) -> None:
        self._pictured = pictured
        self.set_count(len(pictured))
        for index, item in enumerate(pictured):
            self.set_picture(index, item.image, item.alternative.name, item.alternative.description)
        self.refresh()

    def _fail(self, error: Exception) -> None:
        self._problem = describe(error)
        self._show([])

    def _take(self, index: int) -> None:
        chosen = self._pictured[index].alternative.applied_to(self._document.settings)
        self._document.edit(paths.SETUP.to(chosen.setup), paths.TILES.to(chosen.tiles))

    def refresh(self) -> None:
        if self.is_fresh:
            self.offer([item.alternative.is_in_use(self._document.settings) for item in self._pictured])
        elif self._jobs.is_busy:
            self.withdraw(_DRAWING)
        elif self._pictured and self._remedy:
            self.withdraw(f"The settings have changed. {self._remedy}")
        else:
            self.withdraw(self._problem)


class StartingPoints(Group):
    """A button, and the starting points for a recording that it brings up."""

    def __init__(self, live: LiveResults, *, is_automatic: bool = False) -> None:
        """If `is_automatic`, the pictures come unasked, follow the settings, and take all the room that they get."""
        super().__init__(live.document)
        self._live = live
        tip = "Compare small pictures with other signal settings. A click on one takes its settings."
        self.button = button("Start from" if is_automatic else "Starting points", tip, self._propose)
        self.chooser = Chooser(live, "" if is_automatic else "Press Starting points again.")
        layout = column(self.button, self.chooser, spacing=4)
        layout.setStretchFactor(self.chooser, 1)
        self.setLayout(layout)
        if is_automatic:
            self._follow_edits()
        else:
            self.chooser.fit_in_sidebar()
            self.chooser.hide()
            self.document.replaced.connect(self.chooser.clear)
            self.document.replaced.connect(self.chooser.hide)

    def _follow_edits(self) -> None:
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._renew)
        self._live.shown.connect(self._pause.start)
        self.document.drag_ended.connect(self._pause.start)
        self.document.changed.connect(self._pause.start)
        self.document.changed.connect(self.chooser.cancel)

    def _renew(self) -> None:
        """The large picture comes first. Where it failed, these would fail too."""
        is_settled = not (self._live.is_computing or self._live.is_stale or self.document.is_dragging)
        if is_settled and not self.chooser.is_fresh:
            self._propose()

    def _propose(self) -> None:
        self.chooser.show()
        self.chooser.propose(starting_points)
