"""The section that places a simulation's detectors."""

from dataclasses import replace

from neumann_gui.experiment.projects import shape_changes, with_consequences
from neumann_gui.experiment.settings import (
    OWN_CURVE,
    OWN_POLYGON,
    POLYGONS,
    SHAPES,
    Settings,
    paths,
    shape_title,
)
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import MUTED, Choice, Text

from ._controls import Binding, control, control_with_aside, labelled
from ._sections import Section

_USUAL_PITCH_MM = (0.01, 2.0)


def _is_line(settings: Settings) -> bool:
    return settings.setup.boundary.shape == "line"


def _pitch_binding(document: Document) -> Binding[float]:
    """The pitch of a line. It is not stored, but follows from the line's length and its number of detectors."""

    def gaps() -> int:
        return max(document.settings.setup.detectors.count - 1, 1)

    def write(pitch: float) -> None:
        document.edit(*with_consequences(document.settings, paths.BOUNDARY_RADIUS.to(pitch * gaps() / 2)))

    def read() -> float:
        length = 2 * document.settings.setup.boundary.radius
        return float(f"{length / gaps():.5g}")

    # With a slider it is as tall as the arc's control, whose place it takes.
    description = replace(paths.PITCH.quantity, usual=_USUAL_PITCH_MM, logarithmic=True)
    return Binding("setup.detectors.pitch", description, read, write)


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
        self.add(paths.ARC_SPAN, lambda settings: not _is_line(settings))
        self.duration = Text(role=MUTED)
        self.add(control_with_aside(document, paths.DURATION, self.duration))
        self.fold_rest()
        self._add_placement()
        self._add_sampling()

    def _add_placement(self) -> None:
        for path in (paths.ARC_START, paths.BOUNDARY_RADIUS):
            self.add(path, lambda settings: not _is_line(settings))
        self.add(paths.BOUNDARY_DEPTH, _is_line)
        self.add(paths.BOUNDARY_SECOND_RADIUS, lambda settings: settings.setup.boundary.shape == "ellipse")
        self.add(paths.BOUNDARY_ANGLE, lambda settings: settings.setup.boundary.shape != "circle")
        self.add(paths.BOUNDARY_X)
        self.add(paths.BOUNDARY_Y)

    def _add_sampling(self) -> None:
        self.add(paths.SPREADING)
        self.time_step = Text(role=MUTED)
        self.add(control_with_aside(self.document, paths.TIME_STEP, self.time_step))
        self._timing = Text(role=MUTED, wrap=True)
        # The source that the times describe. Its geometry takes too long to work out after every edit.
        self._timed_source: object = None
        self.add(self._timing)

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
            self._show_times(settings)

    def _show_times(self, settings: Settings) -> None:
        try:
            acquisition = source_of(settings.setup).geometry().acquisition
        except ValueError:  # Computing reports it.
            for text in (self.duration, self.time_step, self._timing):
                text.clear()
            return
        self.duration.setText(_in_microseconds(acquisition.reach / acquisition.sound_speed))
        self.time_step.setText(_in_microseconds(acquisition.time_step))
        self._timing.setText(f"{acquisition.samples} samples at {1e-6 / acquisition.time_step:.4g} MHz")


def _in_microseconds(seconds: float) -> str:
    rounded = float(f"{seconds * 1e6:.3g}")
    return f"{rounded:g} µs"
