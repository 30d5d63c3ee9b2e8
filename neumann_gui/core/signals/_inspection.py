"""Finding what is wrong with measured traces: bad channels, the laser's pick-up, and a repeated trace."""

import numpy as np

from neumann_gui._shared.arrays import Array

# A channel is compared with the others by its noise, which its neighbours on the array need not share.
_NOISY, _WEAK = 5.0, 0.05
# With no noise to go by, a channel's own must still be this share of the usual signal to matter.
_NOISE_THAT_SHOWS = 0.05
# This first share of a recording may hold the laser's pick-up.
PICK_UP_SHARE = 0.1


def suspect_channels(values: Array) -> dict[int, str]:
    """For each trace that would spoil the image, a word on what is wrong with it."""
    if len(values) < 8 or values.shape[1] < 16:
        return {}
    later = values[:, int(PICK_UP_SHARE * values.shape[1]) :].astype(float)
    strength = later.std(axis=1)
    # The lower quartile of the second differences is noise, unless pulses fill the whole trace.
    noise = np.quantile(np.abs(np.diff(later, 2)), 0.25, axis=1)
    usual = float(np.median(strength))
    flags = {
        "dead": strength < _WEAK * np.minimum(usual, _among_neighbours(strength)),
        "noisy": (noise > _NOISY * np.median(noise))
        & (noise > _NOISY * _among_neighbours(noise))
        & (noise > _NOISE_THAT_SHOWS * usual),
        "too strong": (strength > _NOISY * usual) & (strength > _NOISY * _among_neighbours(strength)),
    }
    found = {int(index): word for word, flagged in reversed(flags.items()) for index in np.flatnonzero(flagged)}
    return dict(sorted(found.items()))


def _among_neighbours(figures: Array) -> Array:
    """The median of a quarter of the array round each channel: wide enough to see past a dead block of them."""
    from scipy import ndimage

    return np.asarray(ndimage.median_filter(figures, max(7, len(figures) // 4 | 1), mode="mirror"))


def pick_up_end(values: Array) -> int:
    """How many first samples hold a spike that all channels have at once and that outshines the sound; or 0."""
    early = max(4, int(PICK_UP_SHARE * values.shape[1]))
    if values.shape[1] < 4 * early:
        return 0
    few = values[:: max(1, len(values) // 128)].astype(float)
    heights = np.abs(few - np.median(few, axis=1, keepdims=True))
    sound, common = np.median(heights[:, 2 * early :].max(1)), np.median(heights, axis=0)
    if not common[:early].max() > 1.5 * sound:
        return 0
    ringing = common[: 2 * early] > max(0.05 * sound, 3 * np.median(common))
    # It has ended where it first stays quiet for a few samples.
    loud = np.flatnonzero(ringing | (np.arange(2 * early) <= common[:early].argmax()))
    return int(loud[np.argmax(np.diff(loud, append=len(common)) > 8)]) + 3


def repeats_first(values: Array) -> bool:
    """Whether the last trace is the first one again, as in a scan from 0° to 360° with both ends."""
    if len(values) < 8:
        return False
    traces = values[[0, -1, 1, -2]].astype(float)
    first, last, second, last_but_one = traces - np.median(traces, axis=1, keepdims=True)
    return bool(np.std(last - first) < 0.5 * min(np.std(second - first), np.std(last - last_but_one)))
