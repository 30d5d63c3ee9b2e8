"""The model-based method: its options, and its way from coarse grids to the user's own."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Boundary, Grid, coarsened, resample
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict

from ._descent import descend
from ._problem import Problem, problem_of

# A line leaves most directions unseen, and there total variation flattens the object itself. This share of the
# strength does better up to 5% noise.
_STRENGTH_SHARE_FOR_A_LINE = 0.2
# The polarity looks wrong if the back-projected data's cubes add up to less than minus this share of their magnitudes.
_NEGATIVE_EXCESS = 0.35
# The image has settled when a step changes it by less than this share. Steps on coarse grids are cheap, so they go on.
_SETTLED = 1e-3
_SETTLED_ON_COARSE_GRID = _SETTLED / 2
# The most steps on the first grid, on those between, and on the last of several.
_MOST_STEPS_FIRST = 200
_MOST_STEPS_BETWEEN = 80
_MOST_STEPS_LAST = 40
_LEAST_SIZE_TO_HALVE = 120
# With no known number of steps, each one leaves this share of what was left of the progress bar.
_PROGRESS_DECAY = 0.98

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
    models_distortion = True

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        grid = request.grid
        boundary = data.acquisition.detectors.boundary
        inside = boundary.mask(grid)
        if not inside.any():
            yield Estimate(np.zeros(grid.shape))
            return

        fixed_steps = int(request.options[STEPS.name])
        nonnegative = bool(request.options[NONNEGATIVE.name])
        strength = float(request.options[STRENGTH.name])
        if not boundary.is_closed:
            strength *= _STRENGTH_SHARE_FOR_A_LINE
        stages = [_Stage(grid, fixed_steps, settled=0.0)] if fixed_steps else _coarse_to_fine(grid, boundary)

        # Only whole steps move the progress bar, but Cancel must act within them too.
        cancel_only = progress.part(0, 0)
        image_grid = stages[0].grid
        image = np.zeros(image_grid.shape)
        steps_done = 0
        for stage in stages:
            region = boundary.mask(stage.grid)
            problem = problem_of(data, stage.grid, region, cancel_only)
            warning = ""
            if nonnegative and _looks_negative(problem):
                warning = ", but the data look negative: check their polarity"

            start = (resample(image, image_grid, stage.grid) * region / problem.scale).astype(np.float32)
            image_grid = stage.grid
            iterates = descend(problem, start, region, strength, nonnegative, cancel_only)
            for iterate in itertools.islice(iterates, stage.most_steps):
                steps_done += 1
                progress.report(steps_done / fixed_steps if fixed_steps else 1 - _PROGRESS_DECAY**steps_done)
                image = np.multiply(iterate.image, problem.scale, dtype=float)
                shown = image if stage.grid is grid else _enlarged(image, grid.shape) * inside
                yield Estimate(shown, f"step {steps_done}, residual {iterate.residual:.1%}{warning}")
                if iterate.change < stage.settled:
                    break

    def verdict(self, case: Case) -> Verdict:
        if case.reaches_outside:
            return Verdict(False, "Not exact: the phantom reaches outside the region that is fitted")
        return Verdict(None, "Fitted to the data; what they lack is inferred")

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")


class _Stage(NamedTuple):
    """The descent on one grid. It ends after `most_steps`, or when a step changes less than the share `settled`."""

    grid: Grid
    most_steps: int
    settled: float


def _coarse_to_fine(grid: Grid, boundary: Boundary) -> list[_Stage]:
    """Stages on finer and finer grids, of which the last is `grid`.

    What the data lack fills in slowly, and most of that can be done on a coarse grid, at a fraction of the cost.
    """
    coarse_grids = _coarser_grids(grid, boundary)
    if not coarse_grids:
        return [_Stage(grid, _MOST_STEPS_FIRST, _SETTLED)]
    coarsest, *between = coarse_grids
    stages = [_Stage(coarsest, _MOST_STEPS_FIRST, _SETTLED_ON_COARSE_GRID)]
    stages += [_Stage(coarse, _MOST_STEPS_BETWEEN, _SETTLED_ON_COARSE_GRID) for coarse in between]
    stages.append(_Stage(grid, _MOST_STEPS_LAST, _SETTLED))
    return stages


def _coarser_grids(grid: Grid, boundary: Boundary) -> list[Grid]:
    """The grid halved again and again, the coarsest first, as long as it has pixels within the boundary."""
    grids: list[Grid] = []
    size = max(grid.shape)
    while size >= _LEAST_SIZE_TO_HALVE:
        halved = coarsened(grid, (size + 1) // 2)
        if not boundary.mask(halved).any():
            break
        grids.insert(0, halved)
        size = max(halved.shape)
    return grids


def _looks_negative(problem: Problem) -> bool:
    """Whether the data seem inverted. Forbidding negative values would then give a convincing but wrong image."""
    cubes = problem.waves.transposed(problem.data).astype(float) ** 3
    return bool(-cubes.sum() > _NEGATIVE_EXCESS * np.abs(cubes).sum())


def _enlarged(image: Array, shape: tuple[int, int]) -> Array:
    """The image with its pixels repeated. It is shown only for a moment, and interpolating takes as long as a step."""
    rows = np.linspace(0, image.shape[0] - 1, shape[0]).round().astype(int)
    columns = np.linspace(0, image.shape[1] - 1, shape[1]).round().astype(int)
    return np.asarray(image[rows][:, columns])
