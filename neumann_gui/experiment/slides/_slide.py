"""One slide. These fields and their defaults are part of the project format."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.settings import Model, Setting, Settings, paths, with_fields

MAX_SLIDES = 200
MAX_SLIDERS = 2


class Wipe(Model):
    # Indices into the pictures, of which the true image is the first.
    left: NonNegativeInt
    right: NonNegativeInt
    # The x in metres at which they meet.
    divider: float


class StudyPlan(Model):
    # The path of the setting that is varied.
    path: str
    values: Annotated[tuple[float, ...], Field(min_length=1, max_length=200)]
    seeds: Annotated[int, Field(ge=1, le=100)]
    metric: Literal["relative_l2", "max_error", "psnr", "ssim"] = "relative_l2"

    @model_validator(mode="after")
    def _varies_a_number(self) -> Self:
        _number_at(self.path)
        return self

    @property
    def setting(self) -> Setting[Any]:
        return _number_at(self.path)


class Viewpoint(Model):
    """What the window has in sight, beyond the zoom, the guides and a stack's frame, which the settings hold."""

    tab: Literal["tiles", "data", "wave", "study"] = "tiles"
    selected_tile: NonNegativeInt = 0
    selected_detector: NonNegativeInt = 0
    # The index of the one picture that is enlarged.
    enlarged: NonNegativeInt | None = None
    wipe: Wipe | None = None
    # Whether the traces are shown to their end, or only for the first crossing.
    whole_recording: bool = False
    # The column of traces whose signal is plotted under them.
    signal: NonNegativeInt = 0
    animation: Literal["wave", "reversed-wave", "back-projection"] = "wave"
    # How far the animation has come, from 0 to 1.
    moment: Annotated[float, Field(ge=0, le=1)] = 0.0
    study: StudyPlan | None = None

    def in_sight(self) -> "Viewpoint":
        """Return the viewpoint without the tools that another tab, or the wipe, hides."""
        if self.tab != "tiles":
            return with_fields(self, enlarged=None, wipe=None)
        return with_fields(self, enlarged=None) if self.wipe else self

    def looks_like(self, other: "Viewpoint") -> bool:
        """Whether both show the same. A selection counts only in the tabs whose pictures follow it."""
        mine = self.in_sight()
        if self.tab != "wave":
            mine = with_fields(mine, selected_tile=other.selected_tile)
        if self.tab not in ("data", "wave"):
            mine = with_fields(mine, selected_detector=other.selected_detector)
        return mine == other.in_sight()


class Slide(Model):
    """Its title and its note are those of its settings."""

    settings: Settings
    view: Viewpoint = Viewpoint()
    # The paths of the settings whose sliders stay in sight while it is presented.
    sliders: Annotated[tuple[str, ...], Field(max_length=MAX_SLIDERS)] = ()

    @model_validator(mode="after")
    def _has_only_sliders(self) -> Self:
        for setting in self.slider_settings:
            if setting.quantity.usual is None:
                raise ValueError(f"{setting.path} has no slider")
        return self

    @property
    def slider_settings(self) -> list[Setting[Any]]:
        return [_number_at(path) for path in self.sliders]


def settings_with_sliders() -> list[Setting[Any]]:
    """Return the settings that a slide can keep in sight."""
    numbers = [setting for setting in paths.described_within(paths.SETUP) if isinstance(setting.description, Quantity)]
    return [setting for setting in numbers if setting.quantity.usual]


def _number_at(path: str) -> Setting[Any]:
    for setting in paths.described_within(paths.SETUP):
        if setting.path == path and isinstance(setting.description, Quantity):
            return setting
    raise ValueError(f"{path} is no number of the setup")
