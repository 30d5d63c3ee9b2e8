"""Reading the size of the noise off traces [detector, sample], where their fastest changes are quietest."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._filters import ZeroPhaseFilter
from ._time_maps import TimeMap

# The noise is measured in patches of this many samples, and read off the quietest share of them.
_PATCH_SAMPLES = 24
_QUIET_SHARE = 0.1
# Differences of this order remove nearly all of the sound, and leave the noise.
_DIFFERENCE_ORDER = 4
# The careful reading starts from this share of shorter patches, and takes so many times more while they agree.
_SHORT_PATCH_SAMPLES = 10
_LEAST_SHARE = 0.03
_FEWEST_PATCHES = 60
_WIDENING = 3
# Readings agree if they differ by less than this over the root of the number of patches: about two deviations.
_SCATTER = 1.0
# Where a band-pass leaves less than this, rounding may have spoilt what is left.
_FAINTEST_GAIN = 1e-3
# Noise is not white if it is this many times as strong in the fitted band as at the highest frequencies.
_NOT_WHITE = 1.4


def noise_ratio(values: Array, unit_noise: Array) -> float:
    """How many times as strong as `unit_noise` the noise in `values` is. Sound in many patches raises it a little."""
    values, unit_noise = _live_parts(values, unit_noise)
    unit_level = _quiet_level(unit_noise) or 1.0
    return _quiet_level(values) / unit_level


def noise_size(
    values: Array, unit_noise: Array, thinning: TimeMap, band_passes: Sequence[ZeroPhaseFilter], time_step: float
) -> float:
    """The same ratio, read with more care: it holds however much of the traces and of their band the sound fills.

    Both sets of traces have been through the `band_passes`, and are fitted after the `thinning`.
    """
    progress = Progress()
    in_band = _reading(thinning.apply(values, progress), thinning.apply(unit_noise, progress))

    def restoring_gain(frequency: Array) -> Array:
        gain = np.ones_like(frequency)
        for band_pass in band_passes:
            gain *= band_pass.gain(frequency)
        return np.asarray(gain / (gain**2 + _FAINTEST_GAIN**2))

    # Sound is weakest at the highest frequencies, which a band-pass has only scaled down.
    values, unit_noise = _live_parts(values, unit_noise)
    if band_passes:
        restoring = ZeroPhaseFilter(restoring_gain, time_step)
        values, unit_noise = restoring.apply(values, progress), restoring.apply(unit_noise, progress)
    at_highest = _reading(values, unit_noise)
    # Real noise is often weak there too, and must then be read in the band that is fitted.
    if in_band.is_steady and in_band.ratio > _NOT_WHITE * at_highest.ratio:
        return in_band.ratio
    return min(in_band.ratio, at_highest.ratio)


class _Reading(NamedTuple):
    ratio: float
    # Whether a wider choice of patches gave the same as the quietest ones, so that those hold little but noise.
    is_steady: bool


def _reading(values: Array, unit_noise: Array) -> _Reading:
    """The ratio from as many patches as agree with the quietest. The more there are, the more precise it is."""
    values, unit_noise = _live_parts(values, unit_noise)
    patches = _patch_energies(values, _SHORT_PATCH_SAMPLES)
    if patches.shape[1] < 2 or patches.size < _FEWEST_PATCHES:
        return _Reading(noise_ratio(values, unit_noise), is_steady=True)
    unit_patches = _patch_energies(unit_noise, _SHORT_PATCH_SAMPLES)
    ranked, unit_ranked = _quietest_first(patches), _quietest_first(unit_patches)

    def ratio_of(count: int) -> float:
        unit_energy = unit_ranked[:count].sum(dtype=float) or 1.0
        return math.sqrt(ranked[:count].sum(dtype=float) / unit_energy)

    count = max(_FEWEST_PATCHES, round(_LEAST_SHARE * patches.size))
    reading = _Reading(ratio_of(count), is_steady=False)
    most_plausible = math.inf
    while count < patches.size:
        most_plausible = min(most_plausible, reading.ratio * (1 + _SCATTER / math.sqrt(count)))
        count *= _WIDENING
        ratio = ratio_of(count)
        if ratio > most_plausible:
            break
        reading = _Reading(ratio, is_steady=True)
    return reading


def _quietest_first(patches: Array) -> Array:
    """The patches in a row, ordered by their neighbours in time. Their own noise would bias the order."""
    padded = np.pad(patches, ((0, 0), (1, 1)), "reflect")
    neighbours = padded[:, :-2] + padded[:, 2:]
    return np.asarray(patches.ravel()[np.argsort(neighbours.ravel())])


def _live_parts(values: Array, unit_noise: Array) -> tuple[Array, Array]:
    """Both without the dead detectors and muted samples of `values`, which say nothing of the noise."""
    is_live = values != 0
    detectors, samples = is_live.any(axis=1), is_live.any(axis=0)
    return values[detectors][:, samples], unit_noise[detectors][:, samples]


def _patch_energies(values: Array, length: int) -> Array:
    """The mean square of the fastest changes, as [detector, patch]."""
    differences = np.diff(values, _DIFFERENCE_ORDER)
    count = differences.shape[1] // length
    patches = differences[:, : count * length].reshape(len(differences), count, length)
    return np.asarray((patches**2).mean(axis=2))


def _quiet_level(values: Array) -> float:
    """The size of the fastest changes in the quietest patches."""
    if values.shape[1] <= _DIFFERENCE_ORDER:
        return 0.0
    patches = _patch_energies(values, _PATCH_SAMPLES)
    if patches.size == 0:
        return float(np.diff(values, _DIFFERENCE_ORDER).std())
    return math.sqrt(np.quantile(patches, _QUIET_SHARE))
