"""Which of the medium's regions is selected, and the edits that the panel and the pictures make to them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from neumann_gui.experiment.projects import new_region, with_regions
from neumann_gui.experiment.settings import Boundary, SpeedRegion, with_fields
from neumann_gui.experiment.sources import regions_of

from ._document import Document


class RegionEditor(QObject):
    """Any edit turns the regions of a built-in map into the user's own.

    Outlines come as functions, since making one raises ValueError if it crosses itself. The user is told of that.
    """

    # The selection or the tool has changed.
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self._index = 0
        self._is_active = False
        # Whether the next drag on a picture draws an outline.
        self.is_tracing = False
        document.replaced.connect(self.release)

    @property
    def regions(self) -> tuple[SpeedRegion, ...]:
        return regions_of(self.document.settings.setup)

    @property
    def index(self) -> int:
        return max(0, min(self._index, len(self.regions) - 1))

    @property
    def selected(self) -> SpeedRegion | None:
        """The region that the panel shows. There is one whenever there are any."""
        regions = self.regions
        return regions[self.index] if regions else None

    @property
    def is_active(self) -> bool:
        """Whether the selected region is being worked on, so that it has handles and Del deletes it."""
        return self._is_active and self._index < len(self.regions)

    def select(self, index: int) -> None:
        if index == self._index and self._is_active:
            return  # Each step of a drag selects again, and must not paint all pictures for that.
        self._index = index
        self._is_active = True
        self.changed.emit()

    def release(self) -> None:
        """Puts away the handles and the tool."""
        if self._is_active or self.is_tracing:
            self._is_active = False
            self.set_tracing(False)

    def set_tracing(self, is_tracing: bool) -> None:
        self.is_tracing = is_tracing
        self.changed.emit()

    def add(self, make_outline: Callable[[], Boundary]) -> None:
        regions = self.regions
        self.set_tracing(False)
        if self._edit(lambda: (*regions, new_region(self.document.settings.setup, make_outline()))):
            self.select(len(regions))

    def reshape(self, make_outline: Callable[[], Boundary]) -> None:
        self._change_selected(lambda region: with_fields(region, outline=make_outline()))

    def set_speed(self, speed: float) -> None:
        self._change_selected(lambda region: with_fields(region, speed=speed))

    def delete(self) -> None:
        regions = self.regions
        index = self.index
        if regions:
            self.release()
            self._edit(lambda: regions[:index] + regions[index + 1 :])

    def _change_selected(self, change: Callable[[SpeedRegion], SpeedRegion]) -> None:
        regions = self.regions
        index = self.index
        if regions:
            self._edit(lambda: (*regions[:index], change(regions[index]), *regions[index + 1 :]))
            self.select(index)

    def _edit(self, make_regions: Callable[[], Sequence[SpeedRegion]]) -> bool:
        """Returns whether the regions were taken."""
        try:
            regions = make_regions()
            if regions == self.regions:
                return True
            change = with_regions(self.document.settings.setup, regions)
        except ValueError as error:
            self.document.refused.emit(str(error))
            return False
        return self.document.edit(change)
