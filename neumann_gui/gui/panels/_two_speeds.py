"""Autofocus for a body in water, which finds the speeds of both."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from neumann_gui import core
from neumann_gui.core.focus import TwoSpeeds, search_two_speeds
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.settings import Setup, SpeedRegion, paths, with_fields
from neumann_gui.experiment.sources import regions_of, stored_map_of
from neumann_gui.gui.state import LiveResults, describe


def body_of(setup: Setup) -> SpeedRegion | None:
    """The medium's only region, if all else is water."""
    regions = regions_of(setup)
    if len(regions) != 1 or stored_map_of(setup):
        return None
    return regions[0]


def _rounded(speed: float) -> float:
    """The two speeds trade off against each other, so neither is precise to more than four digits."""
    return float(f"{speed:.4g}")


def _speeds_in(setup: Setup) -> list[float]:
    return [setup.sound_speed, *(region.speed for region in regions_of(setup))]


def _agreement_text(speeds: TwoSpeeds, water: float) -> str:
    megahertz = water / speeds.wavelength / 1e6
    return (
        f"On fine detail ({megahertz:.2g} MHz), opposite views agree {speeds.agreement_after:.0%} with both, "
        f"and {speeds.agreement_before:.0%} with the best single speed."
    )


class TwoSpeedSearch(QObject):
    """Searches in the background, and sets both speeds in one step."""

    # With whether the speeds were found, and the finding in words. A search that is stopped does not end in this way.
    ended = Signal(bool, str)

    def __init__(self, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self._live = live
        self._document = live.document
        self.jobs = live.new_thread()
        self._searched = live.document.settings.setup
        live.document.changed.connect(self._follow_edit)
        live.document.replaced.connect(self.jobs.cancel)

    def begin(self) -> None:
        setup = self._document.settings.setup
        body = body_of(setup)
        if setup.recording is None or body is None:
            self.jobs.cancel()
            return
        pipeline = self._live.pipeline
        outline = body.outline.region()

        def search(progress: core.Progress) -> TwoSpeeds:
            scene = pipeline.scene(setup, progress)
            data = pipeline.clean(scene, "mixed", progress.part(0, 0))
            return search_two_speeds(data, scene.grid, outline, progress.part(0, 1, "Focusing"))

        self._searched = setup
        self.jobs.submit(search, partial(self._take, body), self._fail)

    def _follow_edit(self) -> None:
        setup = self._document.settings.setup
        if not self.jobs.is_busy or setup == self._searched:
            return
        if _speeds_in(setup) == _speeds_in(self._searched):
            self.begin()
        else:
            self.jobs.cancel()  # The user's own speeds win.

    def _fail(self, error: Exception) -> None:
        self.ended.emit(False, f"Nothing was changed. {describe(error)}")

    def _take(self, body: SpeedRegion, speeds: TwoSpeeds) -> None:
        if speeds.water is None or speeds.tissue is None:
            self.ended.emit(False, f"No clear answer, so nothing was changed. {speeds.doubt}")
            return
        water = _rounded(speeds.water)
        tissue = _rounded(speeds.tissue)
        self._document.edit(
            *with_consequences(self._document.settings, paths.SOUND_SPEED.to(water)),
            paths.SPEED_REGIONS.to((with_fields(body, speed=tissue),)),
            paths.CONTRAST.to(1.0),
        )
        finding = f"Found {water:g} m/s in the water and {tissue:g} m/s in the tissue."
        self.ended.emit(True, f"{finding} {_agreement_text(speeds, water)}")
