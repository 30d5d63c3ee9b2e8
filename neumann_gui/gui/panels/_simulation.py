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


def _pitch_binding(document: Document) -> Binding[float]:
    """The pitch of a line. It is not stored, but follows from the line'settings length and its number of detectors."""

    def gaps() -> int:
        return max(document.settings.setup.detectors.count - 1, 1)

    def write(pitch: float) -> None:
        document.edit(*with_consequences(document.settings, paths.BOUNDARY_RADIUS.to(pitch * gaps() / 2)))

    def read() -> float:
        length = 2 * document.settings.setup.boundary.radius
        return float(f"{length / gaps():.5g}")

    return Binding("setup.detectors.pitch", paths.PITCH.described, read, write)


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
        size = min(1.0, self.document.settings.setup.phantom.size)
        self.document.edit(paths.PHANTOM_FRAME.to(None), paths.PHANTOM_SIZE.to(size))

    def refresh(self) -> None:
        super().refresh()
        phantom = self.document.settings.setup.phantom
        names = {name: built_in.title for name, built_in in PHANTOMS.items()}
        names["blank"] = "Blank, to draw on"
        if phantom.picture:
            names["picture"] = phantom.name
        self.source.set_names(names)
        self.source.select(phantom.source)


class DetectorSection(Section):
    """The boundary, the detectors on it, and how they sample the sound."""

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
        self._add_placement()
        self._add_sampling()

    def _add_placement(self) -> None:
        for path in (paths.ARC_SPAN, paths.ARC_START, paths.BOUNDARY_RADIUS):
            self.add(path, lambda settings: not _is_line(settings))
        self.add(paths.BOUNDARY_DEPTH, _is_line)
        self.add(paths.BOUNDARY_SECOND_RADIUS, lambda settings: settings.setup.boundary.shape == "ellipse")
        self.add(paths.BOUNDARY_ANGLE, lambda settings: settings.setup.boundary.shape != "circle")
        self.add(paths.BOUNDARY_X)
        self.add(paths.BOUNDARY_Y)

    def _add_sampling(self) -> None:
        self.add(paths.SOUND_SPEED, slider=False)
        self.add(paths.SPREADING)
        self.add(paths.TIME_STEP)
        self._timing = Text(role=MUTED, wrap=True)
        # The source that the text describes. Its geometry takes too long to work out after every edit.
        self._timed_source: object = None
        self.add(self._timing)
        self.add(paths.BAND_ON)
        self.add(paths.BAND_CENTER, lambda settings: settings.setup.band.on)
        self.add(paths.BAND_WIDTH, lambda settings: settings.setup.band.on)

    def _choose(self, name: str) -> None:
        if name != shape_title(self.document.settings.setup):
            self.document.edit(*shape_changes(self.document.settings.setup, name))

    def refresh(self) -> None:
        super().refresh()
        settings = self.document.settings
        self.shape.select(shape_title(settings.setup))
        source = source_of(settings.setup).for_scene()
        if source != self._timed_source:
            self._timed_source = source
            self._timing.setText(_timing_text(settings))


def _timing_text(settings: Settings) -> str:
    try:
        acquisition = source_of(settings.setup).geometry().acquisition
    except ValueError:
        return ""  # Computing reports it.
    megahertz = 1e-6 / acquisition.time_step
    microseconds = acquisition.reach / acquisition.sound_speed * 1e6
    return f"{acquisition.samples} samples at {megahertz:.4g} MHz: {microseconds:.4g} µs"


class NoiseSection(Section):
    """The noise, and the weights that mix the pressure with its normal derivative."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Data and noise")
        self.add(paths.NOISE_LEVEL, lambda settings: settings.setup.noise.unit == "percent")
        self.add(paths.NOISE_SNR, lambda settings: settings.setup.noise.unit == "snr")
        self.add(paths.WEIGHT_B)
        self.fold_rest()
        for path in (paths.WEIGHT_A, paths.NOISE_UNIT, paths.NOISE_SEED, paths.DERIVATIVE):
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
