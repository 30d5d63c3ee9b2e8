"""Finding the part of a field of view that holds the object."""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.settings import Change, Settings, paths

from ._alternatives import Alternative

# The image that is searched keeps the wavelengths between these shares of the field's width.
_LONGEST_WAVE = 1 / 8
_SHORTEST_WAVE = 1 / 70
# Its strength is averaged over this share of the field's width.
_AVERAGING = 0.015
# The background is the strength at this percentile.
_BACKGROUND_PERCENTILE = 25
# The fitted field is this much wider than the object. It is worth having below the second share of the present width.
_MARGIN = 1.1
_MOSTLY_EMPTY = 0.65


class _Level(NamedTuple):
    """A threshold of strength: a multiple of the background, kept between two shares of the greatest strength."""

    times_background: float
    least_share: float
    most_share: float

    def value(self, background: float, greatest: float) -> float:
        return min(max(self.times_background * background, self.least_share * greatest), self.most_share * greatest)


# A patch reaches as far as it is above the first level. It is part of the object if it rises above the second
# somewhere, which the streaks beside the detectors do not.
_OUTLINE = _Level(4, 0.04, 0.18)
_CORE = _Level(12, 0.04, 0.45)


class SquareField(NamedTuple):
    """A field of view by its width and its centre, in metres."""

    width: float
    x: float
    y: float

    @property
    def changes(self) -> tuple[Change, ...]:
        return (
            paths.VIEW_AUTOMATIC.to(False),
            paths.VIEW_WIDTH.to(self.width),
            paths.VIEW_HEIGHT.to(None),
            paths.VIEW_X.to(self.x),
            paths.VIEW_Y.to(self.y),
        )


def object_field(settings: Settings, pipeline: Pipeline, progress: core.Progress) -> SquareField | None:
    """A field round a recording's object, or None if the object fills much of the present field or none stands out."""
    scene = pipeline.scene(settings.setup, progress.part(0, 0))
    frequency_across = settings.setup.sound_speed / (2 * max(scene.grid.half_width, scene.grid.half_height))
    lowest = min(frequency_across / _LONGEST_WAVE, paths.SAMPLING_RATE.of(settings) / 8)
    # Edges tell the object from the haze that slow drifts leave all over the field.
    edge_changes = (
        paths.SPREADING.to("cylindrical"),
        paths.REMOVE_OFFSET.to(True),
        paths.BAND_PASS.to(True),
        paths.PASS_FROM.to(lowest),
        paths.PASS_UP_TO.to(frequency_across / _SHORTEST_WAVE),
    )
    edges = Alternative("", "", edge_changes, envelope=False)
    (tile,) = pipeline.run(edges.picture_settings(settings), progress, checks=False).tiles
    return _field_round_edges(tile.image, tile.scene.inside, tile.scene.grid)


def _field_round_edges(image: Array, inside: Array, grid: core.Grid) -> SquareField | None:
    from scipy.ndimage import binary_propagation, gaussian_filter

    if not inside.any():
        return None
    strength = np.sqrt(gaussian_filter(np.square(image * inside), _AVERAGING * max(grid.shape)))
    background = float(np.percentile(strength[inside], _BACKGROUND_PERCENTILE))
    patches = strength > _OUTLINE.value(background, strength.max())
    cores = strength > _CORE.value(background, strength.max())
    rows, columns = np.nonzero(binary_propagation(cores, mask=patches))
    if len(rows) == 0:
        return None
    x = grid.x[columns]
    y = grid.y[rows]
    width = _MARGIN * (max(np.ptp(x), np.ptp(y)) + grid.spacing)
    if width > _MOSTLY_EMPTY * 2 * max(grid.half_width, grid.half_height):
        return None
    decimals = 1 - math.floor(math.log10(width))

    def rounded(length: float) -> float:
        """The width keeps two digits, and the centre as many decimals. Adding zero takes the sign off a zero."""
        return round(float(length), decimals) + 0.0

    return SquareField(rounded(width), rounded((x.min() + x.max()) / 2), rounded((y.min() + y.max()) / 2))
