"""One image as it is shown."""

from dataclasses import dataclass

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import State
from neumann_gui.experiment.sources import Scene
from neumann_gui.report.drawing import Scale


@dataclass(frozen=True)
class RegionFigures:
    mean: float
    deviation: float
    # The mean above that of the surroundings, in their standard deviations.
    contrast_to_noise: float

    @property
    def text(self) -> str:
        figures = (f"mean {self.mean:.3g}", f"SD {self.deviation:.3g}", f"CNR {self.contrast_to_noise:.3g}")
        return " · ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in figures if "nan" not in each)


@dataclass(frozen=True, eq=False)
class Picture:
    """`tile` is an index into the settings' tiles, or None for the true image."""

    tile: int | None
    title: str
    details: str
    # The name in legends and exports.
    label: str
    scene: Scene
    image: Array
    is_error: bool = False
    verdict: str = ""
    exact: bool | None = None
    metrics: core.Metrics | None = None
    region: RegionFigures | None = None
    figures: str = ""
    pin: str = ""
    covered: Array | None = None
    is_off_scale: bool = False
    # Whether its values have nothing in common with the other pictures'; and its range, if they are decibels.
    has_own_scale: bool = False
    decibels: float = 0.0
    # A few words for the corner of an image that rests on guesses.
    guess_badge: str = ""
    # Short strokes along the edges that the detectors see, and along those that they miss, as [stroke, end, (x, y)].
    edges: tuple[Array, Array] | None = None
    # Why there is no image.
    problem: str = ""
    state: State = State.FINAL
    # Whether the image is of the present settings, and not blank or a stand-in.
    has_image: bool = True
    scale: Scale = Scale(0, 1, "gray")  # noqa: RUF009
