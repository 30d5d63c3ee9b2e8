import numpy as np
import pytest
from closed_form import error
from small import PIPELINE, RECORDED, RECORDED_TRUTH, SMALL, pictures, with_recording

from neumann_gui import core
from neumann_gui.experiment.projects import picture_phantom
from neumann_gui.experiment.settings import SHAPES, Blob, Phantom, Stored


@pytest.mark.parametrize(
    "shape",
    [
        {},
        {"shape": "ellipse", "angle": 0.6, "x": 0.1},
        *({"shape": "curve", "points": p} for p in list(SHAPES.values())[:3]),
    ],
)
def test_pictures_fit_inside_with_their_proportions(shape):
    phantom = picture_phantom(np.full((88, 216), 7.0), "wide")
    setup = SMALL.changed_by_name({"setup.phantom": phantom, "setup.boundary": shape, "setup.view.size": 301}).setup
    scene = PIPELINE.scene(setup, core.Progress())
    assert scene.outside < 1e-4
    assert scene.truth.max() == pytest.approx(7)
    assert scene.truth.sum(1).max() / scene.truth.sum(0).max() == pytest.approx(216 / 88, rel=0.01)
    assert scene.truth.sum(1).max() / 7 > 200


def test_array_that_fits_is_used_pixel_for_pixel():
    values = -40 * core.phantom("letter-f", core.Grid(65, 1.0))
    np.testing.assert_allclose(
        pictures(SMALL.changed_by_name({"setup.phantom": picture_phantom(values, "f")}))[0].image, values, atol=1e-9
    )


def test_recording_has_metrics_only_with_a_reference():
    (alone,) = pictures(with_recording())
    assert (alone.metrics, alone.figures) == (None, "")
    assert error(alone.image, RECORDED_TRUTH) < 1e-3
    assert pictures(with_recording(reference=Stored(RECORDED_TRUTH)))[1].metrics.relative_l2 < 1e-3


def test_clockwise_arc_is_the_same_arc_backward():
    angles = {"setup.recording.full_ring": False, "setup.recording.values": Stored(RECORDED[:97])}
    forward = with_recording(last_angle=1.5 * np.pi).changed_by_name(angles)
    backward = with_recording(first_angle=1.5 * np.pi, last_angle=0, clockwise=True)
    backward = backward.changed_by_name({**angles, "setup.recording.values": Stored(RECORDED[96::-1])})
    assert error(pictures(backward)[0].image, pictures(forward)[0].image) < 1e-5


def disc(x, value=1.0):
    return Blob(kind="disc", center=(x, 0), semi_axes=(0.2, 0.2), value=value)


LEFT_HALF = {"setup.view": {"size": 65, "automatic": False, "width": 0.01, "height": 0.02, "x": -0.005}}


@pytest.mark.parametrize(
    ("changes", "share"),
    [
        ({}, 0),
        ({"setup.view.automatic": False}, 0),
        ({"setup.phantom.marks": (disc(0.8), disc(1.5, value=0))}, 0),
        ({"setup.phantom.source": "shepp-logan", **LEFT_HALF}, 0.5),
        ({"setup.phantom": picture_phantom(np.ones((20, 20)), "square"), **LEFT_HALF}, 0.5),
        ({"setup.phantom": Phantom(source="blank", marks=(disc(-0.5), disc(0.5, 3))), **LEFT_HALF}, 0.75),
        ({"setup.phantom": Phantom(source="blank", marks=(disc(0), disc(1.5)))}, 0.5),
    ],
)
def test_captions_say_when_the_view_cuts_the_phantom(changes, share):
    truth, tile, *_ = pictures(SMALL.changed_by_name(changes))
    assert truth.scene.cut_share == pytest.approx(share, abs=0.04)
    assert ("makes no sound" in truth.details) == (share > 0)
    assert ("phantom cut" in tile.details) == (share > 0)
    assert "cut" not in tile.verdict
