"""Pictures of the reversed wave, as it gathers into the image."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import Measurement, is_distorted, undistorted

from ._reversal import Reversal, first_samples


class ReversedWave(NamedTuple):
    # [frame], in the acquisition's unit. They fall evenly to 0, the time of the pulse.
    times: Array
    # [frame, row, column] in single precision, in the unit of f.
    frames: Array


def reversed_wave(data: Measurement, grid: Grid, count: int, progress: Progress) -> ReversedWave:
    """`count` frames of time reversal's first pass on `grid`. The last is that pass's image, to about 1e-3.

    Like the image, they are zero outside the boundary.
    """
    from neumann_gui.core.waves.medium import backward_frames

    count = checks.whole("The number of frames", count, 2, 10_000)
    frames = np.zeros((count, *grid.shape), np.float32)
    if is_distorted(data.acquisition):
        data = undistorted(first_samples(data), grid, progress=progress.silent())
    if not data.acquisition.detectors.boundary.mask(grid).any():
        return ReversedWave(np.linspace(data.acquisition.times[-1], 0, count), frames)
    reversal = Reversal(data, grid, progress)
    domain = reversal.domain
    acquisition = reversal.spectra.acquisition
    times = np.linspace(acquisition.times[-1], 0, count)
    sources = reversal.spectra.sources(reversal.recorded, progress.part(0, 0.05))
    fields = backward_frames(sources, reversal.spectra.mixes, domain.grid, acquisition, times, progress.part(0.05, 1))
    for frame, field in zip(frames, fields, strict=True):
        progress.check()
        frame[:] = reversal.shown(reversal.image_of(field))
    return ReversedWave(times, frames)
