"""Data simulated from a phantom."""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui.core.images import PHANTOMS
from neumann_gui.core.signals import KINDS, Kind, WhiteNoise

from ._geometry import Geometry, grid_of
from ._source import Source
from ._truth import frame_of, paint_base, paint_marks

# In back-projections.
_SIMULATION_COST = 10
# In radii. The finite-time scheme reads no further.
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

    @property
    def truth_key(self) -> Hashable:
        setup = self.setup
        return setup.phantom, setup.boundary, setup.view, setup.detectors, setup.sound_speed, setup.spreading

    @property
    def traces_key(self) -> Hashable:
        return self.truth_key, self.setup.data.derivative

    def data_key(self, kind: Kind) -> Hashable:
        setup = self.setup
        return self.traces_key, setup.band.on and setup.band, kind, kind == "mixed" and setup.data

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
        return {"start": layout.start} | ({"span": layout.span} if layout.span < math.tau - 1e-9 else {})

    def geometry(self) -> Geometry:
        setup = self.setup
        boundary, layout = self.boundary(), setup.detectors
        region = np.vstack([each.region().outline for each in (setup.boundary, setup.phantom.frame or setup.boundary)])
        grid = grid_of(setup.view, region, is_square=boundary.is_closed)
        step = layout.step * grid.spacing
        samples = math.floor(layout.duration * boundary.diameter / 2 / step + 1e-6) + 1
        if samples > MAX_SAMPLES:
            raise ValueError(
                f"The recording would have {samples:,} samples, past the limit of {MAX_SAMPLES:,}. "
                "Reduce the recording time or the grid size, or lengthen the time step."
            )
        if samples < 2:
            raise ValueError("The recording is shorter than one time step. Lengthen it, or shorten the step.")
        detectors = boundary.detectors(layout.count, **self.arc)
        return Geometry(
            grid,
            core.Acquisition(
                detectors, step / setup.sound_speed, samples, setup.sound_speed, spreading=setup.spreading
            ),
        )

    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array:
        setup = self.setup
        phantom, frame = setup.phantom, frame_of(setup)
        bare = ("phantom", phantom.model_copy(update={"marks": ()}), phantom.frame or setup.boundary, grid)
        image = cache.get((bare, ()), lambda: paint_base(setup, grid))
        # While a mark is being drawn, all before it stay as they are.
        for first, last in ((0, len(phantom.marks) - 1), (len(phantom.marks) - 1, len(phantom.marks))):
            if 0 <= first < last:
                paint = partial(paint_marks, image, phantom.marks[first:last], frame, grid, progress)
                image = cache.get((bare, phantom.marks[:last]), paint)
        return image

    def weights(self, kind: Kind, geometry: Geometry) -> tuple[float, float]:
        """Neumann data are radius · ∂νu, so that all kinds have one unit, as in the paper."""
        mixed = (self.setup.data.a, self.setup.data.b * geometry.grid.spacing)
        return {"dirichlet": (1.0, 0.0), "neumann": (0.0, geometry.radius), "mixed": mixed}[kind]

    def clean(
        self, kind: Kind, geometry: Geometry, truth: Array | None, cache: Cache, progress: core.Progress
    ) -> core.Measurement:
        assert truth is not None
        band, derivative, step = self.setup.band, self.setup.data.derivative, progress.part(0, 0.9, "Simulating")
        traces = cache.get(
            ("traces", self.traces_key),
            lambda: core.simulate(truth, geometry.grid, geometry.acquisition, derivative=derivative, progress=step),
        )
        data = traces.measure(*self.weights(kind, geometry))
        return core.limit_band(data, band.center, band.width, progress=progress.part(0.9, 1)) if band.on else data

    def noise(self, kind: Kind) -> WhiteNoise | None:
        noise = self.setup.noise
        seed = len(KINDS) * noise.seed + KINDS.index(kind)  # Each kind of data gets noise of its own.
        if not noise.on:
            return None
        return WhiteNoise(noise.level, seed) if noise.unit == "percent" else WhiteNoise(0.0, seed, noise.snr)

    def shortcomings(self, has_derivative: bool) -> dict[str, Any]:
        is_central = has_derivative and self.setup.data.derivative == "central"
        return {"is_band_limited": self.setup.band.on, "has_central_differences": is_central}

    def coarser(self, ratio: float, *, needs_tail: bool) -> dict[str, Any]:
        setup, layout = self.setup, self.setup.detectors
        size = round((setup.view.size - 1) * ratio) + 1
        changes = {
            "data.b": setup.data.b * ratio,
            # Sparse detectors stay as they are, since their streaks are the point.
            "detectors.count": max(round(layout.count * ratio), min(layout.count, size)),
            "detectors.step": layout.step * ratio if setup.band.on else max(layout.step * ratio, min(layout.step, 1)),
        }
        if setup.noise.unit == "percent" and not needs_tail and setup.boundary.shape != "line":
            changes["detectors.duration"] = min(layout.duration, _ONE_CROSSING)
        return changes

    def cost_after(self, before: Source | None) -> float:
        if isinstance(before, Simulated) and before.traces_key == self.traces_key:
            return 0
        return _SIMULATION_COST * (3 if self.setup.data.derivative == "central" else 1)
