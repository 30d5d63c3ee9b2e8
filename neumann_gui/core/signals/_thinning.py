"""Lowering the sampling rate by a whole factor."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._time_maps import TimeMap

# This many lobes of a sinc on each side, under this Kaiser window, keep the low-pass's ripple below 1e-5.
_LOBES = 12
_KAISER_BETA = 11.0


def thinned(values: Array, stride: int) -> Array:
    """Every `stride`-th sample of traces [detector, sample], after a low-pass against aliasing."""
    if stride == 1:
        return values
    taps = _low_pass(stride).astype(values.dtype)
    padded = _continued(values, len(taps) // 2)
    windows = np.lib.stride_tricks.sliding_window_view(padded, len(taps), axis=1)
    return np.asarray(np.einsum("dsk,k->ds", windows[:, ::stride], taps))


@dataclass(frozen=True)
class Thinning(TimeMap):
    """The map that `thinned` applies to traces with this many `samples`."""

    stride: int
    samples: int

    def apply(self, values: Array, progress: Progress) -> Array:
        return thinned(values, self.stride)

    def transposed(self, values: Array, progress: Progress) -> Array:
        if self.stride == 1:
            return values
        taps = _low_pass(self.stride).astype(values.dtype)
        reach = len(taps) // 2
        padded = np.zeros((len(values), self.samples + 2 * reach), values.dtype)
        for offset, tap in enumerate(taps):
            padded[:, offset : offset + self.samples : self.stride] += tap * values

        # The padding was made from the samples near each end, so its share goes back to those.
        near = min(self.samples, reach + 1)
        continuation = _continued(np.eye(near, dtype=values.dtype), reach)
        result = padded[:, reach:-reach]
        result[:, :near] += padded[:, :reach] @ continuation[:, :reach].T
        result[:, -near:] += padded[:, -reach:] @ continuation[:, -reach:].T
        return result


def _low_pass(stride: int) -> Array:
    """The taps of a windowed sinc that cuts off at the new Nyquist frequency. They add up to 1."""
    reach = _LOBES * stride
    taps = np.sinc(np.arange(-reach, reach + 1) / stride) * np.kaiser(2 * reach + 1, _KAISER_BETA)
    return np.asarray(taps / taps.sum())


def _continued(values: Array, reach: int) -> Array:
    """The traces with `reach` more samples at each end, by point reflection, which keeps value and slope there."""
    return np.pad(values, ((0, 0), (reach, reach)), "reflect", reflect_type="odd")
