"""What can be a guess about a recording: the path under which projects save it, and the words that users read."""

from collections.abc import Mapping
from typing import NamedTuple

from neumann_gui.experiment.settings import Recording
from neumann_gui.files.recordings import LayoutKind, Provenance
from neumann_gui.files.recordings.facts import Aspect


class _Naming(NamedTuple):
    # Its entry in a recording's `guessed`, `stated` and `overruled`. It is part of the project format.
    # For a setting it is the path within the setup, by which an edit clears the guess.
    path: str
    # What a caption calls the guess. With no words, it is not mentioned.
    words: str = ""
    # The only layout in which the guess can make an image wrong, or None if it can in all.
    layout: LayoutKind | None = None
    # The other settings that a file states along with it.
    companions: tuple[str, ...] = ()


# Captions name the guesses in this order.
_NAMINGS = {
    Aspect.RAW_LAYOUT: _Naming("recording.origin.raw", "binary layout"),
    Aspect.VARIABLE: _Naming("recording.origin.variable", "variable"),
    Aspect.TIME_AXIS: _Naming("recording.origin.time_axis", "time axis"),
    Aspect.ACQUISITION: _Naming("recording.origin.acquisition", "acquisition"),
    Aspect.UNUSED_VARIABLES: _Naming("recording.origin.unused", "unused variables"),
    Aspect.SAMPLING_RATE: _Naming("recording.sampling_rate", "sampling rate"),
    Aspect.START_TIME: _Naming("recording.start_time", "start time"),
    Aspect.SOUND_SPEED: _Naming("sound_speed", "sound speed"),
    Aspect.SPEED_MAP: _Naming("medium.map", companions=("medium.source",)),
    Aspect.ATTENUATION: _Naming("medium.loss.decibels", companions=("medium.loss.frequency", "medium.loss.power")),
    Aspect.ELEMENT_WIDTH: _Naming("elements.width"),
    Aspect.RESPONSE: _Naming("elements.measured", "impulse response", companions=("elements.response",)),
    Aspect.A: _Naming("recording.a"),
    Aspect.B: _Naming("recording.b"),
    Aspect.POSITIONS: _Naming("recording.positions"),
    Aspect.SENSOR_ORDER: _Naming("recording.sensor_order", "sensor order", "positions"),
    Aspect.RADIUS: _Naming("recording.radius", "radius", "ring"),
    Aspect.FULL_RING: _Naming("recording.full_ring", "full ring", "ring"),
    Aspect.FIRST_ANGLE: _Naming("recording.first_angle", "orientation", "ring"),
    Aspect.CLOCKWISE: _Naming("recording.clockwise", "orientation", "ring"),
    Aspect.PITCH: _Naming("recording.pitch", "pitch", "line"),
    Aspect.POSITION_UNIT: _Naming("recording.position_unit", "unit of the positions", "positions"),
    Aspect.FACING: _Naming("recording.facing", "object's side", "positions"),
    Aspect.POSES: _Naming("recording.pose", "unmoved array", "positions"),
    Aspect.SPREADING: _Naming("spreading", "2D model"),
}


def saved_path(aspect: Aspect) -> str:
    """The text that stands for an aspect in a recording's `guessed`, `stated` and `overruled`."""
    return _NAMINGS[aspect].path


def guessed_paths(provenance: Mapping[Aspect, Provenance]) -> tuple[str, ...]:
    return tuple(saved_path(aspect) for aspect in Aspect if aspect in provenance and provenance[aspect].is_doubtful)


def stated_paths(provenance: Mapping[Aspect, Provenance]) -> tuple[str, ...]:
    """The paths at which this file's values go before a scanner's."""
    paths: list[str] = []
    for aspect in Aspect:
        # A likely value is still this file's own, but a likely order is merely the usual one.
        is_likely = provenance.get(aspect) is Provenance.LIKELY and aspect is not Aspect.SENSOR_ORDER
        if is_likely or provenance.get(aspect) is Provenance.STATED:
            paths += [saved_path(aspect), *_NAMINGS[aspect].companions]
    return tuple(paths)


def guess_words(recording: Recording) -> list[str]:
    """The words for those of the recording's guesses that can make its image wrong, each once."""
    if recording.layout == "unknown":  # There is no image yet.
        return []
    guessed = set(recording.guessed)
    if recording.start_time == 0:  # A start at the pulse is what files mean when they give none.
        guessed.discard(saved_path(Aspect.START_TIME))
    words = [
        naming.words
        for naming in _NAMINGS.values()
        if naming.words and naming.path in guessed and naming.layout in (None, recording.layout)
    ]
    return list(dict.fromkeys(words))
