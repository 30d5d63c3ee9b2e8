"""The exact traces of Gaussians through a lossy medium and a detector's response, as an integral over frequency."""

import numpy as np
from scipy import special

from neumann_gui import core


def wavenumber(omega, attenuation, speed):
    """κ for e^(−iωt), in the usual form with the tangent."""
    if attenuation is None:
        return omega / speed + 0j
    nepers, y = attenuation.decibels * np.log(10) / 20, attenuation.power
    r = omega / (2 * np.pi * attenuation.frequency)
    dispersion = -2 / np.pi * r * np.log(r) if y == 1 else np.tan(np.pi * y / 2) * (r**y - r)
    return omega / speed + nepers * (1j * r**y + dispersion)


def lossy_traces_of(sources, acquisition):
    """The sources must lie well away from the detectors."""
    detectors, speed, response = acquisition.detectors, acquisition.sound_speed, acquisition.response
    top = 7 * speed / min(s.width for s in sources)
    span = acquisition.times[-1] + detectors.boundary.diameter / speed
    nodes, weights = special.roots_legendre(int(0.5 * top * span) + 200)
    omega = (nodes + 1) * top / 2
    k = wavenumber(omega, acquisition.attenuation, speed)
    dirichlet = neumann = 0
    for s in sources:
        offset = detectors.positions - (s.x, s.y)
        d = np.hypot(*offset.T)[:, None]
        spectrum = omega / (4 * speed**2) * s.height * 2 * np.pi * s.width**2 * np.exp(-((k * s.width) ** 2) / 2)
        if acquisition.spreading == "spherical":
            wave, slope = _in_space(k, d, s.width)
        else:
            wave, slope = special.hankel1(0, k * d), -k * special.hankel1(1, k * d)
        dirichlet = dirichlet + spectrum * wave
        neumann = neumann + spectrum * slope * (offset * detectors.normals).sum(1)[:, None] / d
    gains = weights * top / 2 / np.pi
    if response is not None:
        delays = response.start_time + response.time_step * np.arange(response.values.shape[-1])
        gains = gains * (response.values @ np.exp(1j * np.outer(delays, omega)))
    waves = np.exp(-1j * np.outer(omega, acquisition.times))
    return core.Traces(((dirichlet * gains) @ waves).real, ((neumann * gains) @ waves).real, acquisition)


def _in_space(k, d, width):
    """What takes the place of H₀(κd) and its slope for a flat Gaussian: spherical waves, summed ring by ring."""
    offsets = width * np.linspace(-7, 7, 57)
    r = d + offsets
    bell = np.exp(-(offsets**2) / (2 * width**2)) * (offsets[1] - offsets[0]) / width**2
    z = d * r / width**2
    rings = bell * special.i0e(z)
    ring_slopes = bell * (r * special.i1e(z) - d * special.i0e(z)) / width**2
    factor = np.exp(1j * k * d + (k * width) ** 2 / 2) / (1j * np.pi)
    phases = np.exp(1j * np.outer(offsets, k))
    return factor * (rings @ phases), factor * (ring_slopes @ phases)
