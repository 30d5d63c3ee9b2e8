"""Pictures of the wave in a medium: on its way out from an image, and played backward from the detectors."""

from collections.abc import Iterable, Sequence

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.medium import SpeedMap

from ._level import levels_for
from ._recurrence import Batch, Recurrence
from ._sampling import NO_POINTS
from ._series import TERMS_BELOW_ZERO, backward_weights, cosine_weights
from ._sources import Sources
from ._speeds import Speeds
from ._wave_grid import wave_grid

_PIXELS_PER_TASK = 16_384


def forward_frames(
    image: Array, grid: Grid, speed_map: SpeedMap, sound_speed: float, times: Array, progress: Progress
) -> Array:
    """The pressure u as [frame, row, column] at these times after it starts at rest from the image."""
    speeds = Speeds(speed_map, sound_speed, grid)
    times = times * (sound_speed / grid.spacing)
    view = Sources(np.ones(grid.shape, bool), 1)
    nodes = wave_grid(view.region, view.region, speeds, 1, float(times.max()))
    weights = cosine_weights(times, nodes.top_frequency, nodes.terms, progress.part(0, 0))

    window = nodes.window(view.columns, view.rows)
    recurrence = Recurrence(nodes, NO_POINTS, window)
    height = peak(image) or 1.0
    recurrence.fields[0][window] = image / height
    return _weighted_sums(recurrence.upward(progress), height * weights, 0, grid)


def backward_frames(
    traces: Array,
    mixes: Sequence[tuple[float, float]],
    grid: Grid,
    acquisition: Acquisition,
    times: Array,
    progress: Progress,
) -> Array:
    """The field [frame, row, column] at these times, when `traces[kind, detector, sample]` are played backward.

    At the time 0 it is `MediumSolver.transposed` of the same traces, times (speeds / sound_speed)². At a later time
    it is the same for traces that start then. The smooth tail of a long recording is left out.
    """
    speeds = Speeds(acquisition.speed_map, acquisition.sound_speed, grid)
    levels = levels_for(np.ones(grid.shape, bool), grid, acquisition, speeds, "exact", progress.part(0, 0.05))
    if not levels or levels[0].spacing > grid.spacing:
        return np.zeros((len(times), *grid.shape), np.float32)
    level = levels[0]
    nodes = level.grid
    strengths = level.strengths(traces, np.array(mixes), progress.part(0.05, 0.1))
    strengths[0] *= 2  # As in the last step of the transpose.
    height = peak(strengths) or 1.0
    strengths /= height

    def sources(terms: Array) -> Array:
        at_points = level.sampling.scattered(strengths[np.maximum(terms, 0)])
        at_points[terms < 0] = 0
        return at_points

    times = times * (acquisition.sound_speed / grid.spacing)
    weights = backward_weights(times, nodes.top_frequency, nodes.terms + 1)
    # The kernel multiplies the sources by its gains, which are this much smaller than c².
    weights *= height * nodes.top_frequency**2 / 4
    recurrence = Recurrence(nodes, level.sampling.points, level.window)
    batches = recurrence.downward(sources, -TERMS_BELOW_ZERO - 1, progress.part(0.1, 1))
    return _weighted_sums(batches, weights, -TERMS_BELOW_ZERO, grid)


def _weighted_sums(batches: Iterable[Batch], weights: Array, lowest_term: int, grid: Grid) -> Array:
    """The frames that `weights[term − lowest_term, frame]` make of the snapshots."""
    rows, columns = grid.shape
    require_memory(4 * weights.shape[1] * rows * columns, "Reduce the grid size or the number of frames.")
    frames = np.zeros((weights.shape[1], rows * columns), np.float32)
    for batch in batches:
        _add_products(frames, weights[batch.terms - lowest_term].T, batch.snapshots.reshape(len(batch.terms), -1))
    return frames.reshape(-1, rows, columns)


def _add_products(frames: Array, weights: Array, snapshots: Array) -> None:
    """frames[frame, pixel] += weights[frame, term] @ snapshots[term, pixel]"""

    def add(pixels: slice) -> None:
        frames[:, pixels] += weights @ snapshots[:, pixels]

    parallel.run(add, parallel.chunks(frames.shape[1], _PIXELS_PER_TASK), Progress())
