"""Fitting the outline of a recorded body."""

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.focus import fitted_outline
from neumann_gui.experiment.projects import curve_through
from neumann_gui.gui.state import LiveResults, RegionEditor
from neumann_gui.gui.widgets import button

from ._sections import Group


class BodyOutline(Group):
    """The fitted outline becomes the lowest region, or takes the place of that region's outline."""

    def __init__(self, live: LiveResults, editor: RegionEditor) -> None:
        super().__init__(live.document)
        self._live = live
        self._editor = editor
        self._jobs = live.new_thread()
        self._fitted_setup = live.document.settings.setup
        tip = "Find the skin in the image, as a region whose speed Autofocus can then search."
        self.fit = button("Fit the body's outline", tip, self._begin)
        self.add(self.fit)
        self.setLayout(self.rows)
        self._jobs.busy_changed.connect(lambda: self.fit.setEnabled(not self._jobs.is_busy))

    def _begin(self) -> None:
        setup = self.document.settings.setup
        pipeline = self._live.pipeline

        def fit(progress: core.Progress) -> Array:
            scene = pipeline.scene(setup, progress)
            data = pipeline.clean(scene, "mixed", progress.part(0, 0))
            return fitted_outline(data, scene.grid, progress.part(0, 1, "Fitting the outline"))

        self._fitted_setup = setup
        self._jobs.submit(fit, self._take)

    def _take(self, points: Array) -> None:
        if self._editor.regions:
            self._editor.select(0)
            self._editor.reshape(lambda: curve_through(points))
        else:
            self._editor.add(lambda: curve_through(points))

    def refresh(self) -> None:
        super().refresh()
        setup = self.document.settings.setup
        if not self._jobs.is_busy or setup == self._fitted_setup:
            return
        if setup.recording and setup.medium == self._fitted_setup.medium:
            self._begin()
        else:
            self._jobs.cancel()  # The user's own outline wins.
