"""Exports and scripts."""

import csv
import json
import os
import sys

import numpy as np
import pytest
import tifffile
from closed_form import error
from PIL import Image
from small import ARC, EVERYTHING, PHYSICS, PIPELINE, POSITIONED, SLICES, SMALL, is_upright_f, letter_f, with_recording

from neumann_gui import core, files
from neumann_gui.experiment.projects import settings_from
from neumann_gui.experiment.settings import SHAPES, Stored, Tile
from neumann_gui.report.exports import Exporter, Framing, needs_arrays, script_of

pytestmark = pytest.mark.usefixtures("no_checks")


def exporter(settings, dpi=72):
    """Its figures are coarse, which is quicker."""
    return Exporter(PIPELINE, PIPELINE.run(settings.changed_by_name({"page.dpi": dpi})))


ON_A_CURVE = with_recording(positions=Stored(core.ClosedCurve.through(SHAPES["Egg"]).detectors(128).positions / 80))
SCRIPTED = {
    "plain": SMALL,
    "arc": ARC,
    "everything": EVERYTHING,
    "recording": POSITIONED,
    "recording on a curve": ON_A_CURVE,
    "slices": SLICES,
    "medium and real detectors": PHYSICS,
}


@pytest.mark.parametrize("settings", SCRIPTED.values(), ids=SCRIPTED)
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
    settings = SMALL.changed_by_name(
        {"setup.phantom": settings_from(tmp_path / "f.png").setup.phantom, "display.show_profile": False}
    )
    exports = exporter(settings.changed_by_name({"tiles": (Tile(),)}), dpi=240)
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
    exports = exporter(EVERYTHING.changed_by_name({"display.show_region": True}))
    for name in ("a.svg", "a.pdf"):
        exports.figure(tmp_path / name, Framing(only=0))
    exports.figure(tmp_path / "a.png")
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


def test_figures_ignore_the_users_style_and_tables_are_plain(tmp_path):
    import matplotlib

    exports = exporter(SMALL)
    exports.figure(tmp_path / "a.png")
    with matplotlib.rc_context({"text.usetex": True, "text.color": "white", "axes.facecolor": "black"}):
        exports.figure(tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    exports.metrics(tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("ascii").startswith("tile,")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow only text in names")
def test_odd_names_give_a_figure_and_a_word_on_missing_characters(tmp_path):
    for name, shown, remarks in (
        (os.fsdecode(b"M\xfcller.png"), "Müller.png", 0),
        ("\U00013000\U00017000.png", None, 1),
    ):
        Image.fromarray(letter_f()).save(tmp_path / name)
        exports = exporter(SMALL.changed_by_name({"setup.phantom": settings_from(tmp_path / name).setup.phantom}))
        exports.figure(tmp_path / "a.png")
        assert (shown or name) in exports.pictures[0].details
        assert len(exports.remarks) == remarks


def test_tiff_has_a_pixel_size_only_if_it_is_true_of_all_pages(tmp_path):
    plain = exporter(SMALL)
    plain.arrays(tmp_path / "a.tif")
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert tiff.pages[0].resolution[0] == pytest.approx(1e-3 / plain.results.scene.grid.spacing)
    assert error(tifffile.imread(tmp_path / "a.tif")[:, ::-1], np.array(list(plain.images().values()))) < 1e-6
    pinned = exporter(EVERYTHING)
    pinned.arrays(tmp_path / "b.tif")
    with tifffile.TiffFile(tmp_path / "b.tif") as tiff:
        assert not tiff.is_imagej
        assert json.loads(tiff.pages[0].description)["setup"]["boundary"]["shape"] == "curve"
    assert plain.remarks == []
    assert "no pixel size" in pinned.remarks[0]
