"""Finding what is wrong with measured traces: bad channels, the laser's pick-up, and a repeated trace.

Pick-up is the electrical spike that the laser's discharge leaves at the start of all channels at once.
Traces are [detector, sample].
"""

import numpy as np

from neumann_gui._shared.arrays import Array

# With fewer channels or samples than these, there is no telling what is usual.
_FEWEST_CHANNELS = 8
_FEWEST_SAMPLES = 16
# A channel stands out at this many times the others' noise or strength, and is dead below this share of the strength.
_OUTLIER_FACTOR = 5.0
_DEAD_SHARE = 0.05
# Even where most channels are dead, this quantile of their strengths is that of a working one.
_WORKING_QUANTILE = 0.9
# Where most channels are weak, the others may just be too strong. Below this share of those, they hold nothing.
_EMPTY_SHARE = 1e-4
# Where the others have no noise, a channel's own must still be this share of the usual strength to matter.
_NOISE_THAT_SHOWS = 0.05

# This first share of a recording may hold the pick-up.
_PICK_UP_SHARE = 0.1
# Sound comes within it if at least this share of the channels are loudest there.
_MANY_CHANNELS = 0.1
# About this many channels are enough to see what all have in common.
_CHANNELS_TO_LOOK_AT = 128
# Pick-up counts if it is this many times as high as the sound.
_PICK_UP_OVER_SOUND = 1.5
# It is common to the channels if their median at one sample is this share of their own early peaks.
_COMMON_SHARE = 0.3
# It still rings while it is above both this share of the sound and this many times the background.
_RINGING_OVER_SOUND = 0.05
_RINGING_OVER_BACKGROUND = 3
# It has ended when the next loud sample is more than this many samples away.
_LONGEST_PAUSE = 8
# Samples that are counted to it after the last loud one.
_PICK_UP_MARGIN = 2


def suspect_channels(values: Array) -> dict[int, str]:
    """The channels that would spoil the image, in order, each marked "dead", "noisy" or "too strong".

    A channel must stand out both from the whole array and from its neighbours, since one side may just be louder.
    """
    channels, samples = values.shape
    if channels < _FEWEST_CHANNELS or samples < _FEWEST_SAMPLES:
        return {}
    after_pick_up = _without_pick_up(values)
    strength = after_pick_up.std(axis=1)
    # The lower quartile of the second differences is noise, unless pulses fill the whole trace.
    noise = np.quantile(np.abs(np.diff(after_pick_up, 2)), 0.25, axis=1)

    faults = dict.fromkeys(np.flatnonzero(_in_dead_block(strength)).tolist(), "dead")
    others = [channel for channel in range(channels) if channel not in faults]
    for index, fault in _outliers(strength[others], noise[others]).items():
        faults[others[index]] = fault
    return dict(sorted(faults.items()))


def _without_pick_up(values: Array) -> Array:
    """The traces without their first share, unless that is where the sound is."""
    traces = values.astype(float)
    first_count = int(_PICK_UP_SHARE * traces.shape[1])
    heights = np.abs(traces - np.median(traces, axis=1, keepdims=True))
    early_heights = heights[:, :first_count]
    is_loudest_early = heights.argmax(axis=1) < first_count
    # Unlike sound, pick-up comes to all channels at once.
    is_common = np.median(early_heights, axis=0).max() > _COMMON_SHARE * np.median(early_heights.max(axis=1))
    if is_loudest_early.mean() > _MANY_CHANNELS and not is_common:
        return traces
    return traces[:, first_count:]


def _in_dead_block(strength: Array) -> Array:
    """Which channels lie in a weak run that ends abruptly, as a missing board's does. Sound fades by degrees."""
    working_strength = np.quantile(strength, _WORKING_QUANTILE)
    is_weak = strength < _DEAD_SHARE * working_strength
    dead_share = _DEAD_SHARE if is_weak.mean() <= 0.5 else _EMPTY_SHARE
    is_dead = np.zeros(len(strength), bool)
    edges = np.flatnonzero(np.diff(is_weak, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2):
        beside = [channel for channel in (start - 1, stop) if 0 <= channel < len(strength)]
        is_dead[start:stop] = strength[start:stop].max() < dead_share * strength[beside].min()
    return is_dead


def _outliers(strength: Array, noise: Array) -> dict[int, str]:
    """The channels whose strength or noise stands out, each with a word for its fault."""
    usual_strength = float(np.median(strength))
    strength_nearby = _median_of_neighbours(strength)
    is_dead = strength < _DEAD_SHARE * np.minimum(usual_strength, strength_nearby)
    is_too_strong = strength > _OUTLIER_FACTOR * np.maximum(usual_strength, strength_nearby)
    noise_stands_out = noise > _OUTLIER_FACTOR * np.maximum(np.median(noise), _median_of_neighbours(noise))
    is_noisy = noise_stands_out & (noise > _NOISE_THAT_SHOWS * usual_strength)

    faults = {}
    for channel in range(len(strength)):
        if is_dead[channel]:
            faults[channel] = "dead"
        elif is_noisy[channel]:
            faults[channel] = "noisy"
        elif is_too_strong[channel]:
            faults[channel] = "too strong"
    return faults


def _median_of_neighbours(figures: Array) -> Array:
    """The median of a quarter of the array round each channel, which is wide enough to see past a few bad ones."""
    from scipy import ndimage

    odd_quarter = 2 * (len(figures) // 8) + 1
    return np.asarray(ndimage.median_filter(figures, max(7, odd_quarter), mode="mirror"))


def pick_up_end(values: Array) -> int:
    """How many first samples hold pick-up that is stronger than the sound. It is 0 if there is none."""
    channels, samples = values.shape
    # The spike must peak within `early` samples, and may ring for as long again.
    early = max(4, int(_PICK_UP_SHARE * samples))
    ringing_end = 2 * early
    if samples < 2 * ringing_end:
        return 0

    traces = values[:: max(1, channels // _CHANNELS_TO_LOOK_AT)].astype(float)
    heights = np.abs(traces - np.median(traces, axis=1, keepdims=True))
    sound_height = np.median(heights[:, ringing_end:].max(axis=1))
    # Sound reaches the channels at different times, so the median over them keeps only what they have in common.
    common_heights = np.median(heights, axis=0)
    spike = int(common_heights[:early].argmax())
    is_strong = common_heights[spike] > _PICK_UP_OVER_SOUND * sound_height
    # In a long recording the sound itself may come early, but then it is strongest at other times in most channels.
    is_common = common_heights[spike] > _COMMON_SHARE * np.median(heights[:, :ringing_end].max(axis=1))
    if not (is_strong and is_common):
        return 0

    threshold = max(_RINGING_OVER_SOUND * sound_height, _RINGING_OVER_BACKGROUND * np.median(common_heights))
    last_loud = spike
    for sample in range(spike + 1, ringing_end):
        if sample - last_loud > _LONGEST_PAUSE:
            break
        if common_heights[sample] > threshold:
            last_loud = sample
    return last_loud + 1 + _PICK_UP_MARGIN


def repeats_first(values: Array) -> bool:
    """Whether the last trace is the first one again, as in a scan from 0° to 360° with both ends."""
    if len(values) < _FEWEST_CHANNELS:
        return False
    traces = values[[0, 1, -2, -1]].astype(float)
    first, second, last_but_one, last = traces - np.median(traces, axis=1, keepdims=True)
    between_neighbours = min(np.std(second - first), np.std(last - last_but_one))
    return bool(np.std(last - first) < 0.5 * between_neighbours)
