"""A recording's reference stays where it was laid."""

import json
import zipfile

import numpy as np
from closed_form import error, image_of
from small import PIPELINE, RECORDED_TRUTH, SOURCES, with_recording

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Stored, Tile
from neumann_gui.report.exports import script_of

# The error of interpolating the reference's narrow Gaussians linearly.
INTERPOLATION = 0.08


def is_in_place(scene):
    return error(scene.truth, image_of(SOURCES, scene.grid)) < INTERPOLATION


def test_reference_stays_through_changes_of_view_radius_and_grid(launch, tmp_path):
    user = launch(with_recording())
    np.save(tmp_path / "truth.npy", RECORDED_TRUTH)
    user.will_choose_file(tmp_path / "truth.npy")
    user.press("Load a reference…")
    assert user.pictures[1].metrics.relative_l2 < 1e-3
    changes = {"recording.radius": 13, "view.automatic": False, "view.width": 21.6, "view.x": 1, "view.size": 81}
    for path, value in changes.items():
        user.set(f"setup.{path}", value)
        assert is_in_place(user.pictures[0].scene), path
    _, arrays = script_of(user.settle().results, "inputs.npz")
    assert np.array_equal(arrays["reference"], user.pictures[0].image)

    user.press("Lay across this view")
    assert not is_in_place(user.pictures[0].scene)


def test_reference_of_format_2_stays_too(tmp_path):
    settings = with_recording(reference=Stored(RECORDED_TRUTH))
    save_project(tmp_path / "new.neumann", settings.changed_by_name({"tiles": (Tile(pinned=settings.setup),)}))
    with zipfile.ZipFile(tmp_path / "new.neumann") as new, zipfile.ZipFile(tmp_path / "old.neumann", "w") as old:
        document = json.loads(new.read("project.json")) | {"version": 2}
        del document["settings"]["setup"]["recording"]["reference_place"]
        old.writestr("project.json", json.dumps(document))
        for name in set(new.namelist()) - {"project.json"}:
            old.writestr(name, new.read(name))
    opened = load_project(tmp_path / "old.neumann")
    assert opened.tiles[0].pinned == opened.setup
    narrower = opened.changed_by_name({"setup.view.automatic": False, "setup.view.width": 0.0216})
    assert is_in_place(PIPELINE.run(narrower).scene)
