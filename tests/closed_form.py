"""Gaussian sources and their exact traces, from Bessel integrals alone."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from neumann_gui import core

SAMPLES = Path(__file__).parents[2] / "shared" / "data"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public sample files are absent")


@dataclass(frozen=True)
class Gaussian:
    x: float
    y: float
    width: float
    height: float = 1.0


def image_of(sources, grid):
    return sum(
        s.height * np.exp(-((grid.x - s.x) ** 2 + (grid.y[:, None] - s.y) ** 2) / (2 * s.width**2)) for s in sources
    )


def traces_of(sources, acquisition):
    detectors, times = acquisition.detectors, acquisition.times * acquisition.sound_speed
    dirichlet = neumann = 0.0
    for s in sources:
        offset = detectors.positions - (s.x, s.y)
        r = np.hypot(*offset.T)[:, None]
        top = 7.5 / s.width
        nodes, weights = special.roots_legendre(int(0.3 * top * (r.max() + times.max())) + 60)
        k = (nodes + 1) * top / 2
        waves = (s.height * s.width**2 * weights * top / 2 * k * np.exp(-((s.width * k) ** 2) / 2))[:, None]
        waves = waves * np.cos(np.outer(k, times)) * (times >= 0)
        dirichlet = dirichlet + special.j0(k * r) @ waves
        neumann = neumann - (k * special.j1(k * r) * (offset * detectors.normals).sum(1)[:, None] / r) @ waves
    return core.Traces(dirichlet, neumann, acquisition)


def error(values, truth):
    return np.linalg.norm(values - truth) / np.linalg.norm(truth)


def support_curve(third=0.08, points=96):
    """The curve with support function 0.9 + third · cos 3θ."""
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    place = (0.9 + third * np.cos(3 * angle) - 3j * third * np.sin(3 * angle)) * np.exp(1j * angle)
    return core.ConvexCurve.through(np.column_stack([place.real, place.imag]))
