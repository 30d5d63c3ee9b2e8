"""The fans of rays, against following each ray on its own."""

import numpy as np
from closed_form import Gaussian, error, image_of

from neumann_gui import core
from neumann_gui.core.geometry import sample
from neumann_gui.core.medium import RayIntegrals


def test_fans_equal_plain_rays(chance):
    grid = core.Grid(60, 1.0, tuple(chance.normal(0, 0.3, 2)), rows=50)
    image = image_of([Gaussian(*chance.normal(grid.center, 0.15), 0.2, height) for height in (1, -0.4)], grid)
    positions = chance.uniform(-2, 2, (6, 2))
    x, y = np.linspace(-1, 1, 21), np.linspace(-0.5, 0.7, 13)

    ways = np.stack(np.meshgrid(x, y), axis=-1) - positions[:, None, None]
    shares = (np.arange(150)[:, None, None, None, None] + 0.5) / 150
    means = sample(image, grid, positions[:, None, None] + shares * ways).mean(axis=0)
    integrals = RayIntegrals(image, grid).to_nodes(positions, x, y, core.Progress())
    assert error(integrals, means * np.linalg.norm(ways, axis=-1)) < 0.015
