"""The frames of an animation, with the words for each."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import Scale, SpeedOutline

from ._words import joined

FRAME_SECONDS = 0.04
FRAMES = 120
LARGEST_GRID = 301
_COLOUR_COUNT = 256


class Animation(Enum):
    """What a movie shows. The values name its exported files."""

    WAVE = "wave"
    REVERSED_WAVE = "reversed-wave"
    BUILD_UP = "back-projection"


@dataclass(frozen=True, eq=False)
class Movie:
    # Colour indices from 0 to 255 on `scale`, as [frame, row, column].
    frames: Array
    grid: core.Grid
    scale: Scale
    # For each frame, the wave's time in seconds, or the number of detectors that the build-up has summed.
    marks: Array
    animation: Animation
    title: str
    detectors: core.Detectors
    element_width: float
    guess_badge: str
    # The regions of the medium that the wave passes through.
    outlines: tuple[SpeedOutline, ...] = ()

    @property
    def is_wave(self) -> bool:
        """Whether its frames are moments in time."""
        return self.animation is not Animation.BUILD_UP

    def caption(self, frame: int) -> str:
        if self.is_wave:
            moment = f"t = {self.marks[frame] * 1e6:.2f} µs"
        else:
            moment = f"{self.marks[frame]} of {self.marks[-1]} detectors"
        return joined([moment, self.guess_badge])

    def values(self, frame: int) -> Array:
        """Return the values that a frame's colours stand for, as [row, column]."""
        shares = (self.frames[frame] + 0.5) / _COLOUR_COUNT
        return np.asarray(self.scale.low + shares * (self.scale.high - self.scale.low))


def colour_indices(values: Array, scale: Scale) -> Array:
    indices = (values - scale.low) * (_COLOUR_COUNT / (scale.high - scale.low))
    np.clip(indices, 0, _COLOUR_COUNT - 1, out=indices)
    return np.asarray(indices, np.uint8)
