"""From a file of an impulse response to the settings, with an offer for what the file does not state."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import Change, MeasuredResponse, Settings, Setup, paths
from neumann_gui.experiment.sources import measured_response, source_of
from neumann_gui.files.recordings import open_response

# A response has begun once it reaches this share of its peak.
_ONSET_SHARE = 0.1
# A peak this share of the length from the middle, or one sample, still counts as in the middle.
_MIDDLE_TOLERANCE = 0.01
# A response that begins within this many samples, or sooner than it takes to rise, was recorded from time zero.
_PROMPT_SAMPLES = 3

# Entries of a recording's `guessed`. The first is what captions name, and the others say which part is the guess.
_RESPONSE = paths.MEASURED_RESPONSE.path_in_setup
_RATE = f"{_RESPONSE}.sampling_rate"
_ZERO = f"{_RESPONSE}.start_time"


@dataclass(frozen=True)
class ResponseOffer:
    """A response, and which of its timing neither its file nor the user has given."""

    response: MeasuredResponse
    is_rate_guessed: bool
    is_zero_guessed: bool

    @property
    def is_guess(self) -> bool:
        return self.is_rate_guessed or self.is_zero_guessed

    def with_rate(self, sampling_rate: float) -> Self:
        """With the user's sampling rate. Time zero stays at its sample."""
        return replace(
            self, response=self.response.timed(sampling_rate, self.response.zero_sample), is_rate_guessed=False
        )

    def with_zero(self, sample: float) -> Self:
        """With the user's time zero, this many samples after the first."""
        return replace(self, response=self.response.timed(self.response.sampling_rate, sample), is_zero_guessed=False)


def loaded_response(setup: Setup) -> ResponseOffer | None:
    """The setup's measured response, if it has one. In a simulation it is the truth, and so no guess."""
    if setup.elements.measured is None:
        return None
    guessed = setup.recording.guessed if setup.recording else ()
    if _RESPONSE not in guessed:
        guessed = ()
    return ResponseOffer(setup.elements.measured, is_rate_guessed=_RATE in guessed, is_zero_guessed=_ZERO in guessed)


def offer_response(path: Path, setup: Setup, decimal: str | None = None) -> ResponseOffer:
    """Read a response for the setup's detectors. Raises ValueError if it cannot be read, or is for another number."""
    if setup.recording:
        detector_count = len(setup.recording.values.values)
        trace_rate = setup.recording.sampling_rate
    else:
        detector_count = setup.detectors.count
        trace_rate = 1 / source_of(setup).for_scene().geometry().acquisition.time_step
    file = open_response(path, trace_rate, detector_count=detector_count, decimal=decimal)
    response = measured_response(file.response, path.name)
    rows = response.values.values
    if len(rows) not in (1, detector_count):
        raise ValueError(
            f"Cannot use {path.name}. It holds {len(rows)} responses of {rows.shape[1]} samples, but there are "
            f"{detector_count} detectors. Give one response for all, or one for each."
        )
    if not file.states_start:
        response = response.timed(response.sampling_rate, likely_zero(rows))
    return ResponseOffer(response, is_rate_guessed=not file.states_rate, is_zero_guessed=not file.states_start)


def _sizes(rows: Array) -> Array:
    """The root of the detectors' summed squares, for each sample."""
    return np.asarray(np.linalg.norm(rows / np.abs(rows).max(), axis=0))


def zero_candidates(rows: Array) -> dict[str, int]:
    """The samples of responses [detector, sample] at which time zero usually lies, by their names."""
    return {"start": 0, "peak": int(_sizes(rows).argmax()), "middle": rows.shape[1] // 2}


def likely_zero(rows: Array) -> int:
    """The middle of a response that is centred, the start of one that begins at once, and otherwise the peak."""
    candidates = zero_candidates(rows)
    sizes = _sizes(rows)
    peak = candidates["peak"]
    middle = candidates["middle"]
    onset = int(np.argmax(sizes >= _ONSET_SHARE * sizes[peak]))
    # The centre of the energy finds the middle of an odd pulse too, which has a peak on either side of it.
    centre = np.average(np.arange(len(sizes)), weights=sizes**2)
    off_middle = min(abs(peak - middle), abs(centre - middle))
    if onset > 0 and off_middle <= max(1, _MIDDLE_TOLERANCE * len(sizes)):
        return middle
    if onset <= max(_PROMPT_SAMPLES, peak - onset):
        return candidates["start"]
    return peak


def response_changes(settings: Settings, offer: ResponseOffer) -> list[Change]:
    """The changes that give the detectors this response. For a recording, they also say whether it is a guess."""
    changes = [paths.MEASURED_RESPONSE.to(offer.response), paths.RESPONSE.to("measured")]
    recording = settings.setup.recording
    if recording is None:
        return changes
    guessed = [guess for guess in recording.guessed if guess not in (_RESPONSE, _RATE, _ZERO)]
    if offer.is_guess:
        guessed.append(_RESPONSE)
    if offer.is_rate_guessed:
        guessed.append(_RATE)
    if offer.is_zero_guessed:
        guessed.append(_ZERO)
    changes.append(paths.GUESSED.to(tuple(guessed)))
    if _RESPONSE in recording.stated and _RESPONSE not in recording.overruled:
        changes.append(paths.OVERRULED.to((*recording.overruled, _RESPONSE)))
    return changes
