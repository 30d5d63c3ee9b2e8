"""How far an image is from a reference."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, peak


@dataclass(frozen=True)
class Metrics:
    """An image's distance from a reference. `psnr` is in decibels. What the reference leaves undefined is NaN."""

    relative_l2: float
    max_error: float
    psnr: float
    ssim: float


def compare(image: ArrayLike, reference: ArrayLike, inside: ArrayLike | None = None) -> Metrics:
    """Metrics over the pixels where `inside` is true, such as `boundary.mask(grid)`. Nothing is rescaled.

    PSNR and SSIM take the reference's range there, widened to include zero, as the dynamic range.
    """
    truth = checks.real_array("The reference", reference, (None, None))
    values = checks.real_array("The image", image, truth.shape)
    mask = np.ones(truth.shape, bool) if inside is None else checks.mask(inside, truth.shape)
    if not mask.any():
        return Metrics(math.nan, math.nan, math.nan, math.nan)
    wanted = truth[mask].astype(float, copy=False)
    error = values[mask] - wanted
    span = float(max(wanted.max(), 0) - min(wanted.min(), 0))
    if span == 0:
        return Metrics(math.nan, peak(error), math.nan, math.nan)
    # In units of the range, so that the squares of very large or small values stay numbers.
    error_energy = float(np.square(error / span).sum())
    reference_energy = float(np.square(wanted / span).sum())
    return Metrics(
        relative_l2=math.sqrt(error_energy / reference_energy),
        max_error=peak(error),
        psnr=10 * math.log10(error.size / error_energy) if error_energy > 0 else math.inf,
        ssim=_similarity(values, truth, mask, span),
    )


def _similarity(image: Array, truth: Array, mask: Array, span: float) -> float:
    """Wang et al.'s index with a uniform 7×7 window, averaged over the mask."""
    from ._metrics_kernels import WINDOW, summed_similarity

    if min(truth.shape) < WINDOW:
        return math.nan

    def scaled_and_padded(values: Array) -> Array:
        return np.pad(np.divide(values, span, dtype=float, order="C"), WINDOW // 2, "symmetric")

    total = summed_similarity(scaled_and_padded(truth), scaled_and_padded(image), np.array(mask, order="C"))
    return total / int(np.count_nonzero(mask))
