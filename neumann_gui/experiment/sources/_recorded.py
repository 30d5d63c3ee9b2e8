"""Data that a scanner recorded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.signals import KIND_NAMES, Kind, kind_of
from neumann_gui.experiment.settings import Change, Recording, Square, Stored, View, paths, with_fields
from neumann_gui.files.recordings import Cautions, Findings, cautions_about, run_text, runs_of
from neumann_gui.files.recordings.facts import off_plane_clause

from ._description import all_detectors, check_layout, description_of
from ._geometry import Geometry, grid_of
from ._guesses import guess_words
from ._source import DataSet, Shortcomings, Source, Weights
from ._truth import paint_reference, square_across

_MOST_NAMED = 6
# In samples from the pulse. Past this, rounding would shift the samples against each other.
_LATEST_START = 1e12


@lru_cache(maxsize=2)
def findings_in(traces: Stored) -> Findings:
    """What looks wrong in the traces. It is kept, since every refresh of the window asks."""
    return Findings.of(traces.values)


def numbers_text(indices: Sequence[int]) -> str:
    """Name detectors as users count them, from 1, as in "detectors 3, 18–40"."""
    noun = "detectors" if len(indices) > 1 else "detector"
    runs = runs_of(index + 1 for index in indices)
    numbers = ", ".join(map(run_text, runs[:_MOST_NAMED]))
    if len(runs) > _MOST_NAMED:
        return f"{noun} {numbers} and {sum(map(len, runs[_MOST_NAMED:]))} more"
    return f"{noun} {numbers}"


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
        recording = with_fields(
            self.recording, name="", origin=None, guessed=(), stated=(), overruled=(), scanner_values=()
        )
        return replace(self, setup=with_fields(self._before_distortion(), recording=recording))

    def data_set(self, kind: Kind) -> DataSet:
        scene = self.for_scene()
        recording = with_fields(scene.recording, reference=None, reference_place=None)
        # A recording holds one set of data, whichever kind is asked for.
        return DataSet(Recorded(with_fields(self._before_noise(), recording=recording, view=View())), "mixed")

    def data_title(self, kind: Kind) -> str:
        return f"Recorded {KIND_NAMES[kind_of(self.recording.a, self.recording.b)]} data"

    def boundary(self) -> core.Boundary:
        return all_detectors(self.recording).boundary

    def _bare_geometry(self) -> Geometry:
        check_layout(self.recording)
        if abs(self.recording.start_time) * self.recording.sampling_rate > _LATEST_START:
            raise ValueError("The start time is too far from the pulse for this sampling rate. Check both.")
        acquisition = description_of(self.setup).acquisition()
        boundary = acquisition.detectors.boundary
        # The depth is rounded up, so that the field holds still while the sound speed is dragged.
        tenth = boundary.diameter / 10
        depth = tenth * max(1, math.ceil(acquisition.reach / tenth))
        return Geometry(grid_of(self.setup.view, boundary.region(depth), is_square=boundary.is_closed), acquisition)

    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array | None:
        reference = self.recording.reference
        return paint_reference(reference.values, grid, self.recording.reference_place) if reference else None

    def square_across_view(self) -> Square:
        """Where a reference that is laid now lies. Raises ValueError if there is no geometry, and so no view."""
        return square_across(self.geometry().grid)

    def weights(self, kind: Kind, geometry: Geometry) -> Weights:
        return Weights(self.recording.a, self.recording.b)

    @property
    def used_values(self) -> Array:
        """The traces of the detectors in use, before they are conditioned."""
        return description_of(self.setup).used_values()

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
        acquisition = self.cached_geometry(cache, progress).acquisition
        stored = description_of(self.setup).measurement(acquisition)
        return core.condition(stored, **self.conditioning, progress=progress.part(0, 1, "Filtering"))

    @property
    def guesses(self) -> list[str]:
        recording = self.recording
        if self.setup.elements.response != "measured":  # A response that is not in use makes no image wrong.
            unused = paths.MEASURED_RESPONSE.path_in_setup
            recording = with_fields(recording, guessed=tuple(path for path in recording.guessed if path != unused))
        return guess_words(recording)

    @property
    def suspects(self) -> dict[int, str]:
        """The detectors that look faulty and are still in use, each with a word for its fault."""
        return self._cautions().suspects

    @property
    def seems_to_repeat(self) -> bool:
        """Whether a full ring should be one with a detector on both ends."""
        return self._cautions().seems_to_repeat

    @property
    def cautions(self) -> list[str]:
        cautions = self._cautions()
        clauses = []
        if cautions.suspects:
            verb = "looks" if len(cautions.suspects) == 1 else "look"
            clauses.append(f"{numbers_text(list(cautions.suspects))} {verb} faulty")
        if cautions.seems_to_repeat:
            clauses.append("the last trace seems to repeat the first")
        if cautions.keeps_gains:
            clauses.append("the file's gains are still in the data")
        if cautions.off_plane:
            clauses.append(off_plane_clause(cautions.off_plane))
        return clauses

    def _cautions(self) -> Cautions:
        return cautions_about(description_of(self.setup), findings_in(self.recording.values))

    def shortcomings(self, has_derivative: bool) -> Shortcomings:
        return Shortcomings(is_band_limited=self.recording.band_pass, muted_until=self.recording.mute_until)

    def coarser(self, ratio: float, *, needs_tail: bool) -> list[Change]:
        return []

    def cost_after(self, before: Source | None) -> float:
        return 0
