import numpy as np
import pytest
from small import EGG, LINE, SMALL, pictures

from neumann_gui.experiment.settings import SHAPES, Tile

STAR = {"setup.boundary.shape": "curve", "setup.boundary.points": SHAPES["Star"]}


@pytest.mark.parametrize(
    ("changes", "tile", "verdict"),
    [
        ({}, {}, "Exact for these data"),
        ({}, {"formula": "ubp"}, "Exact for these data"),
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
    picture = pictures(SMALL.changed({**changes, "tiles": (Tile(**tile),)}))[1]
    assert verdict in picture.verdict
    assert picture.exact == verdict.startswith("Exact")


def test_covered_region_is_what_all_detectors_reach():
    covered = pictures(SMALL.changed({"setup.detectors.duration": 1.5}))[1].covered
    np.testing.assert_allclose(np.hypot(*covered.T), 0.005, rtol=1e-3)
