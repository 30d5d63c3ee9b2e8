"""Gaussian sources and their exact traces, from Bessel integrals alone."""

from dataclasses import dataclass
from functools import cache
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


gauss_legendre = cache(special.roots_legendre)


def traces_of(sources, acquisition):
    detectors, times = acquisition.detectors, acquisition.times * acquisition.sound_speed
    dirichlet = neumann = 0.0
    for s in sources:
        offset = detectors.positions - (s.x, s.y)
        r = np.hypot(*offset.T)[:, None]
        top = 7.5 / s.width
        nodes, weights = gauss_legendre(int(0.3 * top * (r.max() + times.max())) + 60)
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


UNIT = core.Grid(301, 1.0)
MILLIMETRES = core.Grid(301, 0.012, center=(0.003, -0.002))
# Grid, boundary, sound speed and time step in pixels.
SETUPS = {
    "circle": (UNIT, core.Circle(1.0), 1.0, 1.0),
    "ellipse": (MILLIMETRES, core.Ellipse((0.012, 0.0084), 0.4, MILLIMETRES.center), 1480.0, 0.83),
    "triangle": (UNIT, support_curve(), 1.0, 1.0),
}


@cache
def case(name, radii=2.2):
    grid, boundary, speed, step = SETUPS[name]
    size, (x, y) = grid.half_width, grid.center
    sources = [
        Gaussian(x + size * u, y + size * v, pixels * grid.spacing, height)
        for u, v, pixels, height in ((0.3, 0.2, 4.5, 1), (-0.35, -0.1, 9, 0.7), (0.05, -0.4, 4.5, -0.5))
    ]
    samples = round(radii * 150 / step) + 1
    acquisition = core.Acquisition(boundary.detectors(943), step * grid.spacing / speed, samples, speed)
    return grid, image_of(sources, grid), traces_of(sources, acquisition)


def data_of(name, kind, radii=2.2):
    grid, _, traces = case(name, radii)
    return traces.measure(*{"dirichlet": (1.5, 0), "neumann": (0, 0.3), "mixed": (1, 2 * grid.spacing)}[kind])


@cache
def corrected_on_triangle(formula, kind):
    """The image corrected with K. It takes a while, and several tests look at it."""
    grid, _, _ = case("triangle")
    return core.reconstruct(data_of("triangle", kind), grid, formula, correct=True)


def slice_traces_of(sources, acquisition):
    """Those of a thin slice in space: half the slope of the circular means, which are Bessel functions."""
    detectors, t = acquisition.detectors, acquisition.times * acquisition.sound_speed

    def pressure(positions):
        total = 0.0
        for s in sources:
            d = np.hypot(*(positions - (s.x, s.y)).T)[:, None]
            z = d * t / s.width**2
            bell = s.height * np.exp(-((d - t) ** 2) / (2 * s.width**2))
            total = total + bell * (d * special.i1e(z) - t * special.i0e(z)) / (2 * s.width**2) * (t >= 0)
        return total

    nudge = 1e-4 * min(s.width for s in sources)
    outer, inner = (pressure(detectors.positions + side * nudge * detectors.normals) for side in (1, -1))
    return core.Traces(pressure(detectors.positions), (outer - inner) / (2 * nudge), acquisition)


def star(points=120):
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    return core.ClosedCurve.through(((0.8 + 0.18 * np.cos(5 * angle)) * [np.cos(angle), np.sin(angle)]).T)


SQUARE = core.Polygon([(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)])
