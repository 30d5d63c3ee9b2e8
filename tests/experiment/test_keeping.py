"""Projects, exports and scripts."""

import csv
import errno
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from closed_form import error
from PIL import Image
from small import RECORDED_TRUTH, RING, SMALL, is_upright_f, letter_f, with_recording

from neumann_gui import files
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import load_project, picture_phantom, save_project, settings_from
from neumann_gui.experiment.projects._project import FORMAT_VERSION
from neumann_gui.experiment.settings import SHAPES, Blob, Stored, Stroke, Tile
from neumann_gui.report.exports import Exporter, needs_arrays, script_of

SAVED = Path(__file__).parent / "saved"
AWKWARD_NAME = "=1+1 $\\frac{ <b>x</b> '\"\nimport os.png"
PIPELINE = Pipeline()

MARKS = (
    Stroke(points=((-0.3, 0.1), (0.2, 0.3)), radius=0.05, value=2.0),
    Blob(kind="ellipse", center=(0.1, -0.3), semi_axes=(0.2, 0.1), angle=0.5, value=0.5),
)
EVERYTHING = SMALL.changed(
    {
        "setup.phantom": picture_phantom(letter_f()[::-1] / 255, AWKWARD_NAME).changed({"marks": MARKS}),
        "setup.boundary": {"shape": "curve", "points": SHAPES["Egg"], "angle": 0.2, "x": 0.001},
        "setup.noise": {"level": 0.05, "seed": 7},
        "setup.processing": {"smoothing": 0.5, "total_variation": True, "nonnegative": True},
        "tiles": (
            Tile(formula="combined"),
            Tile(formula="ubp", data="dirichlet", correct=True, shows="error"),
            Tile(formula="ubp", data="dirichlet", shows="predicted"),
            Tile(formula="mean", scheme="paper"),
            Tile(
                formula="neumann",
                pinned=SMALL.setup.changed({"view.size": 40, "noise.unit": "snr", "band": {"on": True, "center": 1e6}}),
            ),
            Tile(formula="ubp", pinned=with_recording(band_pass=True, band_high=2e6, mute_until=1e-6).setup),
        ),
    }
)
POSITIONED = with_recording(
    positions=Stored(RING.detectors.positions * 1e3), position_unit=1e-3, reference=Stored(RECORDED_TRUTH)
)
ARC = SMALL.changed(
    {"setup.detectors.span": 4.0, "setup.boundary.shape": "ellipse", "setup.data.derivative": "central"}
)


def exporter(settings):
    return Exporter(PIPELINE, PIPELINE.run(settings))


@pytest.mark.parametrize("settings", [SMALL, EVERYTHING, POSITIONED], ids=["plain", "everything", "recording"])
def test_project_holds_all_settings(settings, tmp_path):
    save_project(tmp_path / "a.neumann", settings)
    assert load_project(tmp_path / "a.neumann") == settings


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_saved_project_of_each_version_gives_its_pictures(version):
    results = PIPELINE.run(load_project(SAVED / f"version-{version}.neumann"))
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
    document = {"format": "neumann-project", "version": 1, "settings": SMALL.model_dump(mode="json")}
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


@pytest.mark.parametrize(
    "settings", [SMALL, ARC, EVERYTHING, POSITIONED], ids=["plain", "arc", "everything", "recording"]
)
def test_script_gives_the_same_numbers(settings, tmp_path):
    results, path = PIPELINE.run(settings), tmp_path / "it's ü.npz"
    script, arrays = script_of(results, str(path))
    assert bool(arrays) == needs_arrays(settings)
    assert "._" not in script
    assert "import os" not in script
    np.savez(path, **arrays)
    variables = {}
    exec(script, variables)
    for number, tile in enumerate(results.tiles, 1):
        assert error(variables["images"][number], tile.image) < 1e-5


def test_letter_f_stays_upright_through_files(tmp_path):
    Image.fromarray(letter_f()).save(tmp_path / "f.png")
    settings = SMALL.changed(
        {"setup.phantom": settings_from(tmp_path / "f.png").setup.phantom, "display.show_profile": False}
    )
    exports = exporter(settings.changed({"tiles": (Tile(),)}))
    for name in ("a.npz", "a.mat", "a.tiff"):
        exports.arrays(tmp_path / name)
        again = files.read_picture(tmp_path / name, "tile1_mixed_mixed_data")
        assert is_upright_f(again[::-1])
        assert error(again, exports.pictures[1].image) < 1e-6
    with Image.open(tmp_path / "a.tiff") as tiff:
        assert is_upright_f(np.asarray(tiff))
    exports.figure(tmp_path / "a.png")
    figure = np.asarray(Image.open(tmp_path / "a.png").convert("L"))
    assert figure[0, 0] == 255
    assert is_upright_f(figure[90:620, 740:1200])


def test_exports_record_their_settings_and_keep_names_plain(tmp_path):
    exports = exporter(EVERYTHING.changed({"display.show_region": True}))
    for name in ("a.png", "a.svg", "a.pdf"):
        exports.figure(tmp_path / name)
    exports.arrays(tmp_path / "a.npz")
    exports.metrics(tmp_path / "a.csv")
    with (
        open(tmp_path / "a.csv", encoding="utf-8") as stream,
        np.load(tmp_path / "a.npz") as arrays,
        Image.open(tmp_path / "a.png") as png,
    ):
        rows = list(csv.DictReader(stream))
        records = [rows[0]["settings"], str(arrays["settings"]), png.info["Description"]]
        assert arrays["traces_mixed"].shape == (200, len(arrays["time"]))
        assert len(arrays["tile5_x"]) == 40
    assert all(json.loads(record)["setup"]["noise"]["seed"] == 7 for record in records)
    assert float(rows[0]["relative_l2"]) == exports.pictures[1].metrics.relative_l2
    assert (rows[-1]["relative_l2"], rows[-1]["measured_in"]) == ("", "region")
    assert "$\\frac{ &lt;b&gt;x&lt;/b&gt;" in (tmp_path / "a.svg").read_text("utf-8")
    assert b"neumann-gui" in (tmp_path / "a.pdf").read_bytes()
