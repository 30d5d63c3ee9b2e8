"""Finding the sound speed at which a recording is sharpest."""

from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, scaled_mask
from neumann_gui.core.methods import reconstruct
from neumann_gui.core.signals import Measurement

_WINDOW_SIZE = 281
_SAMPLES_PER_PIXEL = 2.2
# Nearer to the detectors than this share of the way, their own signals outshine the object.
_INNER_SHARE = 0.85
_STEPS = 41
_REFINING_STEPS = 13


def autofocus(data: Measurement, grid: Grid, *, search: float = 0.08, progress: Progress | None = None) -> float:
    """The sound speed, within the share `search` of the data's own, at which the object on `grid` is sharpest."""
    progress = progress or Progress()
    window = _window_on_object(data, grid, progress.part(0, 0.05))

    def sharpest(speeds: Array, part: Progress) -> int:
        """By the kurtosis of the gradient, which is high when a few edges carry all the contrast."""
        scores = []
        for speed, step in zip(speeds, part.split([1] * len(speeds)), strict=True):
            trial = replace(data, acquisition=replace(data.acquisition, sound_speed=float(speed)))
            scores.append(np.sum(_edge_energy(trial, window, step) ** 2))
        return int(np.argmax(scores))

    speeds = data.acquisition.sound_speed * np.linspace(1 - search, 1 + search, _STEPS)
    best = sharpest(speeds, progress.part(0.05, 0.75))
    if best in (0, _STEPS - 1):
        raise ValueError(
            f"No sharp image was found between the sound speeds {speeds[0]:.4g} and {speeds[-1]:.4g}. "
            "Start from a closer speed, and check the geometry and the sampling rate."
        )
    speeds = np.linspace(speeds[best - 1], speeds[best + 1], _REFINING_STEPS)
    return float(speeds[sharpest(speeds, progress.part(0.75, 1))])


def _window_on_object(data: Measurement, grid: Grid, progress: Progress) -> Grid:
    """A part of the field at the data's own resolution, so that the answer does not depend on the zoom."""
    pixel = _SAMPLES_PER_PIXEL * data.acquisition.sound_speed * data.acquisition.time_step
    half_width = float(np.clip(pixel * (_WINDOW_SIZE - 1) / 2, grid.half_width / 4, grid.half_width))
    overview = replace(grid, size=_WINDOW_SIZE)
    energy = _edge_energy(data, overview, progress)
    slack = grid.half_width - half_width
    shift = np.clip(np.array([energy.sum(0) @ overview.x, energy.sum(1) @ overview.y]) - grid.center, -slack, slack)
    return Grid(_WINDOW_SIZE, half_width, tuple(grid.center + shift))


def _edge_energy(data: Measurement, grid: Grid, progress: Progress) -> Array:
    """Each pixel's share of the squared gradient."""
    from scipy import ndimage

    inner = scaled_mask(data.acquisition.detectors.boundary, grid, _INNER_SHARE)
    image = reconstruct(data, grid, "ubp" if data.a else "neumann", progress=progress)
    energy: Array = ndimage.gaussian_gradient_magnitude(image, 1) ** 2 * inner
    if not energy.any():
        raise ValueError("There is nothing to focus on: the image is blank. Check the geometry and the units.")
    energy /= energy.sum()
    return energy
