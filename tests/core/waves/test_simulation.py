"""The tuned simulation against a plain version of it, and against closed forms."""

import numpy as np
import pytest
from closed_form import SETUPS, case, error
from scipy import ndimage

from neumann_gui import core
from neumann_gui.core.waves import wave_field


def plain_traces(image, grid, acquisition, central):
    """û(κ, t) = f̂(κ) cos(|κ|t) on a padded grid, summed directly at each detector."""
    size = 8 * grid.size
    spectrum = np.fft.fft2(image, (size, size)) / size**2
    axis = 2 * np.pi * np.fft.fftfreq(size, grid.spacing)
    slope = np.sin(axis * grid.spacing) / grid.spacing if central else axis
    waves = np.cos(np.hypot(axis, axis[:, None]).reshape(-1, 1) * acquisition.times * acquisition.sound_speed)
    dirichlet, neumann = [], []
    for (x, y), (p, q) in zip(acquisition.detectors.positions, acquisition.detectors.normals, strict=True):
        here = spectrum * np.exp(1j * (axis * (x - grid.x[0]) + axis[:, None] * (y - grid.y[0])))
        dirichlet.append(here.real.ravel() @ waves)
        neumann.append((1j * here * (p * slope + q * slope[:, None])).real.ravel() @ waves)
    return np.array(dirichlet), np.array(neumann)


def random_smooth_image(chance, size):
    return ndimage.gaussian_filter(np.pad(chance.normal(size=(size - 16, size - 16)), 8), 1.6, truncate=5)


@pytest.mark.parametrize("derivative", ["exact", "central"])
def test_simulation_equals_propagation_on_a_padded_grid(chance, derivative):
    grid = core.Grid(int(chance.integers(24, 32)), 1.0, tuple(chance.normal(0, 0.1, 2)))
    detectors = core.Ellipse((1.2, chance.uniform(0.9, 1.4)), chance.uniform(0, 3)).detectors(5, chance.uniform(0, 6))
    step = chance.uniform(0.05, 0.2)
    acquisition = core.Acquisition(detectors, step, int(7 / step), 1.0, chance.uniform(0, 0.5))
    image = random_smooth_image(chance, grid.size)
    traces = core.simulate(image, grid, acquisition, derivative=derivative)
    dirichlet, neumann = plain_traces(image, grid, acquisition, derivative == "central")
    assert error(traces.dirichlet, dirichlet) < 3e-4
    assert error(traces.neumann, neumann) < 6e-4


def test_wave_field_agrees_with_the_traces():
    grid = core.Grid(41, 1.0)
    image = random_smooth_image(np.random.default_rng(0), 41)
    acquisition = core.Acquisition(core.Circle(1.0).detectors(4), 0.1, 25)
    frames = wave_field(image, grid, acquisition.times, core.Progress())
    assert (
        error(frames[:, [20, 40, 20, 0], [40, 20, 0, 20]].T, core.simulate(image, grid, acquisition).dirichlet) < 1e-3
    )


@pytest.mark.parametrize("name", SETUPS)
def test_simulation_matches_the_closed_form(name):
    grid, image, exact = case(name)
    traces = core.simulate(image, grid, exact.acquisition)
    assert error(traces.dirichlet, exact.dirichlet) < 3e-5
    assert error(traces.neumann, exact.neumann) < 5e-5
