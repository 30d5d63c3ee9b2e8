"""Pictures of the reversed wave, as it gathers into the image."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import Measurement, is_distorted, undistorted

from ._domain import domain_round
from ._reversal import Reversal


class ReversedWave(NamedTuple):
    # [frame], in the acquisition's unit. They fall evenly to 0, the time of the pulse.
    times: Array
    # [frame, row, column] in single precision, in the unit of f.
    frames: Array


def reversed_wave(data: Measurement, grid: Grid, count: int, progress: Progress) -> ReversedWave:
    """`count` frames of time reversal's first pass on `grid`. The last is that pass's image.

    Like the image, they are zero outside the boundary.
    """
    from neumann_gui.core.waves.medium import backward_frames

    count = checks.whole("The number of frames", count, 2, 10_000)
    if is_distorted(data.acquisition):
        data = undistorted(data, grid, progress=progress.silent())
    domain = domain_round(grid, data.acquisition, 0.0)
    reversal = Reversal(data, domain, progress.part(0, 0.02))
    acquisition = reversal.spectra.acquisition
    times = np.linspace(acquisition.times[-1], 0, count)
    sources = reversal.spectra.sources(reversal.recorded, progress.part(0.02, 0.05))
    fields = backward_frames(sources, reversal.spectra.mixes, domain.grid, acquisition, times, progress.part(0.05, 1))
    frames = np.empty((count, *grid.shape), np.float32)
    for frame, field in zip(frames, fields, strict=True):
        progress.check()
        frame[:] = reversal.shown(reversal.image_of(field))
    return ReversedWave(times, frames)
