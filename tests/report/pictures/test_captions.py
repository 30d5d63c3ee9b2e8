import numpy as np
import pytest
from closed_form import image_of
from small import EGG, LINE, SMALL, SOURCES, pictures, with_recording

from neumann_gui import core
from neumann_gui.experiment.settings import SHAPES, Tile
from neumann_gui.report.pictures import profiles, width_of

STAR = {"setup.boundary.shape": "curve", "setup.boundary.points": SHAPES["Star"]}


@pytest.mark.parametrize(
    ("changes", "tile", "verdict"),
    [
        ({}, {}, "Exact formula; error from sampling"),
        ({}, {"formula": "ubp"}, "Exact formula; error from sampling"),
        ({}, {"formula": "ubp", "data": "neumann"}, "Neumann data give 0 in theory"),
        ({}, {"formula": "neumann"}, "made for Neumann data"),
        ({}, {"data": "dirichlet"}, "divides by b"),
        ({}, {"options": {"scheme": "paper"}}, "needs a recording of 8 radii"),
        ({"setup.detectors.duration": 16}, {"options": {"scheme": "paper"}}, "Exact formula, paper's numerics"),
        ({"setup.boundary.shape": "ellipse"}, {}, "mixed data need a circle"),
        ({"setup.boundary.shape": "ellipse", "setup.data.a": 0}, {}, "Exact"),
        (EGG, {"formula": "neumann", "data": "neumann"}, "needs a circle or an ellipse"),
        (EGG, {"formula": "neumann", "data": "neumann", "options": {"correct": True}}, "Exact"),
        (EGG, {"formula": "ubp", "options": {"correct": True}}, "mixed data need a circle"),
        (EGG, {"formula": "mean"}, "Exact"),
        ({"setup.noise.level": 0.4}, {}, "Exact formula; error from noise"),
        (
            {"setup.noise.level": 0.4, "setup.detectors.span": 3},
            {"formula": "ubp"},
            "of the boundary; noise adds to it",
        ),
        (STAR, {"formula": "mean"}, "Exact"),
        (STAR, {"formula": "ubp", "data": "dirichlet"}, "needs a circle or an ellipse"),
        (STAR, {"formula": "ubp", "options": {"correct": True}}, "smooth convex curves alone"),
        (LINE, {"formula": "mean"}, "a flat array misses"),
        ({}, {"formula": "delay-and-sum"}, "No true scale"),
        ({"setup.spreading": "spherical"}, {}, "Exact"),
        ({"setup.spreading": "spherical"}, {"spreading": "cylindrical"}, "those of a slice"),
        ({"setup.phantom.size": 1.3}, {}, "reaches outside"),
        ({"setup.detectors.span": np.pi}, {}, "cover 50%"),
        ({"setup.detectors.count": 20}, {}, "pixels apart"),
        ({"setup.detectors.step": 3}, {}, "samples are 3 pixels apart"),
        ({"setup.detectors.duration": 1.4}, {}, "only the dashed region"),
        ({"setup.detectors.duration": 0.8}, {}, "no point"),
        ({"setup.detectors.duration": 1.6, "setup.phantom.size": 0.4}, {}, "Exact"),
        ({"setup.band.on": True}, {}, "band"),
    ],
)
def test_verdicts(changes, tile, verdict):
    picture = pictures(SMALL.changed_by_name({**changes, "tiles": (Tile(**tile),)}))[1]
    assert verdict in picture.verdict
    assert picture.exact == verdict.startswith("Exact")


def test_covered_region_is_what_all_detectors_reach():
    covered = pictures(SMALL.changed_by_name({"setup.detectors.duration": 1.5}))[1].covered
    np.testing.assert_allclose(np.hypot(*covered.T), 0.005, rtol=1e-3)


def test_tiles_that_differ_have_titles_that_differ():
    tiles = (
        Tile(),
        Tile(data="neumann"),
        Tile(options={"scheme": "paper"}),
        Tile(formula="ubp"),
        Tile(formula="ubp", pinned=SMALL.setup),
    )
    titles = [picture.title for picture in pictures(SMALL.changed_by_name({"tiles": tiles}))[1:]]
    assert titles == ["Mixed, Mixed data", "Mixed, Neumann data", "Mixed, Mixed data, paper", "UBP", "UBP, pinned"]


@pytest.mark.usefixtures("no_checks")
def test_region_and_peak_width_of_a_gaussian():
    settings = with_recording().changed_by_name({"display.show_region": True, "setup.view.size": 241})
    box = np.array([(2.45, 0.45), (3.55, 1.55)]) / 12
    settings = settings.changed_by_name(
        {"display.region": box.tolist(), "display.profile": ((0, 1 / 12), (0.5, 1 / 12))}
    )
    (profile,) = profiles(pictures(settings), settings.display, pictures(settings)[0].scene.grid)
    picture = profile.picture
    assert width_of(profile).text == "FWHM 1.18 mm"
    truth = image_of(SOURCES, core.Grid(23, 0.0011, (0.003, 0.001)))
    within = np.pad(np.ones((11, 11), bool), 6)
    assert (picture.region.mean, picture.region.deviation) == pytest.approx(
        (truth[within].mean(), truth[within].std()), rel=1e-3
    )
    assert picture.region.contrast_to_noise == pytest.approx(
        (truth[within].mean() - truth[~within].mean()) / truth[~within].std(), rel=0.1
    )


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.usefixtures("no_checks")
def test_model_based_tile_points_out_the_wrong_polarity(invert):
    tile = Tile(formula="model-based", options={"steps": 2})
    picture = pictures(with_recording(invert=invert).changed_by_name({"tiles": (tile,), "setup.view.size": 65}))[0]
    assert ("check their polarity" in picture.details) == invert


def test_the_largest_error_is_called_an_error():
    truth, tile, *_ = pictures(SMALL)
    largest = np.abs(tile.image - truth.image)[tile.scene.inside].max()
    assert f"max error {largest:.2g}" in tile.figures.replace("\N{NO-BREAK SPACE}", " ")
