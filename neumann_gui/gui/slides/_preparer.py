"""Making the slides' results and thumbnails while the window has nothing else to do."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.slides import Slide, Viewpoint
from neumann_gui.gui.state import LiveResults, ReadyKey, Subject, describe, subject_of

from ._preparing import Prepared, fetch_data, pipeline_beside, prepare

# At the paper's size, a slide of tiles takes about 3 MB, one of a wave 20 MB, and one of traces 36 MB.
_MOST_BYTES = 256 * 2**20
# Work begins once the window has been idle this long, so that it does not start and stop between two edits.
_IDLE_MS = 200


class _SlideKey(NamedTuple):
    """All that a slide's results and its thumbnail depend on, which its words are no part of."""

    subject: Subject
    display: Display
    view: Viewpoint


@dataclass(eq=False)
class Preparation:
    """What is known of a slide once it has been computed."""

    thumbnail: QImage | None = None
    # Why it could not be computed.
    problem: str = ""
    size: int = 0
    # They are dropped while nearer slides need the memory.
    products: dict[ReadyKey, object] = field(default_factory=dict)


class Preparer(QObject):
    """Works through the slides, nearest first, and gives way as soon as the view in sight has work."""

    # A slide has been computed.
    advanced = Signal()

    def __init__(self, live: LiveResults, is_playing: Callable[[], bool]) -> None:
        super().__init__(live)
        self.most_bytes = _MOST_BYTES
        self._live = live
        self._document = live.document
        self._is_playing = is_playing
        self._pipeline = pipeline_beside(live.pipeline)
        self._jobs = live.new_thread(quiet=True)
        self._preparations: dict[_SlideKey, Preparation] = {}
        self._running: _SlideKey | None = None
        self._is_warmed_up = False
        self._timer = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._timer.timeout.connect(self._go_on)
        for signal in (live.busy_changed, live.code_changed, self._document.changed, self._document.drag_ended):
            signal.connect(self.reconsider)
        self._document.jumped.connect(self._forget_warm_up)

    @property
    def is_working(self) -> bool:
        """Whether a slide is being computed, or may be in a moment."""
        return self._jobs.is_busy or self._timer.isActive()

    def preparation_of(self, slide: Slide) -> Preparation | None:
        return self._preparations.get(self._key_of(slide))

    def _key_of(self, slide: Slide) -> _SlideKey:
        subject = subject_of(slide.settings, self._live.pipeline.own_code)
        return _SlideKey(subject, slide.settings.display, slide.view)

    @property
    def _must_give_way(self) -> bool:
        return self._live.is_busy or self._live.is_checking or self._document.is_dragging or self._is_playing()

    def reconsider(self) -> None:
        """Stop if the view in sight has work, and look for the next slide once the window is idle."""
        if self._live.is_busy or self._document.is_dragging or self._is_playing():
            self._jobs.cancel()
            self._running = None
        if self._document.deck.slides or self._preparations:
            self._timer.start()

    def _go_on(self) -> None:
        if self._must_give_way:
            self._timer.start()
            return
        missing = self._share_out_memory()
        if self._warm_up():
            return
        if not missing:
            self._jobs.cancel()
            self._running = None
            self._pipeline.cache.clear()
            return
        key, slide = next(iter(missing.items()))
        if key != self._running:
            self._running = key
            work = partial(prepare, slide, key.subject, self._pipeline, self._live.ready)
            self._jobs.submit(work, partial(self._keep, key), partial(self._note_failure, key))

    def _forget_warm_up(self) -> None:
        self._is_warmed_up = False

    def _warm_up(self) -> bool:
        """Put the data of a presented slide into the window's cache, so that its sliders answer at once.

        Returns whether that has been begun. It comes next after the slide that is being computed.
        """
        slide = self._document.deck.current_slide
        snapshot = self._live.snapshot
        has_sliders = self._document.is_set_aside and slide is not None and bool(slide.sliders)
        if not has_sliders or snapshot is None or self._is_warmed_up or self._running:
            return False
        self._is_warmed_up = True
        work = partial(fetch_data, self._live.pipeline, snapshot.results)
        self._jobs.submit(work, lambda _: self._go_on(), lambda _: self._go_on())
        return True

    def _share_out_memory(self) -> dict[_SlideKey, Slide]:
        """Keep the results of as many slides as have room. Returns those still to be computed, nearest first."""
        slides = {self._key_of(slide): slide for slide in self._document.deck.nearest_first()}
        self._preparations = {key: known for key, known in self._preparations.items() if key in slides}
        products: dict[ReadyKey, object] = {}
        missing = {}
        room = self.most_bytes
        for key, slide in slides.items():
            known = self._preparations.get(key)
            if known is None:
                missing[key] = slide
            elif known.size > room:
                known.products = {}
            else:
                room -= known.size
                products |= known.products
                if not known.products and not known.problem:
                    missing[key] = slide
        self._live.ready.keep_only(products)
        return missing

    def _keep(self, key: _SlideKey, prepared: Prepared) -> None:
        self._finish(key, Preparation(prepared.thumbnail, size=prepared.size, products=prepared.products))

    def _note_failure(self, key: _SlideKey, error: Exception) -> None:
        self._finish(key, Preparation(problem=describe(error)))

    def _finish(self, key: _SlideKey, preparation: Preparation) -> None:
        self._running = None
        self._preparations[key] = preparation
        if self._must_give_way:  # What is finished can be used meanwhile.
            self._share_out_memory()
        self._go_on()
        self.advanced.emit()
