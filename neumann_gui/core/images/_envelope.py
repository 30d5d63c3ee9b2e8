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
    wave_vectors = fft.fftfreq(shape[1]) + 1j * fft.fftfreq(shape[0])[:, None]
    response = _riesz_response(wave_vectors) if direction is None else _hilbert_response(wave_vectors, direction)
    quadrature = fft.ifft2(fft.fft2(values, shape) * response)[:rows, :columns]
    return np.asarray(np.hypot(values, np.abs(quadrature)))


def _riesz_response(wave_vectors: Array) -> Array:
    """The unit vector of each wave vector, both as x + iy."""
    zeros = np.zeros_like(wave_vectors)
    return np.asarray(np.divide(wave_vectors, np.abs(wave_vectors), out=zeros, where=wave_vectors != 0))


def _hilbert_response(wave_vectors: Array, direction: ArrayLike) -> Array:
    """The sign of each wave vector's component along `direction`."""
    axis = complex(*checks.point("The direction", direction))
    if axis == 0:
        raise ValueError("The direction must not be zero.")
    along_axis = (wave_vectors / axis * abs(axis)).real
    return np.asarray(np.sign(np.round(along_axis, 12)))  # Rounded, so that waves at right angles get 0.


def decibels(image: ArrayLike, dynamic_range: float) -> Array:
    """The magnitude in dB relative to its peak, and no lower than −`dynamic_range`."""
    magnitude = np.abs(checks.real_array("The image", image, (None, None)))
    floor = 10 ** (-checks.positive("The dynamic range", dynamic_range) / 20)
    relative = magnitude / (peak(magnitude) or 1.0)
    return np.asarray(20 * np.log10(np.maximum(relative, floor)))
