"""The sections that set up a simulation: phantom, data and noise, and the image grid."""

from collections.abc import Callable
from dataclasses import replace

from neumann_gui.core.images import PHANTOMS
from neumann_gui.experiment.projects import with_medium_following
from neumann_gui.experiment.settings import (
    PhantomSource,
    Settings,
    paths,
)
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import Choice, button, holder, row

from ._controls import control, flip_button, path_binding
from ._sections import Section


def _is_picture(settings: Settings) -> bool:
    return settings.setup.phantom.source == "picture"


class PhantomSection(Section):
    """The choice of the phantom, and its size."""

    def __init__(self, document: Document, open_picture: Callable[[], None]) -> None:
        super().__init__(document, "Phantom")
        self.source = Choice({}, "The initial pressure that the detectors listen to.")
        self.source.setAccessibleName("Phantom")
        self.source.chosen.connect(self._choose)
        self.open = button("Open…", "Use a picture or an array of your own. You can also drop it here.", open_picture)
        line = row(self.source, self.open)
        line.setStretch(0, 1)
        self.add(holder(line))
        self.add(paths.PHANTOM_INVERT, _is_picture)
        self.add(flip_button(document, paths.PHANTOM_PICTURE), _is_picture)
        self.fold_rest()
        self.add(paths.PHANTOM_SIZE)
        self.add(button("Fit inside the boundary", "Move and scale the phantom so that it fits again.", self.fit))

    def _choose(self, source: PhantomSource) -> None:
        if source != self.document.settings.setup.phantom.source:
            self.document.edit(
                paths.PHANTOM_SOURCE.to(source), paths.PHANTOM_MARKS.to(()), paths.PHANTOM_FRAME.to(None)
            )

    def fit(self) -> None:
        """Puts the phantom back inside the boundary."""
        setup = self.document.settings.setup
        size = min(1.0, setup.phantom.size)
        self.document.edit(*with_medium_following(setup, paths.PHANTOM_FRAME.to(None), paths.PHANTOM_SIZE.to(size)))

    def refresh(self) -> None:
        super().refresh()
        phantom = self.document.settings.setup.phantom
        names = {name: built_in.title for name, built_in in PHANTOMS.items()}
        names["blank"] = "Blank, to draw on"
        if phantom.picture:
            names["picture"] = phantom.name
        self.source.set_names(names)
        self.source.select(phantom.source)


class NoiseSection(Section):
    """The noise, and the weights that mix the pressure with its normal derivative."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Data and noise")
        self.add(paths.NOISE_LEVEL, lambda settings: settings.setup.noise.unit == "percent")
        self.add(paths.NOISE_SNR, lambda settings: settings.setup.noise.unit == "snr")
        self.fold_rest()
        for path in (paths.WEIGHT_B, paths.WEIGHT_A, paths.NOISE_UNIT, paths.NOISE_SEED, paths.DERIVATIVE):
            self.add(path)


class GridSection(Section):
    """The number of pixels and the field of view."""

    def __init__(self, document: Document, *, is_open: bool = False) -> None:
        super().__init__(document, "Image grid", is_open=is_open)
        self.add(paths.GRID_SIZE, slider=not is_open)
        self.add(paths.VIEW_AUTOMATIC)
        height = replace(path_binding(document, paths.VIEW_HEIGHT), read=self._height)
        for item in (paths.VIEW_WIDTH, control(document, height), paths.VIEW_X, paths.VIEW_Y):
            self.add(item, lambda settings: not settings.setup.view.automatic)

    def _height(self) -> float:
        """The height of the field of view. With none of its own, the field is square."""
        view = self.document.settings.setup.view
        return view.height or view.width
