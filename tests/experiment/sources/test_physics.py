"""The medium and the detectors, from their settings to the tiles' words."""

import numpy as np
import pytest
from small import LINE, PHYSICS, PIPELINE, SMALL, pictures, with_recording

from neumann_gui.core.geometry import sample
from neumann_gui.experiment.settings import Boundary, MeasuredResponse, SpeedRegion, Stored, StoredMap, Tile
from neumann_gui.experiment.sources import source_of, speed_map_of


def speeds_at(settings, *millimetres):
    speed_map = speed_map_of(settings.setup)
    water = settings.setup.sound_speed
    return water + sample(speed_map.values - water, speed_map.grid, np.array(millimetres) / 1e3)


@pytest.mark.parametrize("phantom", ["head", "vessels", "letter-f", "resolution"])
def test_soft_tissue_holds_the_phantom(phantom):
    settings = SMALL.changed_by_name({"setup.phantom.source": phantom, "setup.medium.source": "soft-tissue"})
    scene = PIPELINE.run(settings.changed_by_name({"setup.medium.source": "water"})).scene
    rows, columns = np.nonzero(scene.truth > 0.3)
    places = 1e3 * np.column_stack([scene.grid.x[columns], scene.grid.y[rows]])
    assert np.mean(speeds_at(settings, *places) > 1589) > 0.99
    assert speeds_at(settings, (9.9, 9.9)) == pytest.approx([1500])


def test_layer_lies_under_a_probe():
    settings = SMALL.changed_by_name({**LINE, "setup.medium.source": "layer"})
    assert speeds_at(settings, (0, 8), (0, 6), (0, 0)) == pytest.approx([1500, 1440, 1590])


def test_regions_lie_over_the_stored_map_and_the_contrast_scales_both():
    stored = StoredMap(values=Stored(np.full((11, 21), 1600.0)), width=0.01, x=0.002)
    disc = SpeedRegion(outline=Boundary(radius=0.001, x=0.004), speed=1400)
    own = SMALL.changed_by_name({"setup.medium": {"source": "own", "map": stored, "regions": (disc,), "contrast": 0.5}})
    assert speeds_at(own, (4, 0), (-2, 2), (0, 4), (-5, 0)) == pytest.approx([1450, 1550, 1500, 1500])


def test_responses_of_detectors_that_are_left_out_go_with_them():
    measured = MeasuredResponse(values=Stored(np.arange(1.0, 129)[:, None]), sampling_rate=1e7)
    settings = with_recording(left_out=(0, 2)).changed_by_name(
        {"setup.elements": {"response": "measured", "measured": measured}}
    )
    response = source_of(settings.setup).geometry().acquisition.response
    assert response.values[:3, 0].tolist() == [2, 4, 5]


def test_each_tile_says_what_it_assumes():
    phantom, knowing, ignoring, _speed_map = pictures(PHYSICS)
    assert "tissue with fat · 1.5 dB/cm · elements of 0.8 mm" in phantom.details
    assert knowing.details.endswith("straight rays · loss undone · response undone")
    assert ignoring.details.endswith("assumes water · loss left in · response left in")
    assert "it takes the medium for water" in ignoring.verdict
    assert "response is left in" in ignoring.verdict


def test_tile_that_ignores_what_is_not_there_says_nothing_of_it():
    plain, ignoring = pictures(
        SMALL.changed_by_name({"tiles": (Tile(), Tile(ignores_speeds=True, ignores_loss=True))})
    )[1:]
    assert (ignoring.details, ignoring.verdict) == (plain.details, plain.verdict)
