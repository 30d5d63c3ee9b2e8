"""A stand-in for the noise in some data, which is put through the same steps as they are."""

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.signals import Chain, Measurement, Thinning, WhiteNoise, ZeroPhaseFilter, noise_size

# The noise is read in the band of the grid too, on traces that keep at least this many samples.
_FEWEST_SAMPLES = 32
# Users' noise has small seeds. The stand-in must not be that very noise, or tests of it would prove nothing.
_SEED = 2**40


def noise_like(data: Measurement, spacing: float, progress: Progress) -> Array:
    """Traces [detector, sample] of noise alone, as strong as that in the data. `spacing` is the size of a pixel."""
    acquisition = data.acquisition
    filters = [applied.time_map(acquisition) for applied in data.filters if applied.acts_on_noise]
    white_noise = WhiteNoise(level=1.0, seed=_SEED).draws(data.values.shape, progress)
    unit_noise = Chain(filters).apply(white_noise, progress)

    samples_per_pixel = spacing / (acquisition.sound_speed * acquisition.time_step)
    stride = max(1, min(int(samples_per_pixel), acquisition.samples // _FEWEST_SAMPLES))
    band_passes = [applied for applied in filters if isinstance(applied, ZeroPhaseFilter)]
    height = peak(data.values) or 1.0
    scaled = (data.values / height).astype(np.float32)
    size = noise_size(scaled, unit_noise, Thinning(stride, acquisition.samples), band_passes, acquisition.time_step)
    return np.multiply(unit_noise, size * height, dtype=data.values.dtype)
