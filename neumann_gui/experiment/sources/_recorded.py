"""Data that a scanner recorded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.signals import (
    KIND_NAMES,
    Kind,
    kind_of,
    pick_up_end,
    repeats_first,
    suspect_channels,
    without_gains,
)
from neumann_gui.experiment.settings import Change, Recording, Stored, View, with_fields

from ._geometry import Geometry, grid_of
from ._layouts import all_detectors, used_detectors
from ._source import DataSet, Shortcomings, Source, Weights
from ._truth import paint_reference

_ANY, _RING = ("ring", "line", "positions"), ("ring",)
# The guesses that can make an image wrong: their words, and the layouts in which they count.
_DECISIVE = {
    "recording.origin.raw": ("binary layout", _ANY),
    "recording.origin.variable": ("variable", _ANY),
    "recording.origin.time_axis": ("time axis", _ANY),
    "recording.origin.unused": ("unused variables", _ANY),
    "recording.sampling_rate": ("sampling rate", _ANY),
    "recording.start_time": ("start time", _ANY),
    "sound_speed": ("sound speed", _ANY),
    "recording.radius": ("radius", _RING),
    "recording.full_ring": ("full ring", _RING),
    "recording.first_angle": ("orientation", _RING),
    "recording.clockwise": ("orientation", _RING),
    "recording.pitch": ("pitch", ("line",)),
    "recording.position_unit": ("unit of the positions", ("positions",)),
    "recording.facing": ("object's side", ("positions",)),
    "recording.pose": ("unmoved array", ("positions",)),
    "spreading": ("2D model", _ANY),
}
_MOST_NAMED = 6


@dataclass(frozen=True)
class Findings:
    """What looks wrong in a recording's traces."""

    suspects: dict[int, str]
    # How many first samples hold the laser's pick-up.
    pick_up: int
    repeats_first: bool


@lru_cache(maxsize=2)
def findings_in(traces: Stored) -> Findings:
    return Findings(suspect_channels(traces.values), pick_up_end(traces.values), repeats_first(traces.values))


def numbers_text(indices: Sequence[int]) -> str:
    """Detectors as users count them."""
    more = f" and {len(indices) - _MOST_NAMED} more" if len(indices) > _MOST_NAMED else ""
    return f"detector{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices[:_MOST_NAMED])}{more}"


class Recorded(Source):
    choices = ()
    truth_title = "Reference"
    is_adjustable = False

    @property
    def recording(self) -> Recording:
        assert self.setup.recording is not None
        return self.setup.recording

    @property
    def has_truth(self) -> bool:
        return self.recording.reference is not None

    @property
    def title(self) -> str:
        return self.recording.name

    def for_scene(self) -> Self:
        """The recording's name, its origin and the provenance of its values change no image."""
        recording = with_fields(self.recording, name="", origin=None, guessed=(), stated=(), overruled=(), displaced=())
        return replace(self, setup=with_fields(self._before_noise(), recording=recording))

    def data_set(self, kind: Kind) -> DataSet:
        scene = self.for_scene()
        recording = with_fields(scene.recording, reference=None)
        # A recording holds one set of data, whichever kind is asked for.
        return DataSet(Recorded(with_fields(scene.setup, recording=recording, view=View())), "mixed")

    def data_title(self, kind: Kind) -> str:
        return f"Recorded {KIND_NAMES[kind_of(self.recording.a, self.recording.b)]} data"

    def boundary(self) -> core.Boundary:
        return all_detectors(self.recording).boundary

    def geometry(self) -> Geometry:
        setup, recording = self.setup, self.recording
        detectors, samples = used_detectors(recording), recording.values.values.shape[1]
        acquisition = core.Acquisition(
            detectors, 1 / recording.sampling_rate, samples, setup.sound_speed, recording.start_time, setup.spreading
        )
        boundary = detectors.boundary
        # Rounded up, so that the field holds still while the sound speed is dragged.
        tenth = boundary.diameter / 10
        region = boundary.region(tenth * max(1, math.ceil(acquisition.reach / tenth)))
        return Geometry(grid_of(setup.view, region, is_square=boundary.is_closed), acquisition)

    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array | None:
        reference = self.recording.reference
        return paint_reference(reference.values, grid) if reference else None

    def weights(self, kind: Kind, geometry: Geometry) -> Weights:
        return Weights(self.recording.a, self.recording.b)

    @property
    def used_values(self) -> Array:
        """Before they are conditioned."""
        recording = self.recording
        values = recording.values.values
        if recording.remove_gains:
            gains = (gain and gain.values for gain in (recording.time_gain, recording.detector_gain))
            values = without_gains(values, *gains)  # type: ignore[arg-type]
        return np.delete(values, recording.absent, axis=0) if recording.absent else values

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

    def clean(self, kind: Kind, cache: Cache, progress: core.Progress) -> core.Measurement:
        geometry = self.cached_geometry(cache, progress)
        stored = core.Measurement(self.used_values, geometry.acquisition, *self.weights(kind, geometry))
        return core.condition(stored, **self.conditioning, progress=progress.part(0, 1, "Filtering"))

    @property
    def guesses(self) -> list[str]:
        recording = self.recording
        # A start at the pulse is what files mean when they give none.
        guessed = set(recording.guessed) - {"" if recording.start_time else "recording.start_time"}
        found = (
            words for path, (words, layouts) in _DECISIVE.items() if path in guessed and recording.layout in layouts
        )
        return list(dict.fromkeys(found))

    @property
    def suspects(self) -> dict[int, str]:
        """Those that are still in use."""
        found = findings_in(self.recording.values).suspects
        return {index: word for index, word in found.items() if index not in self.recording.absent}

    @property
    def seems_to_repeat(self) -> bool:
        """Whether a full ring should be one with a detector on both ends."""
        recording = self.recording
        is_even_ring = recording.layout == "ring" and recording.full_ring and not recording.angles
        return is_even_ring and findings_in(recording.values).repeats_first

    @property
    def cautions(self) -> list[str]:
        suspects = list(self.suspects)
        clauses = (
            f"{numbers_text(suspects)} look{'s' * (len(suspects) == 1)} faulty" * bool(suspects),
            "the last trace seems to repeat the first" * self.seems_to_repeat,
            "the file's gains are still in the data" * (self.recording.has_gains and not self.recording.remove_gains),
        )
        return list(filter(None, clauses))

    def shortcomings(self, has_derivative: bool) -> Shortcomings:
        return Shortcomings(is_band_limited=self.recording.band_pass, muted_until=self.recording.mute_until)

    def coarser(self, ratio: float, *, needs_tail: bool) -> list[Change]:
        return []

    def cost_after(self, before: Source | None) -> float:
        return 0
