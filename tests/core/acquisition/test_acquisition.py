import numpy as np
import pytest

from neumann_gui import core

GRID = core.Grid(3, 1.0)
DETECTORS = core.Circle(1.0).detectors(4)


def acquisition(**physics):
    return core.Acquisition(DETECTORS, 0.1, 20, **physics)


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: core.SpeedMap(np.eye(3), GRID), "greater than zero, but the map has 0 in row 0, column 1"),
        (lambda: core.SpeedMap(np.ones((3, 4)), GRID), r"shape \(3, 3\)"),
        (lambda: acquisition(speed_map=core.SpeedMap(np.full((3, 3), 1500), GRID)), "at most 2 times.*one unit"),
        (lambda: acquisition(speed_map=np.ones((3, 3))), "must be a core.SpeedMap"),
        (lambda: core.Attenuation(-1, 1e6, 1.5), "must not be negative"),
        (lambda: core.Attenuation(1, 1e6, 3), "at most 2"),
        (lambda: acquisition(element_width=-1), "width must not be negative"),
        (lambda: core.ImpulseResponse([], 1), "empty"),
        (lambda: core.ImpulseResponse([0, 0], 1), "all zero"),
        (lambda: core.ImpulseResponse([1], 0), "time step must be greater than zero"),
        (lambda: acquisition(response=core.ImpulseResponse(np.ones((3, 9)), 1)), "3 impulse responses but 4 detectors"),
    ],
)
def test_impossible_physics_names_the_cause(attempt, reason):
    with pytest.raises(ValueError, match=reason):
        attempt()


@pytest.mark.parametrize("wavenumber", [0.1, 3, 30, 300, 3000])
def test_points_of_an_element_average_a_plane_wave_to_its_sinc(wavenumber):
    positions, weights = acquisition(element_width=0.3).element_points(wavenumber)
    np.testing.assert_allclose(positions[0, :, 0], 1)
    mean = weights @ np.exp(1j * wavenumber * positions[0, :, 1])
    assert mean == pytest.approx(np.sinc(wavenumber * 0.15 / np.pi), abs=1e-4)
