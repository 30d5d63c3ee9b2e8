"""From the terms of the recurrence to times. Lengths are in nodes, and times in the way that sound makes in water.

With L = −c²Δ, whose eigenvalues are ω² ≤ Λ², term k is Tₖ(1 − 2L/Λ²) f. For ω = Λ·sin(θ/2) that is cos(kθ) f.
So the weights of the terms in any function of ω are its cosine series in θ. For cos(ωt) they are Bessel functions.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft, special

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

# A coarse grid is trusted up to this wavenumber. The filter that fades out there lasts this long to either side.
_TRUSTED_WAVENUMBER = 2.4
FILTER_LENGTH = 16
# The frames of a wave that is played backward need this many terms below 0.
TERMS_BELOW_ZERO = 24
_ENTRIES_PER_TASK = 100_000


def terms_until(time: float, top_frequency: float) -> int:
    """The number of terms after which all weights are below 1e-7, up to this time."""
    phase = max(time, 0) * top_frequency
    return math.ceil(phase / 2 + 3 * math.cbrt(phase)) + 4


def cosine_weights(times: Array, top_frequency: float, terms: int, progress: Progress) -> Array:
    """The [term, time] weights of cos(ωt)."""
    return _weights(times, top_frequency, terms, np.ones_like, progress)


def smooth_cosine_weights(times: Array, top_frequency: float, terms: int, slowest: float, progress: Progress) -> Array:
    """The [term, time] weights of cos(ωt), without the frequencies that are too high for the `slowest` speed."""
    # The gain is flat to 1e-5 at both ends, three widths from its middle.
    width = _TRUSTED_WAVENUMBER * slowest / 6

    def gain(frequencies: Array) -> Array:
        in_widths = frequencies / width
        return np.asarray((special.erf(in_widths + 3) - special.erf(in_widths - 3)) / (2 * special.erf(3)))

    return _weights(times, top_frequency, terms, gain, progress)


def _weights(
    times: Array, top_frequency: float, terms: int, gain: Callable[[Array], Array], progress: Progress
) -> Array:
    count = fft.next_fast_len(terms, real=True)
    frequencies = top_frequency * np.sin(math.pi / 2 * (np.arange(count) + 0.5) / count)
    gains = gain(frequencies) / count
    # The gain falls with the frequency, and the cosines are the costly part.
    kept = np.count_nonzero(gains > 1e-12 * gains[0])
    weights = np.empty((terms, len(times)), np.float32)

    def fill(part: slice) -> None:
        values = np.cos(np.outer(times[part], frequencies[:kept])) * gains[:kept]
        weights[:, part] = fft.dct(values, n=count)[:, :terms].T

    parallel.run(fill, parallel.chunks(len(times), math.ceil(_ENTRIES_PER_TASK / count)), progress)
    weights[0] /= 2  # The constant term of a cosine series counts half.
    return weights


def backward_weights(times: Array, top_frequency: float, terms: int) -> Array:
    """The [term + `TERMS_BELOW_ZERO`, time] weights that turn the downward recurrence into the field at these times.

    A wave e^{iωt} that is played backward is e^{ikθ} / sin θ in the terms, but for a constant and a shift of one term.
    """
    # The transform is periodic, so it must be long enough for the latest time too.
    count = fft.next_fast_len(2 * (max(terms, terms_until(times.max(), top_frequency)) + TERMS_BELOW_ZERO))
    angles = math.tau * fft.fftfreq(count)
    # Toward θ = π the frequency stands still. Only the corners of the image's spectrum lie there.
    fade = special.erfc((np.abs(angles) - 0.8 * math.pi) / (0.07 * math.pi)) / 2
    spectra = np.exp(-1j * top_frequency * np.outer(times, np.sin(angles / 2))) * (1j * np.sin(angles) * fade)
    weights = fft.ifft(spectra).real
    return np.asarray(weights[:, np.arange(-TERMS_BELOW_ZERO, terms) - 1].T, np.float32)
