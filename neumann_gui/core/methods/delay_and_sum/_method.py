"""Delay-and-sum, with an acceptance angle and a coherence factor."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.geometry import Acquisition
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict

# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 8e6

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
    name, title = "delay-and-sum", "Delay-and-sum"
    equation = r"f(x)\sim\oint\;\, g(y,|x-y|)\,d\sigma(y)"
    summary = "Averages the samples that a pixel's sound would have reached. It inverts nothing, and has no true scale."
    options = (ACCEPTANCE, COHERENCE)
    made_for = "dirichlet"
    has_scale = False

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        from ._kernels import delay_and_sum

        (data,), grid = request.data, request.grid
        acquisition, detectors = data.acquisition, data.acquisition.detectors
        step, start = acquisition.sound_speed * acquisition.time_step, acquisition.start_time / acquisition.time_step
        angle = float(request.options[ACCEPTANCE.name])
        least_cosine = math.cos(angle) if angle < math.pi else -2.0
        values = np.array(data.values, float, order="C")
        layout = (detectors.positions / step, detectors.normals.copy(), detectors.weights.copy())

        def add_up(rows: slice) -> Array:
            return delay_and_sum(grid.x / step, grid.y[rows] / step, values, *layout, start, least_cosine)

        bands = parallel.chunks(grid.shape[0], int(np.clip(_TASK_SIZE / grid.size / len(detectors), 1, 32)))
        counts, totals, squares = np.concatenate(parallel.run(add_up, bands, progress), axis=1)
        image = totals / detectors.weights.sum()
        if request.options[COHERENCE.name]:
            image *= np.divide(totals**2, counts * squares, out=np.zeros_like(image), where=counts * squares > 0)
        yield Estimate(image * detectors.boundary.mask(grid))

    def verdict(self, case: Case) -> Verdict:
        return Verdict(False, "No true scale: it sums the traces, and inverts nothing")

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")

    def cost(self, case: Case) -> float:
        return 6
