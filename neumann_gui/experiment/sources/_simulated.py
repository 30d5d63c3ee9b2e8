"""Data simulated from a phantom."""

import math
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui.core.images import PHANTOMS
from neumann_gui.core.signals import KINDS, Kind, WhiteNoise, distorted, distortion_of, is_distorted
from neumann_gui.experiment.settings import Band, Change, Data, paths, with_fields

from ._geometry import Geometry, grid_of
from ._physics import has_speeds
from ._source import DataSet, Shortcomings, Source, Weights
from ._truth import painted_phantom, share_outside_view

# The time of one simulation, in back-projections. Central differences need three simulations.
_SIMULATION_COST = 10
_MEDIUM_COST = 40
# Applying a loss or a response to the finished traces.
_DISTORTION_COST = 15
# The recording time, in radii, past which the finite-time scheme reads nothing.
_ONE_CROSSING = 2.4


class Simulated(Source):
    choices = KINDS
    truth_title = "Phantom"
    is_adjustable = True

    @property
    def title(self) -> str:
        phantom = self.setup.phantom
        if phantom.source == "blank":
            return "Drawing"
        name = phantom.name if phantom.source == "picture" else PHANTOMS[phantom.source].title
        return f"{name}, drawn on" if phantom.marks else name

    def for_scene(self) -> Self:
        return replace(self, setup=with_fields(self._before_distortion(), band=Band(), data=Data()))

    def for_traces(self) -> Self:
        """This source without the settings that act on u and ∂νu only after they are simulated."""
        data = Data(derivative=self.setup.data.derivative)
        return replace(self, setup=with_fields(self._before_distortion(), band=Band(), data=data))

    def data_set(self, kind: Kind) -> DataSet:
        setup = self._before_noise()
        if not setup.band.on:
            setup = with_fields(setup, band=Band())
        if kind != "mixed":
            setup = with_fields(setup, data=Data(derivative=setup.data.derivative))
        return DataSet(Simulated(setup), kind)

    def data_title(self, kind: Kind) -> str:
        return f"{kind.capitalize()} data"

    def boundary(self) -> core.Boundary:
        return self.setup.boundary.curve()

    @property
    def arc(self) -> dict[str, float]:
        """The keyword arguments of `Boundary.detectors`."""
        layout = self.setup.detectors
        if self.setup.boundary.shape == "line":
            return {}
        if layout.span < math.tau - 1e-9:
            return {"start": layout.start, "span": layout.span}
        return {"start": layout.start}

    def _bare_geometry(self) -> Geometry:
        setup = self.setup
        boundary = self.boundary()
        # The field holds the phantom too, where the boundary has been dragged away from it.
        region = np.vstack([setup.boundary.region().outline, setup.phantom_frame.region().outline])
        grid = grid_of(setup.view, region, is_square=boundary.is_closed)
        step_length = setup.detectors.step * grid.spacing
        samples = _sample_count(setup.detectors.duration * boundary.diameter / 2, step_length)
        acquisition = core.Acquisition(
            boundary.detectors(setup.detectors.count, **self.arc),
            time_step=step_length / setup.sound_speed,
            samples=samples,
            sound_speed=setup.sound_speed,
            spreading=setup.spreading,
        )
        return Geometry(grid, acquisition)

    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array:
        return painted_phantom(self.setup, grid, cache, progress)

    def cut_share(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> float:
        return share_outside_view(self.setup, grid, cache, progress)

    def weights(self, kind: Kind, geometry: Geometry) -> Weights:
        """Neumann data are radius · ∂νu, so that all kinds have one unit, as in the paper."""
        if kind == "dirichlet":
            return Weights(1.0, 0.0)
        if kind == "neumann":
            return Weights(0.0, geometry.radius)
        return Weights(self.setup.data.a, self.setup.data.b * geometry.grid.spacing)

    def clean(self, kind: Kind, cache: Cache, progress: core.Progress) -> core.Measurement:
        geometry = self.cached_geometry(cache, progress)
        # The loss and the response are applied to ideal traces, so that their sliders simulate nothing.
        ideal = distortion_of(geometry.acquisition, geometry.grid).ideal
        simulation = _Simulation(self.for_traces(), ideal.time_step, ideal.samples, ideal.start_time)
        traces = cache.call(_simulated_traces, simulation, progress.part(0, 0.8, "Simulating"))
        data = traces.measure(*self.weights(kind, geometry))
        if is_distorted(geometry.acquisition):
            data = distorted(data, geometry.acquisition, progress.part(0.8, 0.9))
        band = self.setup.band
        if band.on:
            return core.limit_band(data, band.center, band.width, progress=progress.part(0.9, 1))
        return data

    def noise(self, kind: Kind) -> WhiteNoise | None:
        noise = self.setup.noise
        if not noise.on:
            return None
        seed = len(KINDS) * noise.seed + KINDS.index(kind)  # Each kind of data gets noise of its own.
        if noise.unit == "percent":
            return WhiteNoise(noise.level, seed)
        return WhiteNoise(0.0, seed, noise.snr)

    def shortcomings(self, has_derivative: bool) -> Shortcomings:
        is_central = has_derivative and self.setup.data.derivative == "central"
        return Shortcomings(is_band_limited=self.setup.band.on, has_central_differences=is_central)

    def coarser(self, ratio: float, *, needs_tail: bool) -> list[Change]:
        setup = self.setup
        layout = setup.detectors
        coarse_size = round((setup.view.size - 1) * ratio) + 1
        # Sparse detectors stay as they are, since their streaks are the point.
        fewest_detectors = min(layout.count, coarse_size)
        measured = setup.elements.measured
        if setup.elements.response == "measured" and measured and measured.is_for_each:
            fewest_detectors = layout.count
        step = layout.step * ratio
        # A band or a response needs its sampling rate. Without those, a sample for each pixel is enough.
        if not setup.band.on and setup.elements.response == "flat":
            step = max(step, min(layout.step, 1))
        changes = [
            paths.WEIGHT_B.to(setup.data.b * ratio),
            paths.DETECTOR_COUNT.to(max(round(layout.count * ratio), fewest_detectors)),
            paths.TIME_STEP.to(step),
        ]
        # An SNR refers to the whole recording, and before a line sound comes from any depth.
        if setup.noise.unit == "percent" and not needs_tail and setup.boundary.shape != "line":
            changes.append(paths.DURATION.to(min(layout.duration, _ONE_CROSSING)))
        return changes

    def cost_after(self, before: Source | None) -> float:
        has_traces = isinstance(before, Simulated) and before.for_traces() == self.for_traces()
        cost = 0.0 if has_traces else self._simulation_cost()
        has_data = isinstance(before, Simulated) and before.data_set("mixed") == self.data_set("mixed")
        has_distortion = self.setup.medium.loss.decibels > 0 or self.setup.elements.response != "flat"
        if has_distortion and not has_data:
            cost += _DISTORTION_COST
        return cost

    def _simulation_cost(self) -> float:
        if has_speeds(self.setup):
            return _MEDIUM_COST
        if self.setup.data.derivative == "central":
            return 3 * _SIMULATION_COST
        return _SIMULATION_COST


def _sample_count(travel: float, step_length: float) -> int:
    """How many samples are taken while sound travels this far."""
    samples = math.floor(travel / step_length + 1e-6) + 1
    if samples > MAX_SAMPLES:
        raise ValueError(
            f"The recording would have {samples:,} samples, past the limit of {MAX_SAMPLES:,}. "
            "Reduce the recording time or the grid size, or lengthen the time step."
        )
    if samples < 2:
        raise ValueError("The recording is shorter than one time step. Lengthen it, or shorten the step.")
    return samples


class _Simulation(NamedTuple):
    """A source, and the times at which its ideal traces are wanted."""

    source: Simulated
    time_step: float
    samples: int
    start_time: float


def _simulated_traces(simulation: _Simulation, cache: Cache, progress: core.Progress) -> core.Traces:
    source = simulation.source
    geometry = source.cached_geometry(cache, progress)
    truth = source.truth(geometry.grid, cache, progress)
    derivative = source.setup.data.derivative
    acquisition = replace(
        geometry.acquisition,
        time_step=simulation.time_step,
        samples=simulation.samples,
        start_time=simulation.start_time,
    )
    return core.simulate(truth, geometry.grid, acquisition, derivative=derivative, progress=progress)
