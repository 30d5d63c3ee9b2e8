"""Showing an image as ultrasound scanners do: its envelope, in decibels."""

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, peak


def envelope(image: ArrayLike, direction: ArrayLike | None = None) -> Array:
    """The magnitude of the analytic signal along `direction`, an (x, y) such as a linear probe's depth.

    With no direction it is that of the monogenic signal, which treats all directions alike.
    """
    from scipy import fft

    values = checks.real_array("The image", image, (None, None)).astype(float)
    rows, columns = values.shape
    # Padded, so that the transform's long tails do not come in from the other side.
    shape = fft.next_fast_len(2 * rows), fft.next_fast_len(2 * columns)
    waves = fft.fftfreq(shape[1]) + 1j * fft.fftfreq(shape[0])[:, None]
    if direction is None:
        response = np.divide(waves, np.abs(waves), out=np.zeros_like(waves), where=waves != 0)
    elif way := complex(*checks.point("The direction", direction)):
        response = np.sign(np.round((waves / way * abs(way)).real, 12))
    else:
        raise ValueError("The direction must not be zero.")
    return np.asarray(np.hypot(values, np.abs(fft.ifft2(fft.fft2(values, shape) * response)[:rows, :columns])))


def decibels(image: ArrayLike, dynamic_range: float) -> Array:
    """The magnitude in dB relative to its peak, and no lower than −`dynamic_range`."""
    magnitude = np.abs(checks.real_array("The image", image, (None, None)))
    floor = 10 ** (-checks.positive("The dynamic range", dynamic_range) / 20)
    return np.asarray(20 * np.log10(np.maximum(magnitude / (peak(magnitude) or 1.0), floor)))
