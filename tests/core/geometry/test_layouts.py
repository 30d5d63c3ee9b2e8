"""Lines, polygons and other curves, as made and as recognised from positions; and their weights."""

import numpy as np
import pytest
from closed_form import SQUARE, Gaussian, error, image_of, star, traces_of

from neumann_gui import core
from neumann_gui.core.acquisition import seen_edges

GRID = core.Grid(101, 1.0)
SOURCES = [Gaussian(0.25, 0.1, 0.05), Gaussian(-0.2, -0.3, 0.06, 0.6)]


def on_ring(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def ubp_error(detectors):
    data = traces_of(SOURCES, core.Acquisition(detectors, 0.015, 150)).measure()
    return error(core.reconstruct(data, GRID, "ubp"), image_of(SOURCES, GRID))


def shuffled(points):
    return np.random.default_rng(1).permutation(points)


def test_line_includes_its_ends_and_has_the_object_to_its_left():
    detectors = core.Line((-1, 0.5), (1, 0.5)).detectors(5)
    np.testing.assert_allclose(detectors.positions[[0, -1]], [(-1, 0.5), (1, 0.5)])
    np.testing.assert_allclose(detectors.normals, [(0, -1)] * 5)
    np.testing.assert_allclose(detectors.weights, [0.25, 0.5, 0.5, 0.5, 0.25])
    grid = core.Grid(41, 3.0, rows=21)
    assert np.array_equal(detectors.boundary.mask(grid), np.tile(grid.y[:, None] > 0.5, 41))
    assert np.array_equal(core.Line((1, 1), (0, 0)).mask(grid), grid.x > grid.y[:, None] + 1e-9)


def test_masks_of_a_star_and_of_an_l():
    place = GRID.x + 1j * GRID.y[:, None]
    depth = 0.8 + 0.18 * np.cos(5 * np.angle(place)) - abs(place)
    assert np.array_equal(star().mask(GRID)[abs(depth) > 1e-4], depth[abs(depth) > 1e-4] > 0)
    corner = core.Polygon([(-1, -1), (-1, 1), (0, 1), (0, 0), (1, 0), (1, -1)])
    within = (np.maximum(abs(place.real), abs(place.imag)) < 0.999) & (np.minimum(place.real, place.imag) < -1e-9)
    assert np.array_equal(corner.mask(GRID), within)
    detectors = corner.detectors(77)
    assert np.sum(detectors.weights * (detectors.positions * detectors.normals).sum(1)) / 2 == pytest.approx(3)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: core.Polygon([(0, 0), (1, 1), (1, 0), (0, 2)]), "crosses itself.*point 1.*point 3"),
        (lambda: core.ClosedCurve.through([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses itself"),
        (lambda: core.ClosedCurve.through([(7, 1), (0, 7), (0, 4), (0, 2), (4, 3)]), "crosses itself"),
        (lambda: core.Line((1, 2), (1, 2)), "coincide"),
        (lambda: core.Detectors.from_positions([(0, 0), (1, 0), (2, 0)]), "straight line.*facing"),
        (lambda: core.Detectors.from_positions([(0, 0), (1, 0), (2, 0)], facing=(5, 0)), "neither side"),
        (lambda: core.Detectors([(1, 0)], [(2, 0)], [1], core.Circle(1)), "length 1, but normal 0 has 2"),
        (lambda: core.Circle(1).detectors(2).without([0, 1]), "All detectors"),
    ],
)
def test_bad_layouts_name_the_cause(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


@pytest.mark.parametrize(
    ("angles", "most"),
    [
        (np.delete(np.arange(256), [40, 41, 42]) * 2 * np.pi / 256, 0.01),
        (np.random.default_rng(0).uniform(0, 2 * np.pi, 512), 0.013),
        (np.repeat(np.arange(200), 3) * 2 * np.pi / 200, 3e-5),
        (np.linspace(0, 2 * np.pi, 201), 3e-5),
        (np.arange(300) * np.pi * (3 - np.sqrt(5)), 1e-3),
    ],
    ids=["three dead", "random", "repeated", "both ends", "golden"],
)
def test_uneven_repeated_and_missing_detectors_are_weighted_right(angles, most):
    detectors = core.Detectors.from_positions(on_ring(angles))
    assert detectors.weights.sum() == pytest.approx(2 * np.pi)
    assert ubp_error(detectors) < most
    if len(np.unique(np.exp(1j * angles).round(9))) == len(angles):
        steps = np.diff(ordered := np.sort(angles % (2 * np.pi)), append=ordered[0] + 2 * np.pi)
        np.testing.assert_allclose(detectors.weights[np.argsort(angles % (2 * np.pi))], (steps + np.roll(steps, 1)) / 2)


def test_repeats_share_their_weight_and_real_openings_get_none():
    arcs = np.concatenate([np.linspace(0, 1, 20), np.linspace(2, 3, 20), np.linspace(4, 5, 20)])
    detectors = core.Detectors.from_positions(on_ring(np.tile(arcs, 2)))
    assert detectors.weights.sum() == pytest.approx(3)
    np.testing.assert_allclose(detectors.weights[:60], detectors.weights[60:])
    fewer = core.Circle(1).detectors(64, span=4).without([17])
    np.testing.assert_allclose(fewer.weights[15:19], np.array([1, 1.5, 1.5, 1]) * 4 / 63)


@pytest.mark.parametrize(("length", "tilt", "count"), [(38, 0.3, 128), (14, 1.1, 48), (5, 2.0, 16), (20, 0, 3)])
def test_rounded_line_is_a_line(length, tilt, count):
    points = (np.linspace(-0.5, 0.5, count)[:, None] * length * [np.cos(tilt), np.sin(tilt)] + 3).round(2)
    inward = np.array([np.sin(tilt), -np.cos(tilt)])
    detectors = core.Detectors.from_positions(shuffled(points), facing=3 + inward)
    assert isinstance(detectors.boundary, core.Line)
    np.testing.assert_allclose(detectors.normals, [-inward] * count, atol=2e-3)
    assert detectors.weights.sum() == pytest.approx(length, rel=3e-3)


def test_shallow_arc_is_an_arc_and_may_look_outward():
    points = 60 * on_ring(np.linspace(-0.15, 0.15, 64))
    assert core.Detectors.from_positions(points.round(2)).boundary.radius == pytest.approx(60, rel=0.01)
    assert core.Detectors.from_positions(points, facing=(-200, 0)).boundary.radius == pytest.approx(60)
    convex = core.Detectors.from_positions(points, facing=(80, 0))
    np.testing.assert_allclose(convex.normals, -points / 60, atol=3e-3)
    assert convex.boundary.mask(core.Grid(2, 5.0, (60, 0))).tolist() == [[False, True]] * 2


@pytest.mark.parametrize("boundary", [SQUARE, star(), core.Polygon(on_ring(np.arange(6) * np.pi / 3))], ids=type)
def test_polygons_and_stars_are_recognised_in_any_order(boundary):
    given = boundary.detectors(240)
    order = shuffled(240)
    found = core.Detectors.from_positions(given.positions[order])
    assert type(found.boundary) is type(boundary)
    np.testing.assert_allclose(found.normals, given.normals[order], atol=1e-3)
    np.testing.assert_allclose(found.weights, given.weights[order], rtol=2e-3)


def test_detectors_on_corners_stand_for_the_chord():
    side = np.linspace(-0.9, 0.9, 60, endpoint=False) - 0.9j
    places = np.concatenate([side * 1j**turn for turn in range(4)])
    detectors = core.Detectors.from_positions(np.column_stack([places.real, places.imag]).round(3))
    assert len(detectors.boundary.points) == 4
    assert ubp_error(detectors) == pytest.approx(ubp_error(SQUARE.detectors(240)), rel=0.02)


def test_slight_star_is_not_taken_for_a_circle():
    angles = np.arange(200) * 2 * np.pi / 200
    found = core.Detectors.from_positions(on_ring(angles) * (1 + 0.02 * np.cos(9 * angles))[:, None])
    assert (found.boundary.is_convex, found.misfit < 1e-4) == (False, True)


def test_cup_with_a_flat_middle_images_what_lies_in_front_of_its_mouth():
    points = on_ring(np.linspace(0.1, np.pi - 0.1, 80))
    points[:, 1] = np.minimum(points[:, 1], 0.87)
    detectors = core.Detectors.from_positions(shuffled(points))
    image = core.reconstruct(traces_of(SOURCES, core.Acquisition(detectors, 0.015, 150)).measure(), GRID, "ubp")
    for source, rows in zip(SOURCES, (np.s_[45:], np.s_[:45]), strict=True):
        row, column = np.unravel_index(image[rows].argmax(), image[rows].shape)
        assert np.hypot(GRID.x[column] - source.x, GRID.y[rows][row] - source.y) < 0.03


def test_two_facing_lines_a_horseshoe_and_a_cloud():
    x = np.linspace(-1, 1, 40)
    pair = core.Detectors.from_positions(np.column_stack([np.tile(x, 2), np.repeat([-0.8, 0.8], 40)]))
    np.testing.assert_allclose(pair.normals, np.repeat([(0, -1), (0, 1)], 40, axis=0), atol=1e-9)
    assert pair.weights.sum() == pytest.approx(4)
    turn = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    bent = (1 + 0.25 * np.cos(turn)) * np.exp(2.4j * np.sin(turn))
    horseshoe = core.Detectors.from_positions(shuffled(np.column_stack([bent.real, bent.imag])))
    assert horseshoe.boundary.mask(core.Grid(3, 1.0))[1].tolist() == [False, False, True]
    chance = np.random.default_rng(0)
    cloud = on_ring(chance.uniform(0, 2 * np.pi, 400)) * chance.uniform(0.9, 1.3, (400, 1))
    assert ubp_error(core.Detectors.from_positions(cloud, facing=(0, 0))) < 0.35


def test_edges_are_seen_where_their_normals_meet_the_array_in_time():
    degrees = np.arange(1, 180, 2)
    line = core.Line((1, 0), (-1, 0)).detectors(200)
    for samples, widest in ((300, 45), (121, np.degrees(np.arccos(1 / 1.2))), (90, -1)):
        (seen,) = seen_edges(core.Acquisition(line, 0.01, samples), np.array([(0, -1)]), np.radians(degrees))
        slopes = np.minimum(degrees, 180 - degrees)
        assert np.array_equal(seen[abs(slopes - widest) > 1], slopes[abs(slopes - widest) > 1] < widest)
    half = core.Acquisition(core.Circle(1).detectors(16, span=np.pi), 0.01, 300)
    assert seen_edges(half, np.array([(0, 0.4), (0, -0.4)]), np.radians(degrees)).all(1).tolist() == [True, False]
