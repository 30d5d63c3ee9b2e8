"""One colour scale for all frames of a stack.

Frames are read one at a time, so the stack's own range is not known. The range of the frame in sight is held when the
user leaves that frame. A setting may change the images' unit, so after any change the frame in sight sets it anew.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neumann_gui.experiment.pipeline import State
from neumann_gui.experiment.recordings import with_traces_of
from neumann_gui.experiment.settings import HeldScale, Recording, Settings, Stored, View, paths, with_fields
from neumann_gui.experiment.sources import source_of

from ._picture import Picture
from ._scales import value_range
from ._words import joined

_NO_FRAME = Recording(values=Stored(np.zeros((1, 1))))
# Noise alone lets like frames differ by less than this factor.
_CLEARLY_BRIGHTER = 1.15


def held_scale(settings: Settings) -> HeldScale | None:
    """Return the held scale, if there is one that counts for these settings."""
    held = settings.display.held_scale
    if held is None or not settings.display.stack_scale or not _is_stack(settings):
        return None
    if held.key != _key(settings) or len(held.ranges) != len(settings.tiles):
        return None
    return held


def scale_to_hold(settings: Settings, pictures: Sequence[Picture]) -> HeldScale | None:
    """Return the scale that the next frame needs in order to have the colours of these pictures."""
    origin = paths.ORIGIN.get(settings)
    if origin is None or not origin.axes or not settings.display.stack_scale:
        return None
    ranges = tuple(_range_to_hold(picture) for picture in pictures if not picture.is_truth)
    if not any(ranges):
        return None
    earlier = held_scale(settings)
    return HeldScale(key=_key(settings), frame=earlier.frame if earlier else origin.text, ranges=ranges)


def with_held_ranges(pictures: list[Picture], settings: Settings) -> list[Picture]:
    """Return the pictures with the ranges that are held for them, and a warning on those that exceed theirs."""
    if not _is_stack(settings):
        return pictures
    held = held_scale(settings)
    return [_with_held_range(picture, held, settings) for picture in pictures]


def _with_held_range(picture: Picture, held: HeldScale | None, settings: Settings) -> Picture:
    if picture.decibels:
        return replace(picture, details=joined([picture.details, "0 dB is this frame's peak"]))
    if held is None or picture.tile is None:
        return picture
    held_range = held.ranges[picture.tile]
    if held_range is None or not any(held_range):
        return picture
    warning = ""
    follows_limits = settings.display.limits is not None and not picture.is_error and not picture.has_own_scale
    if picture.has_image and not follows_limits:
        factor = np.abs(value_range(picture)).max() / np.abs(held_range).max()
        if factor > _CLEARLY_BRIGHTER:
            digits = 1 if factor < 10 else 0
            warning = f"{factor:.{digits}f}× the stack's scale"
    return replace(picture, held_range=held_range, scale_warning=warning)


def _range_to_hold(picture: Picture) -> tuple[float, float] | None:
    if picture.held_range is not None:
        return picture.held_range
    if not picture.has_image or picture.state is not State.FINAL or picture.decibels:
        return None
    low, high = value_range(picture)
    if low == high:  # A blank frame has no scale to lend.
        return None
    return low, high


def _is_stack(settings: Settings) -> bool:
    origin = paths.ORIGIN.get(settings)
    return origin is not None and bool(origin.axes)


def _key(settings: Settings) -> str:
    """Return a digest of all that can change the images' unit, which is the same for all frames of one file."""
    setup = source_of(settings.setup).for_scene().setup
    origin = paths.ORIGIN.of(settings)
    assert setup.recording is not None
    assert origin is not None
    # The positions can move from frame to frame.
    recording = with_fields(with_traces_of(setup.recording, _NO_FRAME), positions=None)
    tiles = tuple(with_fields(tile, name="") for tile in settings.tiles)
    decisive = Settings(setup=with_fields(setup, recording=recording, view=View()), tiles=tiles)
    # Without the defaults, the fields that later releases add leave the digest as it is.
    text = f"{origin.path} {settings.display.difference} {decisive.model_dump_json(exclude_defaults=True)}"
    return hashlib.sha256(text.encode()).hexdigest()[:24]
