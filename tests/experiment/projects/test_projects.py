import errno
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from closed_form import error
from small import EVERYTHING, PIPELINE, POSITIONED, SMALL

from neumann_gui import files
from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.projects._migrations import FORMAT_VERSION

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("settings", [SMALL, EVERYTHING, POSITIONED], ids=["plain", "everything", "recording"])
def test_project_holds_all_settings(settings, tmp_path):
    save_project(tmp_path / "a.neumann", settings)
    assert load_project(tmp_path / "a.neumann") == settings


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_saved_project_of_each_version_gives_its_pictures(version):
    results = PIPELINE.run(load_project(SAVED / f"version-{version}.neumann"), checks=False)
    with np.load(SAVED / f"version-{version}.npz") as expected:
        assert len(expected) == len(results.tiles)
        assert (
            max(error(tile.image, image) for tile, image in zip(results.tiles, expected.values(), strict=True)) < 1e-3
        )


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda d: d.update(version=99), "newer"),
        (lambda d: d["settings"]["setup"]["view"].update(size=-4), "setup.view.size"),
        (lambda d: d["settings"]["setup"]["phantom"].update(picture="gone"), "array is missing"),
        (lambda d: d["settings"].update(surprise=1), "surprise"),
        (lambda d: d["settings"]["setup"]["boundary"].update(shape="curve"), "at least 3 points"),
    ],
)
def test_damaged_and_newer_projects_name_the_cause(spoil, reason, tmp_path):
    document = {"format": "neumann-project", "version": FORMAT_VERSION, "settings": SMALL.model_dump(mode="json")}
    spoil(document)
    with zipfile.ZipFile(tmp_path / "bad.neumann", "w") as archive:
        archive.writestr("project.json", json.dumps(document))
    with pytest.raises(files.FileError, match=f"bad.neumann.*{reason}"):
        load_project(tmp_path / "bad.neumann")


def test_full_disk_leaves_the_old_project_whole(tmp_path, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    save_project(tmp_path / "a.neumann", SMALL)
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(files.FileError, match="disk is full"):
        save_project(tmp_path / "a.neumann", EVERYTHING)
    assert [load_project(path) for path in tmp_path.iterdir()] == [SMALL]


def test_format_1_tiles_keep_their_scheme_and_correction():
    with zipfile.ZipFile(SAVED / "version-1.neumann") as archive:
        old = json.loads(archive.read("project.json"))["settings"]["tiles"]
    new = load_project(SAVED / "version-1.neumann").tiles
    assert {tile["scheme"] for tile in old} == {"paper", "finite-time"}
    assert {tile["correct"] for tile in old} == {True, False}
    assert [(t["scheme"], t["correct"]) for t in old] == [
        (t.options.get("scheme", "finite-time"), t.options.get("correct", False)) for t in new
    ]


def test_format_1_of_the_wrong_form_is_damaged(tmp_path):
    with zipfile.ZipFile(tmp_path / "bad.neumann", "w") as archive:
        document = {"format": "neumann-project", "version": 1, "settings": {"tiles": [3]}}
        archive.writestr("project.json", json.dumps(document))
    with pytest.raises(files.FileError, match="form of version 1"):
        load_project(tmp_path / "bad.neumann")
