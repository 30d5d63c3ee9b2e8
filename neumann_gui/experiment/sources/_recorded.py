"""Data that a scanner recorded."""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import evenly_spaced
from neumann_gui.core.signals import KIND_NAMES, Kind, kind_of
from neumann_gui.experiment.settings import Recording, Setup, Stored

from ._geometry import Geometry, grid_of
from ._source import Source
from ._truth import paint_reference

_DECISIVE = {
    "recording.sampling_rate": "sampling rate",
    "sound_speed": "sound speed",
    "recording.radius": "radius",
    "recording.position_unit": "unit of the positions",
}


class Recorded(Source):
    choices = ()
    truth_title = "Reference"
    is_adjustable = False

    def __init__(self, setup: Setup, recording: Recording) -> None:
        super().__init__(setup)
        self.recording = recording
        self.has_truth = recording.reference is not None

    @property
    def title(self) -> str:
        return self.recording.name

    @property
    def truth_key(self) -> Hashable:
        return self.recording, self.setup.sound_speed, self.setup.view

    def data_key(self, kind: Kind) -> Hashable:
        return self.recording.model_copy(update={"reference": None, "guessed": (), "name": ""}), self.setup.sound_speed

    def data_title(self, kind: Kind) -> str:
        return f"Recorded {KIND_NAMES[kind_of(self.recording.a, self.recording.b)]} data"

    def boundary(self) -> core.Boundary:
        recording = self.recording
        return recording_detectors(recording).boundary if recording.positions else core.Circle(recording.radius)

    def geometry(self) -> Geometry:
        recording = self.recording
        detectors, samples = recording_detectors(recording), recording.values.values.shape[1]
        acquisition = core.Acquisition(
            detectors, 1 / recording.sampling_rate, samples, self.setup.sound_speed, recording.start_time
        )
        return Geometry(grid_of(self.setup.view, detectors.boundary), acquisition)

    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array | None:
        reference = self.recording.reference
        return paint_reference(reference.values, grid) if reference else None

    def weights(self, kind: Kind, geometry: Geometry) -> tuple[float, float]:
        return self.recording.a, self.recording.b

    @property
    def conditioning(self) -> dict[str, Any]:
        """The keyword arguments of `core.condition`."""
        recording = self.recording
        return {
            "remove_offset": recording.remove_offset,
            "mute_until": recording.mute_until,
            "invert": recording.invert,
            "band": (recording.band_low, recording.band_high) if recording.band_pass else None,
        }

    def clean(
        self, kind: Kind, geometry: Geometry, truth: Array | None, cache: Cache, progress: core.Progress
    ) -> core.Measurement:
        stored = core.Measurement(self.recording.values.values, geometry.acquisition, *self.weights(kind, geometry))
        return core.condition(stored, **self.conditioning, progress=progress.part(0, 1, "Filtering"))

    @property
    def guesses(self) -> list[str]:
        unused = "recording.radius" if self.recording.positions else "recording.position_unit"
        return [name for path, name in _DECISIVE.items() if path in self.recording.guessed and path != unused]

    def shortcomings(self, has_derivative: bool) -> dict[str, Any]:
        return {"is_band_limited": self.recording.band_pass, "muted_until": self.recording.mute_until}

    def coarser(self, ratio: float, *, needs_tail: bool) -> dict[str, Any]:
        return {}

    def cost_after(self, before: Source | None) -> float:
        return 0


def recording_detectors(recording: Recording) -> core.Detectors:
    count = len(recording.values.values)
    if recording.positions is not None:
        if (given := len(recording.positions.values)) != count:
            raise ValueError(
                f"There are {given} detector positions but {count} traces. Check which axis is time, "
                "or open the positions that belong to this recording."
            )
        return _fitted(recording.positions, recording.position_unit)

    direction = -1 if recording.clockwise else 1
    # The small shift makes equal first and last angles a whole turn, and not none.
    arc = (direction * (recording.last_angle - recording.first_angle) - 1e-9) % math.tau + 1e-9
    sweep = direction * (math.tau if recording.full_ring else arc)
    ring = core.Circle(recording.radius)
    return evenly_spaced(ring, count, recording.first_angle, sweep, is_arc=not recording.full_ring)


@lru_cache(maxsize=4)
def _fitted(positions: Stored, unit: float) -> core.Detectors:
    return core.Detectors.from_positions(positions.values * unit)
