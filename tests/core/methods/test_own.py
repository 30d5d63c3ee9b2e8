"""Methods that users register, install or keep in a file."""

import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from closed_form import error
from small import FIELD, RECORDED, RECORDED_TRUTH, RING, SMALL, pictures

from neumann_gui import core
from neumann_gui.core.methods import _registry, all_methods
from neumann_gui.experiment.settings import Tile

DATA = core.Measurement(RECORDED, RING)
DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(_registry, "_REGISTERED", {})
    yield
    _registry._installed.cache_clear()


def test_registered_function_gets_its_options_and_is_tidied():
    core.register_method("ramp", lambda data, grid, slope: slope * grid.x + 0 * grid.y[:, None], options={"slope": 2.0})
    assert core.reconstruct(DATA, FIELD, "ramp")[32, [0, -1]] == pytest.approx([-0.024, 0.024])
    assert core.reconstruct(DATA, FIELD, "ramp", slope=-1, nonnegative=True)[32, [1, -2]] == pytest.approx(
        [0.011625, 0]
    )
    with pytest.raises(ValueError, match=r"no option 'slop'. Its options are: slope"):
        core.reconstruct(DATA, FIELD, "ramp", slop=1)


def test_last_image_of_a_generator_is_the_result_and_the_data_stay_as_they_were():
    def steps(data, grid):
        data.values[:] = 0
        yield from (np.full(grid.shape, value) for value in (1, 2, 3))

    core.register_method("steps", steps)
    assert (core.reconstruct(DATA, FIELD, "steps") == 3).all()
    assert DATA.values.any()


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        (("ubp", print), {}, "built-in"),
        (("", print), {}, "needs a name"),
        (("mine", 3), {}, "needs a function"),
        (("mine", print), {"options": {"grid": 1}}, "cannot be called 'grid'"),
        (("mine", print), {"options": {"mode": "fast"}}, "a number or a bool"),
    ],
)
def test_bad_registrations_name_the_cause(arguments, options, reason):
    with pytest.raises(ValueError, match=reason):
        core.register_method(*arguments, **options)


@pytest.mark.parametrize(
    ("image", "reason"),
    [(None, "gave None"), (np.zeros((3, 3)), r"shape \(65, 65\)"), (np.full((65, 65), np.nan), "nan")],
)
def test_what_is_no_image_is_refused(image, reason):
    core.register_method("bad", lambda data, grid: image)
    with pytest.raises(ValueError, match=reason):
        core.reconstruct(DATA, FIELD, "bad")


def test_installed_package_is_listed_without_being_imported(tmp_path, monkeypatch):
    (tmp_path / "lab_methods.py").write_text("def flat(data, grid):\n    return 0 * grid.x + grid.y[:, None] * 0 + 7\n")
    (info := tmp_path / "lab_methods-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lab-methods\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[neumann_gui.methods]\nflat = lab_methods:flat\n")
    monkeypatch.syspath_prepend(tmp_path)
    _registry._installed.cache_clear()
    assert "lab-methods" in all_methods()["flat"].summary
    assert "lab_methods" not in sys.modules
    assert (core.reconstruct(DATA, FIELD, "flat") == 7).all()
    del sys.modules["lab_methods"]


def test_example_in_the_docs_finds_the_sources(tmp_path):
    example = re.search(r"```python\n(.*?)```", (DOCS / "own-methods.md").read_text("utf-8"), re.S)[1]
    (tmp_path / "mine.py").write_text(example)
    core.register_method("mine", runpy.run_path(str(tmp_path / "mine.py"))["reconstruct"])
    assert len(example.splitlines()) == 10
    assert core.reconstruct(DATA, FIELD, "mine").argmax() == RECORDED_TRUTH.argmax()


def test_recipe_in_the_docs_makes_a_method(monkeypatch):
    recipe = re.search(r"```python\n(.*?)```", (DOCS / "development.md").read_text("utf-8"), re.S)[1]
    exec(recipe, names := {})
    monkeypatch.setitem(_registry._BUILT_IN, "doubled", names["Doubled"]())
    assert error(core.reconstruct(DATA, FIELD, "doubled", gain=3), 3 * RECORDED_TRUTH) < 1e-3
    picture = pictures(
        SMALL.changed_by_name({"tiles": (Tile(formula="doubled", data="dirichlet", options={"gain": 1}),)})
    )[1]
    assert (picture.label, picture.exact) == ("Doubled UBP · Dirichlet data · gain 1×", True)
