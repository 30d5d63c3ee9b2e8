"""Delay-and-sum, with an acceptance angle and a coherence factor."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.medium import ray_delays
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict
from neumann_gui.core.signals import Measurement

# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 8e6
_MOST_ROWS_PER_TASK = 32

ACCEPTANCE = MethodOption(
    "acceptance",
    math.pi,
    Quantity(
        "Acceptance angle",
        "A detector takes only the pixels within this angle of the way that it faces. At 180° it takes all.",
        "°",
        math.pi / 180,
        (1, 180),
        5,
        (5, 180),
    ),
    "within {}",
)
COHERENCE = MethodOption(
    "coherence",
    False,
    Option("Coherence factor", "Dim the pixels on whose value the detectors disagree."),
    "coherence factor",
)


class DelayAndSum(Method):
    name = "delay-and-sum"
    title = "Delay-and-sum"
    equation = r"f(x)\sim\oint\;\, g(y,|x-y|)\,d\sigma(y)"
    summary = "Averages the samples that a pixel's sound would have reached. It inverts nothing, and has no true scale."
    options = (ACCEPTANCE, COHERENCE)
    made_for = "dirichlet"
    has_scale = False

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        detectors = data.acquisition.detectors
        acceptance = float(request.options[ACCEPTANCE.name])
        weight_sums, totals, squares = _weighted_sums(data, request.grid, acceptance, progress)
        image = totals / detectors.weights.sum()
        if request.options[COHERENCE.name]:
            # The coherence factor is totals² over the most that it can be, which it is if all detectors agree.
            most = weight_sums * squares
            image *= np.divide(totals**2, most, out=np.zeros_like(image), where=most > 0)
        yield Estimate(image * detectors.boundary.mask(request.grid))

    def verdict(self, case: Case) -> Verdict:
        return Verdict(False, "No true scale: it sums the traces, and inverts nothing")

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")

    def cost(self, case: Case) -> float:
        return 6


def _weighted_sums(data: Measurement, grid: Grid, acceptance: float, progress: Progress) -> Array:
    """The kernel's three sums as [sum, row, column], over the detectors within `acceptance` radians."""
    from ._kernels import delay_and_sum

    acquisition = data.acquisition
    detectors = acquisition.detectors
    sample_length = acquisition.sound_speed * acquisition.time_step
    start = acquisition.start_time / acquisition.time_step
    # Below −1, so that rounding rejects no pixel when all are accepted.
    least_cosine = math.cos(acceptance) if acceptance < math.pi else -2.0
    x, y = grid.x / sample_length, grid.y / sample_length
    positions = detectors.positions / sample_length
    # Writable copies, since numba compiles anew for each kind of array.
    values = np.array(data.values, float, order="C")
    normals = detectors.normals.copy()
    weights = detectors.weights.copy()
    delays = ray_delays(acquisition.speed_map, acquisition.sound_speed, detectors, grid, progress.part(0, 0))
    delays_in_samples = None
    stride = 1
    if delays is not None:
        delays_in_samples = delays.table.values / np.float32(sample_length)
        stride = delays.table.stride

    def add_up(rows: slice) -> Array:
        return delay_and_sum(
            x, y[rows], values, positions, normals, weights, start, least_cosine, delays_in_samples, stride, rows.start
        )

    rows_per_task = int(np.clip(_TASK_SIZE / grid.size / len(detectors), 1, _MOST_ROWS_PER_TASK))
    bands = parallel.run(add_up, parallel.chunks(len(y), rows_per_task), progress)
    return np.concatenate(bands, axis=1)
