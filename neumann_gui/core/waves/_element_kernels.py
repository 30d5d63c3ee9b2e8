"""The sum of plane waves at flat elements, and its transpose.

Wavenumbers are whole multiples j of a step, so each phase factor follows from the one before by a rotation.
`rotations[angle, :, detector]` holds the cosine and sine of the step times θ·y, then those of β, which is the step
times the half-width along θ, then 1/β and θ·ν. The mean across an element is sin(jβ)/jβ, but the callers divide by j.
`counts[angle]` is the number of wavenumbers that lie in the band. The inner loops run over the detectors, in vectors.
"""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_to_elements(sums: Array, spectrum: Array, counts: Array, rotations: Array) -> None:
    """Add the waves `spectrum[angle, j]`, as each element records them, to `sums[j, part, detector]`.

    Part 0 gets their real part, and part 1 their imaginary part times θ·ν.
    """
    detectors = sums.shape[2]
    for angle in range(len(spectrum)):
        table = rotations[angle].copy()
        real, imaginary = np.ones(detectors, np.float32), np.zeros(detectors, np.float32)
        cosine, sine = table[4].copy(), np.zeros(detectors, np.float32)
        for j in range(1, counts[angle]):
            wave_real, wave_imaginary = spectrum[angle, j].real, spectrum[angle, j].imag
            values, slopes = sums[j, 0], sums[j, 1]
            for d in range(detectors):
                x = real[d] * table[0, d] - imaginary[d] * table[1, d]
                y = real[d] * table[1, d] + imaginary[d] * table[0, d]
                gain = cosine[d] * table[3, d] + sine[d] * table[2, d]
                cosine[d] = cosine[d] * table[2, d] - sine[d] * table[3, d]
                real[d], imaginary[d], sine[d] = x, y, gain
                values[d] += gain * (wave_real * x - wave_imaginary * y)
                slopes[d] += gain * (wave_real * y + wave_imaginary * x) * table[5, d]


@kernel
def add_to_spectrum(sums: Array, spectrum: Array, counts: Array, rotations: Array) -> None:
    """The transpose of `add_to_elements`."""
    detectors = sums.shape[2]
    for angle in range(len(spectrum)):
        table = rotations[angle].copy()
        real, imaginary = np.ones(detectors, np.float32), np.zeros(detectors, np.float32)
        cosine, sine = table[4].copy(), np.zeros(detectors, np.float32)
        for j in range(1, counts[angle]):
            wave_real, wave_imaginary = np.float32(0), np.float32(0)
            values, slopes = sums[j, 0], sums[j, 1]
            for d in range(detectors):
                x = real[d] * table[0, d] - imaginary[d] * table[1, d]
                y = real[d] * table[1, d] + imaginary[d] * table[0, d]
                gain = cosine[d] * table[3, d] + sine[d] * table[2, d]
                cosine[d] = cosine[d] * table[2, d] - sine[d] * table[3, d]
                real[d], imaginary[d], sine[d] = x, y, gain
                slope = slopes[d] * table[5, d]
                wave_real += gain * (values[d] * x + slope * y)
                wave_imaginary += gain * (slope * x - values[d] * y)
            spectrum[angle, j] += complex(wave_real, wave_imaginary)
