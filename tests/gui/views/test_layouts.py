"""Lines, polygons and what they can see, by clicks."""

import numpy as np
import pytest
from driver import pixels
from small import LINE, SMALL


def test_line_by_elements_and_pitch_or_by_its_ends(user):
    user.choose(user.top.detectors.shape, "Line")
    user.set("setup.detectors.count", 101)
    user.set("setup.detectors.pitch", 0.3)
    scene = user.pictures[0].scene
    assert np.diff(scene.geometry.detectors.positions[:2], axis=0)[0] == pytest.approx([-3e-4, 0])
    assert (scene.grid.shape, scene.outside) == ((31, 65), 0)
    user.drag_on(user.tile(0).canvas, (15, 7), (10, 2))
    assert 1e3 * user.pictures[0].scene.geometry.detectors.positions[[0, -1]] == pytest.approx(
        np.array([(10, 2), (-15, 7)]), abs=0.4
    )


def test_edges_envelope_and_decibels(launch):
    user = launch(SMALL.changed_by_name(LINE))
    before = pixels(user.tile(0).canvas)
    user.press("Edges")
    across, upright = np.abs(np.diff(user.pictures[0].unseen_edges, axis=1)).mean(0)[0]
    assert upright > 2 * across
    assert not np.array_equal(pixels(user.tile(0).canvas), before)
    user.tile_menu(3, "Envelope")
    assert user.pictures[3].image.min() >= 0
    user.tile_menu(3, "In decibels")
    assert (user.pictures[3].image.max(), user.pictures[3].scale.low, user.pictures[1].scale.low) == (0, -40, 0)


def test_k_is_offered_only_where_it_is_defined(user):
    for shape, is_offered in (("Egg", True), ("Star", False), ("Square", False), ("Line", False)):
        user.choose(user.top.detectors.shape, shape)
        assert [picture.problem for picture in user.pictures] == [""] * 4
        assert user.control("tile.correct").isVisible() == is_offered
