"""Recordings of thin discs, from closed forms."""

from dataclasses import replace

import numpy as np
from scipy import special

from neumann_gui import core

GRID = core.Grid(161, 0.008)
RING = core.Circle(0.02)
SPEED = 1480.0
DURATION = 24e-6


def scan(detectors, speed=SPEED, start=0.0, samples=240):
    """A scan of 24 µs. Twice the samples add two fine bands to each search, which cost more than all the others."""
    return core.Acquisition(detectors, DURATION / samples, samples, speed, start)


def mistaken(data, acquisition):
    return core.Measurement(data.values, acquisition)


def at_speed(data, speed):
    return mistaken(data, replace(data.acquisition, sound_speed=speed))


def discs_of(acquisition, discs):
    """The traces of thin discs in space, from the share of each circle round a detector that lies in them."""
    edges = (
        acquisition.times[0] + acquisition.time_step * np.arange(-0.5, acquisition.samples)
    ) * acquisition.sound_speed
    means = 0.0
    for x, y, radius in discs:
        d = np.hypot(*(acquisition.detectors.positions - (x, y)).T)[:, None]
        means = means + np.arccos(np.clip((d**2 + edges**2 - radius**2) / (2 * d * abs(edges)), -1, 1))
    return core.add_noise(core.Measurement(np.diff(means), acquisition), 0.02)


def dark_discs_of(acquisition, discs, blur):
    """The far field of discs whose far edges are blurred by a Gaussian of the width `blur`.

    A disc's spectrum holds J₁, and the two Hankel functions that make up J₁ are its near and its far edge.
    """
    length = 2 * acquisition.samples
    k = 2 * np.pi * np.fft.rfftfreq(length, acquisition.sound_speed * acquisition.time_step)[1:]
    spectra = 0.0
    for x, y, radius in discs:
        d = np.hypot(*(acquisition.detectors.positions - (x, y)).T)[:, None]
        lost = (1 - np.exp(-((k * blur) ** 2) / 2)) * special.hankel2(1, k * radius) / 2
        spectra = spectra + radius * (special.j1(k * radius) - lost) * np.exp(-1j * k * d) / d
    values = np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))), length)[:, : acquisition.samples]
    return core.add_noise(core.Measurement(values, acquisition), 0.02)


def noise_of(detectors, seed=0):
    acquisition = scan(detectors, samples=120)
    shape = (len(acquisition.detectors), acquisition.samples)
    return core.Measurement(np.random.default_rng(seed).normal(size=shape), acquisition)
