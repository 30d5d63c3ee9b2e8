"""The Wave view in a medium, forward and reversed."""

import numpy as np
import pytest
from closed_form import error
from small import SMALL

from neumann_gui.experiment.settings import Boundary, SpeedRegion, Stored, Tile

# A dot at the centre, with sound a fifth faster to the right of it.
DOT = np.exp(-np.add.outer(*[np.linspace(-10, 10, 65) ** 2] * 2))
FAST_HALF = Boundary(shape="polygon", points=((0, -2), (2, -2), (2, 2), (0, 2)))
TISSUE = SMALL.changed_by_name(
    {
        "setup.phantom": {"source": "picture", "picture": Stored(DOT), "size": 0.5},
        "setup.medium": {"source": "own", "regions": (SpeedRegion(outline=FAST_HALF, speed=1800),)},
        "tiles": (Tile(formula="ubp", data="dirichlet"),),
    }
)


def test_front_runs_ahead_where_sound_is_faster_and_the_reversed_wave_ends_in_the_phantom(launch):
    user = launch(TISSUE)
    user.tab("Wave")
    view = user.top.wave
    movie = view.movie
    frame = np.argmin(abs(movie.marks - 4e-6))
    along_x = movie.values(frame)[movie.grid.shape[0] // 2]
    x = movie.grid.x
    left, right = (abs(x[side][along_x[side].argmax()]) for side in (x < 0, x > 0))
    assert left == pytest.approx(1500 * 4e-6, abs=5e-4)
    assert right == pytest.approx(1800 * 4e-6, abs=5e-4)

    assert [outline.label for outline in view.outlines.outlines] == ["1800 m/s"]

    user.choose(view.mode, "The reversed wave")
    user.settle()
    user.slide(view.slider, 0.9, 1)
    assert view.canvas.badge == "t = 0.00 µs"
    assert view.movie.marks[0] > 1e-5
    truth = np.minimum(user.pictures[0].image, view.movie.scale.high)
    assert error(view.movie.values(-1), truth) < 0.2
