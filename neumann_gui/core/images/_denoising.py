"""What may be done to an image after a formula has made it."""

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, checked_image

# The total-variation weight at strength 1, in units of the image's own noise level.
_WEIGHT_PER_NOISE = 1.5
_STEPS = 60
# One in five differences of two standard normal values is smaller than this.
_LOWEST_FIFTH_OF_DIFFERENCES = 0.3583


def tidy(
    image: ArrayLike,
    grid: Grid,
    inside: ArrayLike,
    *,
    smoothing: float = 0.0,
    total_variation: float = 0.0,
    nonnegative: bool = False,
    progress: Progress | None = None,
) -> Array:
    """Denoise, smooth and clip an image, in that order, keeping it zero where `inside` is false.

    `total_variation` is a strength: 1 suits the noise that the image itself shows, and 0 is off.
    `smoothing` is the standard deviation of a Gaussian, as a length.
    """
    inside = checks.mask(inside, grid.shape)
    result: Array = checked_image(image, grid) * inside
    if checks.non_negative("The total-variation strength", total_variation) > 0:
        weight = total_variation * _WEIGHT_PER_NOISE * noise_level(result, inside)
        denoise = Denoiser(grid.shape, nonnegative)
        result = denoise(result.astype(float), weight, _STEPS, progress or Progress()) * inside
    if checks.non_negative("The smoothing", smoothing) > 0:
        from scipy import ndimage

        width = smoothing / grid.spacing
        radius = min(max(grid.shape), int(5 * width) + 1)
        result = ndimage.gaussian_filter(result, width, mode="constant", radius=radius) * inside
    return np.maximum(result, 0) if nonnegative else result


def noise_level(image: Array, inside: Array) -> float:
    """The noise's standard deviation, from the differences between neighbouring pixels inside the mask.

    Only their smallest fifth counts, which holds no edges.
    """
    vertical = np.diff(image, axis=0)[inside[1:] & inside[:-1]]
    horizontal = np.diff(image, axis=1)[inside[:, 1:] & inside[:, :-1]]
    differences = np.abs(np.concatenate([vertical, horizontal]))
    if differences.size == 0:
        return 0.0
    return float(np.quantile(differences, 0.2)) / _LOWEST_FIFTH_OF_DIFFERENCES


class Denoiser:
    """Finds the minimiser of ½‖f − image‖² + weight · TV(f). Each call starts from where the last one ended."""

    def __init__(self, shape: tuple[int, ...], nonnegative: bool) -> None:
        # The dual variable: a vector (y, x) for each pixel, after a first row and column of zeros.
        self._field = np.zeros((2, shape[0] + 1, shape[1] + 1), np.float32)
        self._nonnegative = nonnegative

    def __call__(self, image: Array, weight: float, steps: int, progress: Progress) -> Array:
        from ._denoising_kernels import ascend, primal

        if weight <= 1e-7 * peak(image):  # Single precision would not show the change.
            return np.maximum(image, 0) if self._nonnegative else image
        floor = 0.0 if self._nonnegative else -1e30  # Kernels are compiled for finite numbers only.
        noisy = (image / weight).astype(np.float32, order="C", copy=False)
        result = np.empty_like(noisy)
        ahead = self._field.copy()
        for step in range(steps):
            progress.report(step / steps)
            primal(result, noisy, ahead, floor)
            momentum = step / (step + 3)
            ascend(result, self._field, ahead, momentum)
        primal(result, noisy, self._field, floor)
        return np.multiply(result, weight, dtype=image.dtype)
