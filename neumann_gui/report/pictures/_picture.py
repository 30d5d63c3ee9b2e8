"""One image as it is shown."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import State
from neumann_gui.experiment.sources import Scene
from neumann_gui.report.drawing import Scale, SpeedOutline

from ._judgement import Standing
from ._words import SEPARATOR, joined, joined_figures

_UNIT_SCALE = Scale(0, 1, "gray")


@dataclass(frozen=True)
class RegionFigures:
    """The statistics of an image within the region that the user has marked."""

    mean: float
    deviation: float
    # How far the mean lies above that of the background, in its standard deviations.
    contrast_to_noise: float
    # What is unusual about the background, such as "holds no pixel".
    background_state: str = ""

    @property
    def remark(self) -> str:
        """Why there is no contrast-to-noise ratio, or what to know about it. It is empty if all is as usual."""
        if not self.background_state:
            return ""
        if math.isnan(self.contrast_to_noise):
            return f"no CNR: the background {self.background_state}"
        return f"the background {self.background_state}"

    @property
    def text(self) -> str:
        figures = {"mean": self.mean, "SD": self.deviation, "CNR": self.contrast_to_noise}
        numbers = joined_figures(f"{name} {value:.3g}" for name, value in figures.items() if not math.isnan(value))
        return joined([numbers, self.remark])


class Merit(NamedTuple):
    """The one figure by which a picture is judged, such as "error" and "5.85%"."""

    name: str
    number: str

    @property
    def text(self) -> str:
        return f"{self.name}\N{NO-BREAK SPACE}{self.number}"


@dataclass(frozen=True, eq=False)
class Picture:
    """An image with its words and its colour scale: all that the window or a figure needs to show it."""

    # An index into the settings' tiles, or None for the true image.
    tile: int | None
    title: str
    # The data, the options and the processing.
    details: str
    # The name in legends and exports.
    label: str
    scene: Scene
    # The values on the scene's grid, as [row, column] with row 0 at the bottom.
    image: Array
    # Whether the image is an error or another difference of two images.
    is_error: bool = False
    verdict: str = ""
    # Whether the method is exact for these data, or None if that is not known.
    exact: bool | None = None
    standing: Standing = Standing.NEUTRAL
    # The verdict in two or three words.
    headline: str = ""
    # A sound speed at which the recording is clearly better in focus.
    better_speed: float | None = None
    metrics: core.Metrics | None = None
    region: RegionFigures | None = None
    # The metrics or the region's statistics, as a line of the caption.
    figures: str = ""
    merit: Merit | None = None
    # The phrases without which the picture would mislead, such as what it assumes.
    reservations: tuple[str, ...] = ()
    # How a pinned tile's settings differ from the present ones.
    pin: str = ""
    # The outline of the part that all detectors hear in time, as [point, (x, y)], if the verdict refers to it.
    covered: Array | None = None
    # A few words if the image exceeds the colour scale that it shares with other tiles or frames.
    scale_warning: str = ""
    # The lowest and the highest value of another frame of its stack, if those set its colour scale.
    held_range: tuple[float, float] | None = None
    # Whether its values cannot be compared with those of the other pictures.
    has_own_scale: bool = False
    # The dynamic range if the values are decibels, and otherwise 0.
    decibels: float = 0.0
    # A few words for the corner of an image that rests on guesses.
    guess_badge: str = ""
    # Strokes along the edges that no detector sees, as [stroke, end, (x, y)].
    unseen_edges: Array | None = None
    outlines: tuple[SpeedOutline, ...] = ()
    # Whether the values are sound speeds in m/s.
    is_speed_map: bool = False
    # Why there is no image.
    problem: str = ""
    state: State = State.FINAL
    # Whether the image is of the present settings, and not blank or a stand-in.
    has_image: bool = True
    scale: Scale = _UNIT_SCALE

    @property
    def is_truth(self) -> bool:
        return self.tile is None

    @property
    def line(self) -> str:
        """The one line of a short caption. What must not be missed comes first, since its end may be cut off."""
        others = [phrase for phrase in self.details.split(SEPARATOR) if phrase not in self.reservations]
        return joined([*self.reservations, self.pin, *others])

    @property
    def marked_headline(self) -> str:
        """The verdict of a short caption, such as "✓ Exact", or an empty text if there is no verdict."""
        return f"{self.standing.mark} {self.headline}" if self.headline else ""

    @property
    def whole_caption(self) -> list[str]:
        """All that is said of the picture besides its title, as paragraphs."""
        verdict = f"{self.standing.mark} {self.verdict}" if self.verdict else ""
        paragraphs = (self.details, self.pin, verdict, self.figures, self.scale_warning)
        return [paragraph for paragraph in paragraphs if paragraph]

    @property
    def shows_medium(self) -> bool:
        """Whether the regions are drawn over it. A simulation's reconstructions are left clear."""
        return self.is_truth or self.is_speed_map or not self.scene.source.is_adjustable
