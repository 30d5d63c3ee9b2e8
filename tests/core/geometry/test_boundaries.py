import numpy as np
import pytest
from closed_form import support_curve
from scipy.special import ellipe

from neumann_gui import core

ELLIPSE = core.Ellipse((2.0, 1.2), 0.7, (3.0, -1.0))


def in_ellipse_frame(points):
    turned = ((points - ELLIPSE.center) @ [1, 1j]) * np.exp(-0.7j)
    return turned.real / 2 + 1j * turned.imag / 1.2


def test_ellipse_detectors_are_even_outward_and_counter_clockwise():
    detectors = ELLIPSE.detectors(501, start=0.7)
    local = in_ellipse_frame(detectors.positions)
    np.testing.assert_allclose(abs(local), 1)
    assert local[0] == pytest.approx(1, abs=1e-6)
    assert (np.diff(np.unwrap(np.angle(local))) > 0).all()
    gradient = (local.real / 2 + 1j * local.imag / 1.2) * np.exp(0.7j)
    np.testing.assert_allclose(detectors.normals @ [1, 1j], gradient / abs(gradient), atol=1e-12)
    assert detectors.weights.sum() == pytest.approx(8 * ellipe(1 - 0.36))
    np.testing.assert_allclose(np.hypot(*np.diff(detectors.positions, axis=0).T), detectors.weights[0], rtol=1e-4)


def test_mask_is_the_inside():
    grid = core.Grid(200, 1.7, (3.2, -1.0))
    radius = abs(in_ellipse_frame(np.stack(np.meshgrid(grid.x, grid.y), axis=-1)))
    clear = abs(radius - 1) > 1e-5
    assert np.array_equal(ELLIPSE.mask(grid)[clear], radius[clear] < 1)


def test_arc_has_a_detector_on_each_end():
    detectors = core.Circle(2.0).detectors(5, start=-np.pi / 2, span=np.pi)
    np.testing.assert_allclose(detectors.positions[[0, 2, 4]], [(0, -2), (2, 0), (0, 2)], atol=1e-9)
    assert detectors.weights.sum() == pytest.approx(2 * np.pi)


def test_curve_has_the_perimeter_of_its_support_function_in_either_direction():
    curve = support_curve()
    assert curve.perimeter == pytest.approx(2 * np.pi * 0.9)
    backward = core.ConvexCurve.through(np.vstack([curve.points, curve.points[:1]])[::-1])
    detectors = backward.detectors(300)
    area = np.sum(detectors.weights * (detectors.positions * detectors.normals).sum(1)) / 2
    assert area == pytest.approx(np.pi * (0.81 - 4 * 0.08**2))


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ([(1, 0), (0.7, 0.7), (0, 1), (-1, 0), (0, -1), (0.2, -0.2)], "not convex: it bends inward near point 6"),
        ([(np.cos(a), np.sin(a)) for a in np.arange(7) * 4 * np.pi / 7], "crosses itself"),
        ([(0, 0), (1, 1), (2, 2)], "lie on a line"),
        ([(0, 0), (1, 0), (1, 0), (0, 1)], "coincide"),
        ([(0, 0), (1, 0)], "at least 3"),
        ([(0, 0), (1, 0), (np.nan, 1)], "finite"),
    ],
)
def test_bad_curves_are_refused_with_the_reason(points, reason):
    with pytest.raises(ValueError, match=reason):
        core.ConvexCurve.through(points)


@pytest.mark.parametrize("boundary", [core.Circle(0.04, (0.01, 0.02)), ELLIPSE, support_curve()], ids=type)
@pytest.mark.parametrize("count", [64, 400])
def test_boundary_normals_and_weights_follow_from_positions(boundary, count):
    span = 2 * np.pi if isinstance(boundary, core.ConvexCurve) else 4.0
    given = boundary.detectors(count, 0.3, span)
    found = core.Detectors.from_positions(given.positions)
    assert type(found.boundary) is type(boundary)
    np.testing.assert_allclose(found.normals, given.normals, atol=0.01 if count == 64 and span > 6 else 2e-3)
    np.testing.assert_allclose(found.weights, given.weights, rtol=2e-3)


def test_positions_on_no_convex_curve_are_refused():
    with pytest.raises(ValueError, match="straight line"):
        core.Detectors.from_positions([(x, 2 * x) for x in range(9)])
    with pytest.raises(ValueError, match=r"no circle.*facing"):
        core.Detectors.from_positions(np.random.default_rng(0).random((50, 2)))
