"""One run of the model-based method, through all its stages."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, resample
from neumann_gui.core.methods.description import Estimate, Fit
from neumann_gui.core.signals import Measurement

from ._descent import Iterate, descend
from ._fit import fit_of
from ._problem import Problem, problem_of, require_solvable, sound_of
from ._stages import Stage, stages_within
from ._zoom import Zoom, shows_whole_region

# The polarity looks wrong if the back-projected data's cubes add up to less than minus this share of their magnitudes.
_NEGATIVE_EXCESS = 0.35
# With no known number of steps, each one leaves this share of what was left of the progress bar.
_PROGRESS_DECAY = 0.98
# Sound comes from outside the view if allowing for that leaves less than this share of the residual after these steps.
_MUCH_BETTER = 0.8
_TRIAL_STEPS = 25


@dataclass(frozen=True)
class Choices:
    """The method's options. With 0 `fixed_steps`, the descent stops by itself."""

    nonnegative: bool
    strength: float
    fixed_steps: int


class Fitting:
    """Fits the data stage by stage, and shows the part of each image that lies in the view."""

    def __init__(self, data: Measurement, view: Grid, choices: Choices, progress: Progress) -> None:
        self._data = data
        self._view = view
        self._choices = choices
        self._progress = progress
        # Only whole steps move the progress bar, but Cancel must act within them too.
        self._cancel_only = progress.part(0, 0)
        self._boundary = data.acquisition.detectors.boundary
        self._inside = self._boundary.mask(view)
        self._steps_done = 0
        self._share_done = 0.0
        # The latest image, and its grid.
        self._image = np.zeros(view.shape)
        self._grid = view
        # These two come from the latest stage that held all sources. Its fit is judged only if it is asked for.
        self._judge: Callable[[], Fit] | None = None
        self._warning = ""

    def estimates(self) -> Iterator[Estimate]:
        """An estimate for each step. The last one has the `fit`."""
        if not self._inside.any():
            yield Estimate(self._image)
            return
        if shows_whole_region(self._view, self._data.acquisition):
            yield from self._within_view()
            # An open array also hears what lies beside and beyond the region before it.
            if self._boundary.is_closed or not self._hears_more_than_view():
                return
        yield from self._closing_in()

    def _within_view(self) -> Iterator[Estimate]:
        require_solvable(self._data, self._view)
        for stage in stages_within(self._view, self._boundary, self._choices.fixed_steps):
            yield from self._descend(stage, None)

    def _closing_in(self) -> Iterator[Estimate]:
        zoom = Zoom(self._view, self._data.acquisition, self._choices.fixed_steps)
        require_solvable(self._data, zoom.least_last_grid)
        self._image = np.zeros(self._grid.shape)
        if self._choices.fixed_steps:
            self._steps_done = 0
        known_sound = None
        while True:
            yield from self._descend(zoom.stage, known_sound)
            if zoom.stage.is_last:
                return
            taken_over = zoom.advance(self._image)
            left_out = self._image * (1 - taken_over)
            self._image = self._image * taken_over
            if left_out.any():
                sound = sound_of(left_out, self._grid, self._data, self._cancel_only)
                known_sound = sound if known_sound is None else known_sound + sound

    def _hears_more_than_view(self) -> bool:
        """Whether the view has left sound unexplained that sources round it do explain, as a coarse trial shows."""
        # The trial tells coarse pixels from sound that is missing, so they are no excuse here.
        if not replace(self._fit(), pixel_residual=0.0).exceeds_noise:
            return False
        grid = Zoom(self._view, self._data.acquisition, 0).stage.grid
        everywhere = self._boundary.mask(grid)
        in_view = resample(np.ones(self._view.shape), self._view, grid) > 0
        problem = problem_of(self._data, grid, everywhere, self._cancel_only)

        def residual_with(region: Array) -> float:
            iterates = self._iterates(problem, np.zeros(grid.shape, np.float32), region)
            iterate = next(itertools.islice(iterates, _TRIAL_STEPS, None))
            return fit_of(problem, iterate.traces, grid.spacing, self._cancel_only).residual

        return residual_with(everywhere) < _MUCH_BETTER * residual_with(everywhere & in_view)

    def _descend(self, stage: Stage, known_sound: Array | None) -> Iterator[Estimate]:
        """Take one stage's steps, from the latest image on."""
        region = self._boundary.mask(stage.grid)
        problem = problem_of(self._data, stage.grid, region, self._cancel_only, known_sound)
        if stage.holds_all:
            self._warning = ""
            if self._choices.nonnegative and _looks_negative(problem):
                self._warning = ", but the data look negative: check their polarity"

        start = (resample(self._image, self._grid, stage.grid) * region / problem.scale).astype(np.float32)
        self._grid = stage.grid
        for step, iterate in enumerate(self._iterates(problem, start, region), start=1):
            self._image = np.multiply(iterate.image, problem.scale, dtype=float)
            is_done = step == stage.most_steps or iterate.change < stage.settled
            if is_done and stage.holds_all:
                self._judge = cache(partial(fit_of, problem, iterate.traces, stage.grid.spacing, self._cancel_only))
            status = self._count_step(stage, iterate)
            if is_done and stage.is_last:
                yield Estimate(self._result(), status, self._fit())
            else:
                yield Estimate(self._preview(), status)
            if is_done:
                return

    def _fit(self) -> Fit:
        assert self._judge is not None  # The first stage holds all sources.
        return self._judge()

    def _iterates(self, problem: Problem, start: Array, region: Array) -> Iterator[Iterate]:
        return descend(problem, start, region, self._choices.strength, self._choices.nonnegative, self._cancel_only)

    def _count_step(self, stage: Stage, iterate: Iterate) -> str:
        """Move the progress bar on, and return the status. A fixed number of steps counts only the last stage's."""
        fixed_steps = self._choices.fixed_steps
        if fixed_steps and not stage.is_last:
            return "fitting what lies round the view"
        self._steps_done += 1
        share = self._steps_done / fixed_steps if fixed_steps else 1 - _PROGRESS_DECAY**self._steps_done
        self._share_done = max(self._share_done, share)
        self._progress.report(self._share_done)
        # Where fine detail outside the view is left unfitted on purpose, this stage's residual would mislead.
        residual = iterate.residual
        if not stage.holds_all:
            residual = self._fit().residual
        return f"step {self._steps_done}, residual {residual:.1%}{self._warning}"

    def _preview(self) -> Array:
        """The view, from the nearest pixels. It is shown only briefly, and interpolating takes as long as a step."""
        grid = self._grid
        if grid is self._view:
            return self._image
        rows = _nearest(self._view.y, grid.y)
        columns = _nearest(self._view.x, grid.x)
        return np.asarray(self._image[rows][:, columns] * self._inside)

    def _result(self) -> Array:
        """The view, cut out of the last image or, if that has larger pixels, interpolated from it."""
        grid = self._grid
        if grid.spacing < 1.5 * self._view.spacing:
            return self._preview()
        from scipy import ndimage

        rows = (self._view.y - grid.y[0]) / grid.spacing
        columns = (self._view.x - grid.x[0]) / grid.spacing
        image = ndimage.map_coordinates(self._image, np.meshgrid(rows, columns, indexing="ij"), mode="nearest")
        if self._choices.nonnegative:
            image = np.maximum(image, 0)
        return np.asarray(image * self._inside)


def _nearest(places: Array, pixel_centres: Array) -> Array:
    """The index of the nearest pixel to each place along one axis."""
    return np.asarray(np.interp(places, pixel_centres, np.arange(len(pixel_centres))).round().astype(int))


def _looks_negative(problem: Problem) -> bool:
    """Whether the data seem inverted. Forbidding negative values would then give a convincing but wrong image."""
    cubes = problem.waves.transposed(problem.data).astype(float) ** 3
    return bool(-cubes.sum() > _NEGATIVE_EXCESS * np.abs(cubes).sum())
