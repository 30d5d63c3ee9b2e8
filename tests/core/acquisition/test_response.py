"""The ringing model and the frequency response, against their definitions."""

import numpy as np
import pytest
from scipy import optimize

from neumann_gui import core


@pytest.mark.parametrize(("center", "bandwidth"), [(5e6, 0.6), (5e6, 0.05), (1e6, 4.0), (15e6, 1.0), (10e6, 4 / 3)])
def test_ringing_has_its_centre_and_width(center, bandwidth):
    response = core.ImpulseResponse.ringing(center, bandwidth, 25e-9)
    assert response.start_time == 0
    assert response.frequency_response([0, center]) == pytest.approx([0, 1], abs=1e-5)
    assert np.abs(response.frequency_response(np.linspace(0, 20e6, 400))).max() < 1 + 1e-5

    def above_half(frequency):
        return abs(response.frequency_response(frequency)) - 0.5

    width = optimize.brentq(above_half, center, 20e6) - optimize.brentq(above_half, 0, center)
    assert width == pytest.approx(bandwidth * center, rel=1e-4)


def test_frequency_response_of_each_detector():
    response = core.ImpulseResponse([[0, 2], [1, 1], [3, 0]], 0.5, start_time=-0.5)
    assert response.frequency_response([0, 0.5]) == pytest.approx(np.array([[2, 2], [2, 1 + 1j], [3, 3j]]))
    assert response.of_detectors(np.array([2, 0])).frequency_response(0.5) == pytest.approx([3j, 2])


def test_one_response_for_all_serves_any_detectors():
    response = core.ImpulseResponse([1, 2], 0.5)
    assert response.of_detectors(slice(1, 5)) is response


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: core.ImpulseResponse([[1, 2], [0, 0], [1, 0]], 1), "all zero for detector 1 "),
        (lambda: core.ImpulseResponse(np.eye(9, 2), 1), "detectors 2, 3, 4, 5, 6 and 2 more"),
        (lambda: core.ImpulseResponse.ringing(30e6, 0.5, 25e-9), "centre frequency is 1.5 times the highest"),
        (lambda: core.ImpulseResponse.ringing(10e6, 3, 25e-9), "width is 1.5 times the highest"),
        (lambda: core.ImpulseResponse.ringing(5, 0.5, 25e-9), "rings for more than"),
        (lambda: core.ImpulseResponse.ringing(5e6, 0, 25e-9), "bandwidth must be greater than zero"),
    ],
)
def test_impossible_response_names_the_cause(attempt, reason):
    with pytest.raises(ValueError, match=reason):
        attempt()
