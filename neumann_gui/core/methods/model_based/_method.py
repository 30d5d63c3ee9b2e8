"""Minimising ½‖W^½(A f − g)‖² + λ·TV(f) by FISTA (Beck and Teboulle), with restarts."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.geometry import Acquisition, Boundary, Grid, coarsened, resample
from neumann_gui.core.images import Denoiser
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict

from ._problem import Fitting, fitting_of

# λ at strength 1, in standard deviations of the noise in the gradient.
_WEIGHT_PER_NOISE = 0.45
# Data with no noise still leave gaps to fill. There λ is this share of the first gradient's peak.
_LEAST_WEIGHT = 1e-3
# A line leaves most directions unseen, and there λ flattens the object itself. This share does better up to 5% noise.
_SHARE_BEFORE_A_LINE = 0.2
# Of the back-projected data's cubes, this much more negative than positive hints at the wrong polarity.
_NEGATIVE_EXCESS = 0.35
_DUAL_STEPS = 8
# It has settled when a step changes the image by less than this share.
_SETTLED = 1e-3
# On the coarsest grid, on those between, and on the user's own.
_MOST_STEPS = (200, 80, 40)
_LEAST_SIZE_TO_HALVE = 120

NONNEGATIVE = MethodOption(
    "nonnegative",
    True,
    Option(
        "No negative values", "An initial pressure is never negative. Knowing that fills in much of what is missing."
    ),
    "negative values allowed",
    mark="signed",
)
STRENGTH = MethodOption(
    "total_variation",
    1.0,
    Quantity(
        "Strength",
        "How much flat regions are preferred. 1× suits the noise in the data.",
        "×",
        1,
        (0, 1000),
        0.1,
        (0, 5),
    ),
    "strength {}",
)
STEPS = MethodOption(
    "steps",
    0,
    Quantity("Steps", "With 0, it stops by itself once the image has settled.", "", 1, (0, 10_000), 10, whole=True),
    "{} steps",
)


class ModelBased(Method):
    name, title = "model-based", "Model-based"
    equation = r"\min_{f\geq 0}\;\frac{1}{2}\Vert Af-g\Vert_W^2+\lambda\,\mathrm{TV}(f)"
    summary = (
        "Finds the image whose simulated traces fit the data. For arcs, lines, few detectors and short recordings."
    )
    options = (NONNEGATIVE, STRENGTH, STEPS)
    made_for = "dirichlet"
    is_quick = False

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,), grid, options = request.data, request.grid, request.options
        boundary, wanted = data.acquisition.detectors.boundary, int(options[STEPS.name])
        strength, nonnegative = float(options[STRENGTH.name]), bool(options[NONNEGATIVE.name])
        strength *= 1 if boundary.is_closed else _SHARE_BEFORE_A_LINE
        inside, count = boundary.mask(grid), 0
        if not inside.any():
            yield Estimate(np.zeros(grid.shape))
            return
        stages = [(grid, wanted)] if wanted else _stages(grid, boundary)
        image, last_grid = np.zeros(stages[0][0].shape), stages[0][0]
        for stage, most in stages:
            region, silent = boundary.mask(stage), progress.part(0, 0)
            fitting = fitting_of(data, stage, region, silent)
            warning = ", but the data look negative: check their polarity" * (nonnegative and _looks_negative(fitting))
            start = (resample(image, last_grid, stage) * region / fitting.scale).astype(np.float32)
            steps = _descend(fitting, start, region, strength, nonnegative, silent)
            for found, residual, change in itertools.islice(steps, most):
                image, last_grid, count = np.multiply(found, fitting.scale, dtype=float), stage, count + 1
                progress.report(count / wanted if wanted else 1 - 0.98**count)
                shown = image if stage is grid else _enlarged(image, grid.shape) * inside
                yield Estimate(shown, f"step {count}, residual {residual:.1%}{warning}")
                if not wanted and change < (_SETTLED if stage is grid else _SETTLED / 2):
                    break

    def verdict(self, case: Case) -> Verdict:
        if case.reaches_outside:
            return Verdict(False, "Not exact: the phantom reaches outside the region that is fitted")
        return Verdict(None, "Fitted to the data; what they lack is inferred")

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")


def _stages(grid: Grid, boundary: Boundary) -> list[tuple[Grid, int]]:
    """Finer and finer grids, each with its most steps.

    What the data lack fills in slowly, and most of that can be done on a coarse grid, at a fraction of the cost.
    """
    grids = [grid]
    while (size := max(grids[0].shape)) >= _LEAST_SIZE_TO_HALVE and boundary.mask(
        half := coarsened(grid, (size + 1) // 2)
    ).any():
        grids.insert(0, half)
    first, between, last = _MOST_STEPS
    return list(zip(grids, [first, *[between] * (len(grids) - 2), last], strict=False))


def _looks_negative(fitting: Fitting) -> bool:
    """Non-negativity would then make a convincing image of the background."""
    cubes = fitting.waves.transposed(fitting.data).astype(float) ** 3
    return bool(-cubes.sum() > _NEGATIVE_EXCESS * np.abs(cubes).sum())


def _energy(values: Array) -> float:
    return float(np.square(values).sum(dtype=float))


def _enlarged(image: Array, shape: tuple[int, int]) -> Array:
    """Each pixel repeated. It is shown for a moment only, and interpolating would take as long as a step."""
    rows, columns = (
        np.linspace(0, old - 1, new).round().astype(int) for old, new in zip(image.shape, shape, strict=True)
    )
    return np.asarray(image[rows][:, columns])


def _descend(
    fitting: Fitting, image: Array, inside: Array, strength: float, nonnegative: bool, progress: Progress
) -> Iterator[tuple[Array, float, float]]:
    """Endlessly, each image with its residual and its change, as shares."""
    waves, data = fitting.waves, fitting.data
    # The traces of an extrapolated image follow from those at hand, so each step needs A and its transpose once.
    ahead, traces = image, waves.traces(image)
    traces_ahead = traces
    gradient = waves.transposed(-data)
    weight = strength * max(_WEIGHT_PER_NOISE * fitting.gradient_noise, _LEAST_WEIGHT * peak(gradient))
    stiffness = _energy(waves.traces(gradient)) / _energy(gradient) if gradient.any() else 1.0
    denoise, momentum = Denoiser(inside.shape, nonnegative), 1.0
    gradient = waves.transposed(traces - data) if image.any() else gradient
    while True:
        new = denoise(ahead - gradient / stiffness, weight / stiffness, _DUAL_STEPS, progress) * inside
        new_traces, moved = waves.traces(new), _energy(new - ahead)
        # A step that was too long for the curvature along it is taken again. Tiny ones show only rounding.
        if (curvature := _energy(new_traces - traces_ahead)) > 1.05 * stiffness * moved and moved > 1e-10 * _energy(
            new
        ):
            stiffness = max(1.2 * stiffness, curvature / moved)
            continue
        step = new - image
        yield (
            new,
            math.sqrt(_energy(new_traces - data) / (_energy(data) or 1)),
            math.sqrt(_energy(step) / (_energy(new) or 1)),
        )
        if ((ahead - new) * step).sum() > 0:  # The momentum has come to work against the descent.
            momentum = 1.0
        following = (1 + math.sqrt(1 + 4 * momentum**2)) / 2
        push, momentum = (momentum - 1) / following, following
        ahead, traces_ahead = new + push * step, new_traces + push * (new_traces - traces)
        image, traces = new, new_traces
        gradient = waves.transposed(traces_ahead - data)
