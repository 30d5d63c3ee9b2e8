"""A disc of tissue in water, whose travel times along straight rays have a closed form."""

from dataclasses import dataclass, replace

import numpy as np
from closed_form import traces_of

from neumann_gui import core


@dataclass(frozen=True)
class Tissue:
    x: float
    y: float
    radius: float
    speed: float

    def chords(self, starts, ends):
        """The length within the disc of each way from a start to an end, which are complex numbers."""
        lengths = np.abs(ends - starts)
        center = (complex(self.x, self.y) - starts) * np.exp(-1j * np.angle(ends - starts))
        half = np.sqrt(np.maximum(self.radius**2 - center.imag**2, 0))
        return np.clip(center.real + half, 0, lengths) - np.clip(center.real - half, 0, lengths)

    def speed_map(self, grid, water):
        distances = np.hypot(grid.x - self.x, grid.y[:, None] - self.y)
        cover = np.clip((self.radius - distances) / grid.spacing + 0.5, 0, 1)
        return core.SpeedMap(1 / (cover / self.speed + (1 - cover) / water), grid)


def delayed_traces(sources, acquisition, tissue):
    """The pressure of small sources in the tissue: that in water, with each wave delayed by its chord."""
    positions = acquisition.detectors.positions @ (1, 1j)
    frequencies = np.fft.rfftfreq(2 * acquisition.samples, acquisition.time_step)
    values = 0
    for source in sources:
        chords = tissue.chords(positions, complex(source.x, source.y))
        delays = chords * (1 / tissue.speed - 1 / acquisition.sound_speed)
        # Faster sound crosses the source sooner.
        in_water = replace(source, width=source.width * acquisition.sound_speed / tissue.speed)
        spectra = np.fft.rfft(traces_of([in_water], acquisition).dirichlet, 2 * acquisition.samples)
        values = values + np.fft.irfft(spectra * np.exp(-2j * np.pi * np.outer(delays, frequencies)))
    return core.Measurement(values[:, : acquisition.samples], acquisition)


def with_acquisition(data, **fields):
    return replace(data, acquisition=replace(data.acquisition, **fields))


def points_in(tissue, acquisition, count=12, share=0.94):
    """The far field of small points within this share of the tissue's radius, delayed along their chords."""
    random = np.random.default_rng(0)
    positions = acquisition.detectors.positions @ (1, 1j)
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(2 * acquisition.samples, acquisition.time_step * acquisition.sound_speed)
    offsets = share * tissue.radius * np.sqrt(random.random(count)) * np.exp(2j * np.pi * random.random(count))
    spectra = 0
    for point in complex(tissue.x, tissue.y) + offsets:
        distances = abs(positions - point)[:, None]
        paths = distances + tissue.chords(positions, point)[:, None] * (acquisition.sound_speed / tissue.speed - 1)
        pulse = np.sqrt(1j * wavenumbers) * np.exp(-((wavenumbers * 1.5e-4) ** 2) / 2)
        spectra = spectra + pulse * np.exp(-1j * wavenumbers * paths) / np.sqrt(distances)
    return core.add_noise(core.Measurement(np.fft.irfft(spectra)[:, : acquisition.samples], acquisition), 0.02)
