"""The model-based tile, which improves while the user looks on."""

import re

import numpy as np
from driver import Key, wait_until
from small import SMALL

from neumann_gui.experiment.pipeline import Pipeline, State
from neumann_gui.experiment.settings import Tile

ARC = SMALL.changed_by_name(
    {"setup.detectors.span": 3.5, "tiles": (Tile(), Tile(formula="model-based", options={"steps": 10_000}))}
)


def improving(user):
    wait_until(lambda: user.live.snapshot.pictures[-1].state is State.IMPROVING)
    return user.live.snapshot.pictures[-1]


def test_it_improves_beside_the_others_and_stop_keeps_what_is_there(user):
    user.document.replace(ARC, is_saved=True)
    first = improving(user)
    assert re.search(r"step \d+, residual", first.details)
    wait_until(lambda: improving(user).details != first.details)
    user.set("setup.noise.level", 5)
    wait_until(lambda: "5% noise" in user.live.snapshot.pictures[1].details)
    improving(user)
    user.key(Key.Key_Escape)
    assert (user.pictures[-1].has_image, user.tile(2).canvas.badge) == (True, "Stopped, unfinished")


def test_final_image_and_exports_do_not_depend_on_what_was_dragged(launch, tmp_path):
    user = launch(SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 64}))
    user.tool_menu(user.top.comparison.add, "Model-based", "on Dirichlet")
    user.slide(user.control("setup.detectors.span").slider, 0.95, 0.5)
    user.key(Key.Key_Escape)
    user.will_choose_file(tmp_path / "a.npz")
    user.menu("File", "Export", "Arrays")
    user.settle()
    fresh = Pipeline().run(user.settings).tiles[-1].image
    with np.load(tmp_path / "a.npz") as arrays:
        assert np.array_equal(arrays["tile4_model_based_dirichlet_data"], fresh)
    user.live.resume()
    assert np.array_equal(user.pictures[-1].image, fresh)
