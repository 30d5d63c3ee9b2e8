import numpy as np
import pytest

from neumann_gui import core


@pytest.mark.parametrize("name", ["head", "shepp-logan", "vessels", "resolution", "gaussians", "letter-f"])
def test_phantoms_lie_inside_their_disc(name):
    grid = core.Grid(201, 2.0, (1.0, 1.0))
    image = core.phantom(name, grid)
    assert image.max() == pytest.approx(1, abs=0.02)
    assert image.min() > -1e-9
    assert image[np.hypot(grid.x - 1, grid.y[:, None] - 1) > 1.96].max() < 1e-6
