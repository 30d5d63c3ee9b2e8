"""Finding the sound speed at which a recording is sharpest."""

from dataclasses import replace

import numpy as np

from ._checks import Array
from ._data import Measurement
from ._grid import Grid
from ._progress import Progress
from ._reconstruction import reconstruct

_LARGEST_GRID = 301
_STEPS = 41
_REFINING_STEPS = 13


def autofocus(
    data: Measurement, grid: Grid, *, search: float = 0.08, progress: Progress | None = None
) -> float:
    """The sound speed, within the share `search` of the data's own, that gives the sharpest image on `grid`."""
    from scipy import ndimage

    progress = progress or Progress()
    grid = replace(grid, size=min(grid.size, _LARGEST_GRID))
    # The cut at the boundary is an edge too, but not one that focusing changes.
    inside = ndimage.binary_erosion(data.acquisition.detectors.boundary.mask(grid), iterations=5)
    formula = "ubp" if data.a else "neumann"

    def sharpness(speeds: Array, part: Progress) -> Array:
        """The kurtosis of the gradient: high when a few edges carry all the contrast."""
        scores = []
        for speed, step in zip(speeds, part.split([1] * len(speeds)), strict=True):
            trial = replace(data, acquisition=replace(data.acquisition, sound_speed=float(speed)))
            squares = (
                ndimage.gaussian_gradient_magnitude(reconstruct(trial, grid, formula, progress=step), 1) ** 2
            )
            if not squares[inside].any():
                raise ValueError(
                    "There is nothing to focus on: the image is blank. Check the geometry and the units."
                )
            scores.append(np.mean((squares[inside] / squares[inside].mean()) ** 2))
        return np.array(scores)

    speeds = data.acquisition.sound_speed * np.linspace(1 - search, 1 + search, _STEPS)
    best = int(np.argmax(sharpness(speeds, progress.part(0, 0.75))))
    if best in (0, _STEPS - 1):
        raise ValueError(
            f"No sharp image was found between the sound speeds {speeds[0]:.4g} and {speeds[-1]:.4g}. "
            "Start from a closer speed, and check the geometry and the sampling rate."
        )
    speeds = np.linspace(speeds[best - 1], speeds[best + 1], _REFINING_STEPS)
    return float(speeds[np.argmax(sharpness(speeds, progress.part(0.75, 1)))])
