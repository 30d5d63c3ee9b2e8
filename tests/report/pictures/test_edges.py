"""The marks on unseen edges, against the arcs of a disc that geometry says are unseen."""

from dataclasses import replace

import numpy as np
import pytest
from small import LINE, SMALL, pictures, with_recording

from neumann_gui import core
from neumann_gui.experiment.settings import Blob, Tile
from neumann_gui.report.pictures._edge_finding import edges_of
from neumann_gui.report.pictures._edges import with_unseen_edges

ONE_TILE = SMALL.changed_by_name({"tiles": (Tile(formula="ubp"),), "setup.view.size": 129})


def disc(grid, center, radius):
    distances = np.hypot(grid.x - center[0], grid.y[:, None] - center[1])
    return np.clip(0.5 + (radius - distances) / grid.spacing, 0, 1)


def marked_disc(changes, center, radius):
    """The picture, and the angle in degrees round the disc at which each mark lies."""
    picture = pictures(ONE_TILE.changed_by_name(changes))[0]
    scene = replace(picture.scene, truth=disc(picture.scene.grid, center, radius))
    picture = with_unseen_edges(replace(picture, scene=scene))
    offsets = picture.unseen_edges.mean(1) - center
    assert np.hypot(*offsets.T) == pytest.approx(radius, abs=0.2 * scene.grid.spacing)
    return picture, np.degrees(np.arctan2(offsets[:, 1], offsets[:, 0]))


@pytest.mark.parametrize("size", [101, 900])
def test_edges_of_a_disc_have_its_length_and_its_tangents(size):
    grid = core.Grid(size, 1.0, (3, -2))
    edges = edges_of(-1e-20 * disc(grid, (3.1, -2.2), 0.5), grid)
    offsets = (edges.points - (3.1, -2.2)) @ (1, 1j)
    assert np.abs(offsets) == pytest.approx(0.5, abs=0.2 * edges.lengths.min())
    assert np.abs(np.cos(edges.angles - np.angle(offsets))).max() < np.sin(np.radians(2))
    assert edges.lengths.sum() == pytest.approx(np.pi, rel=0.02)


def test_disc_under_a_line_is_unseen_beyond_the_probes_ends():
    # The probe runs from (10, 7) to (−10, 7) mm, so a normal through (0, −1) meets it within 51.3° of upright.
    picture, angles = marked_disc(LINE | {"setup.detectors.count": 200}, (0, -1e-3), 3e-3)
    widest = np.degrees(np.arctan(10 / 8))
    from_upright = np.abs(np.abs(angles) - 90)
    assert from_upright.min() == pytest.approx(widest, abs=3)
    share = float(picture.details.removeprefix("Unseen edges: ").split("%")[0]) / 100
    assert share == pytest.approx(1 - widest / 90, abs=0.03)


def test_short_recording_hears_only_the_near_side_of_the_disc():
    # Sound travels 8 mm. From the near side, that is enough within acos(8 / 11) of upright; from the far side, never.
    _, angles = marked_disc(LINE | {"setup.detectors.duration": 0.8}, (0, -1e-3), 3e-3)
    assert np.abs(angles - 90).min() == pytest.approx(np.degrees(np.arccos(8 / 11)), abs=3)
    assert np.abs(angles + 90).min() < 3


def test_half_ring_sees_a_disc_within_it_and_not_one_beyond_its_chord():
    half_ring = {"setup.detectors.span": np.pi}
    picture, angles = marked_disc(half_ring, (0, 4e-3), 2e-3)
    assert (len(angles), picture.details[:18]) == (0, "All edges are seen")
    _, angles = marked_disc(half_ring, (0, -5e-3), 3e-3)
    assert (90 - np.abs(np.abs(angles) - 90)).max() == pytest.approx(np.degrees(np.arctan(5 / 10)), abs=3)


def test_blank_image_has_no_marks():
    settings = SMALL.changed_by_name({"setup.phantom.source": "blank", "display.show_edges": True})
    assert pictures(settings)[0].details.startswith("No edges to mark")
    spot = Blob(kind="disc", center=(0, 0), semi_axes=(0.3, 0.3), value=1)
    assert pictures(settings.changed_by_name({"setup.phantom.marks": (spot,)}))[0].details.startswith("All edges")


@pytest.mark.usefixtures("no_checks")
def test_recording_gets_a_few_fans_of_unseen_directions():
    (ring,) = pictures(with_recording().changed_by_name({"display.show_edges": True}))
    assert (len(ring.unseen_edges), "All seen at 9 places" in ring.details) == (0, True)
    (line,) = pictures(with_recording(line=True).changed_by_name({"display.show_edges": True}))
    centers = line.unseen_edges.mean(1)
    assert len(np.unique(centers.round(9), axis=0)) == 9
    # No stroke's normal meets the probe within the sound's reach.
    acquisition = line.scene.geometry.acquisition
    probe_x, probe_y = acquisition.detectors.positions.T
    along_x, along_y = np.diff(line.unseen_edges, axis=1)[:, 0].T
    depths = probe_y[0] - centers[:, 1]
    sideways = -depths * along_y / along_x
    is_on_probe = np.abs(centers[:, 0] + sideways - probe_x.mean()) < np.ptp(probe_x) / 2
    assert not (is_on_probe & (np.hypot(sideways, depths) < 0.98 * acquisition.reach)).any()
