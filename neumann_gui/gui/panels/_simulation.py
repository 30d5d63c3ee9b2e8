"""The sections that set up a simulation: phantom, detectors, data and noise, and the image grid."""

from collections.abc import Callable
from dataclasses import replace

from neumann_gui.core.images import PHANTOMS
from neumann_gui.experiment.projects import shape_changes, with_consequences
from neumann_gui.experiment.settings import (
    OWN_CURVE,
    OWN_POLYGON,
    POLYGONS,
    SHAPES,
    PhantomSource,
    Settings,
    paths,
    shape_title,
)
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import MUTED, Choice, Text, button, holder, row

from ._controls import Binding, control, flip_button, labelled, path_binding
from ._sections import Section


def _is_picture(settings: Settings) -> bool:
    return settings.setup.phantom.source == "picture"


def _is_line(settings: Settings) -> bool:
    return settings.setup.boundary.shape == "line"


def _pitch_binding(document: Document) -> Binding:
    """A line keeps its length as its detectors change, so its pitch follows from the two."""

    def gaps() -> int:
        return max(document.settings.setup.detectors.count - 1, 1)

    def write(pitch: float) -> None:
        document.edit(*with_consequences(document.settings, paths.BOUNDARY_RADIUS.to(pitch * gaps() / 2)))

    def read() -> float:
        return float(f"{2 * document.settings.setup.boundary.radius / gaps():.5g}")

    return Binding("setup.detectors.pitch", paths.PITCH.described, read, write)


class PhantomSection(Section):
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
        size = min(1.0, self.document.settings.setup.phantom.size)
        self.document.edit(paths.PHANTOM_FRAME.to(None), paths.PHANTOM_SIZE.to(size))

    def refresh(self) -> None:
        super().refresh()
        phantom = self.document.settings.setup.phantom
        names = {name: each.title for name, each in PHANTOMS.items()} | {"blank": "Blank, to draw on"}
        self.source.set_names(names | ({"picture": phantom.name} if phantom.picture else {}))
        self.source.select(phantom.source)


class DetectorSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Detectors")
        names = ("Circle", "Ellipse", "Line", *SHAPES, OWN_CURVE, *POLYGONS, OWN_POLYGON)
        self.shape = Choice(
            {name: name for name in names},
            "The curve that the detectors lie on. Drag its handles on the phantom.",
        )
        self.shape.chosen.connect(self._choose)
        self.add(labelled("Boundary", self.shape))
        self.add(paths.DETECTOR_COUNT)
        self.add(control(document, _pitch_binding(document)), _is_line)
        self.add(paths.DURATION)
        self.fold_rest()
        for path in (paths.ARC_SPAN, paths.ARC_START, paths.BOUNDARY_RADIUS):
            self.add(path, lambda s: not _is_line(s))
        self.add(paths.BOUNDARY_DEPTH, _is_line)
        self.add(paths.BOUNDARY_SECOND_RADIUS, lambda s: s.setup.boundary.shape == "ellipse")
        self.add(paths.BOUNDARY_ANGLE, lambda s: s.setup.boundary.shape != "circle")
        self.add(paths.BOUNDARY_X)
        self.add(paths.BOUNDARY_Y)
        self.add(paths.SOUND_SPEED, slider=False)
        self.add(paths.SPREADING)
        self.add(paths.TIME_STEP)
        self._timing = Text(role=MUTED, wrap=True)
        self._timed: object = None
        self.add(self._timing)
        self.add(paths.BAND_ON)
        self.add(paths.BAND_CENTER, lambda s: s.setup.band.on)
        self.add(paths.BAND_WIDTH, lambda s: s.setup.band.on)

    def _choose(self, name: str) -> None:
        if name != shape_title(self.document.settings.setup):
            self.document.edit(*shape_changes(self.document.settings.setup, name))

    def refresh(self) -> None:
        super().refresh()
        settings = self.document.settings
        self.shape.select(shape_title(settings.setup))
        if self._timed != (key := source_of(settings.setup).for_scene()):
            self._timed = key
            self._timing.setText(_timing(settings))


def _timing(settings: Settings) -> str:
    try:
        acquisition = source_of(settings.setup).geometry().acquisition
    except ValueError:
        return ""  # Computing reports it.
    duration = acquisition.reach / acquisition.sound_speed
    return f"{acquisition.samples} samples at {1e-6 / acquisition.time_step:.4g} MHz: {duration * 1e6:.4g} µs"


class NoiseSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Data and noise")
        self.add(paths.NOISE_LEVEL, lambda s: s.setup.noise.unit == "percent")
        self.add(paths.NOISE_SNR, lambda s: s.setup.noise.unit == "snr")
        self.add(paths.WEIGHT_B)
        self.fold_rest()
        for path in (paths.WEIGHT_A, paths.NOISE_UNIT, paths.NOISE_SEED, paths.DERIVATIVE):
            self.add(path)


class GridSection(Section):
    def __init__(self, document: Document, *, is_open: bool = False) -> None:
        super().__init__(document, "Image grid", is_open=is_open)
        self.add(paths.GRID_SIZE, slider=not is_open)
        self.add(paths.VIEW_AUTOMATIC)
        height = replace(path_binding(document, paths.VIEW_HEIGHT), read=self._height)
        for item in (paths.VIEW_WIDTH, control(document, height), paths.VIEW_X, paths.VIEW_Y):
            self.add(item, lambda s: not s.setup.view.automatic)

    def _height(self) -> float:
        view = self.document.settings.setup.view
        return view.height or view.width
