import csv
import errno
import json
import os
import zipfile

import numpy as np
import pytest
import scipy.io
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image

from neumann_gui import core
from neumann_gui.files.access import FileError, atomic_write
from neumann_gui.files.formats import read_array
from neumann_gui.files.pictures import picture_choices, read_picture
from neumann_gui.files.writing import (
    read_archive,
    write_archive,
    write_arrays,
    write_csv,
    write_gif,
    write_stack,
    write_tiff,
)

SETTINGS = json.dumps({"name": "Müller, “σ” 🙂"}, ensure_ascii=False)
IMAGE = np.arange(-3.0, 3).reshape(2, 3)
FRAME = np.zeros((4, 6, 3), np.uint8)

WRITERS = {
    "a.npz": lambda path: write_arrays(path, {"f": IMAGE}, SETTINGS),
    "a.mat": lambda path: write_arrays(path, {"f": IMAGE}, SETTINGS),
    "a.tif": lambda path: write_tiff(path, {"f": IMAGE}, SETTINGS),
    "a.csv": lambda path: write_csv(path, ["f"], [[1]], SETTINGS),
    "a.gif": lambda path: write_gif(path, [FRAME], 0.1, SETTINGS),
    "a.neumann": lambda path: write_archive(path, 1, {}, {"f": IMAGE}),
}

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


@pytest.mark.parametrize("name", WRITERS)
def test_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch, name):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(FileError, match=f"Cannot write {name}: the disk is full"):
        WRITERS[name](tmp_path / name)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(name, b"old")]


def test_places_that_cannot_be_written(tmp_path):
    with pytest.raises(FileError, match="folder does not exist"):
        WRITERS["a.npz"](tmp_path / "gone" / "a.npz")
    with pytest.raises(FileError, match="it is a folder"):
        WRITERS["a.csv"](tmp_path)


def test_interrupted_animation_leaves_nothing(tmp_path):
    def frames():
        yield FRAME
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_gif(tmp_path / "a.gif", frames(), 0.1, SETTINGS)
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_mode_and_symbolic_link_are_kept(tmp_path):
    (tmp_path / "real").write_bytes(b"old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    with atomic_write(tmp_path / "link") as stream:
        stream.write(b"new")
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640


def test_arrays_are_stored_as_they_are(tmp_path):
    for name, load in (("a.npz", np.load), ("a.MAT", scipy.io.loadmat)):
        write_arrays(tmp_path / name, {"file": IMAGE, "counts": IMAGE.astype(np.int16)}, SETTINGS)
        with open(tmp_path / name, "rb") as stream:
            stored = dict(load(stream))
        assert_array_equal(stored["counts"], IMAGE.astype(np.int16), strict=True)
        assert json.loads(stored["settings"].item()) == json.loads(SETTINGS)
        assert_array_equal(read_array(tmp_path / name, "file"), IMAGE)


@pytest.mark.parametrize(
    ("name", "arrays", "cause"),
    [
        ("a.npy", {"f": IMAGE}, r"must end in \.npz or \.mat"),
        ("a.mat", {"two words": IMAGE}, "cannot be the name"),
        ("a.npz", {"f": np.array([{}])}, "Python objects"),
    ],
)
def test_arrays_that_cannot_be_stored(tmp_path, name, arrays, cause):
    with pytest.raises(FileError, match=cause):
        write_arrays(tmp_path / name, arrays, SETTINGS)


def test_tiff_has_named_pages(tmp_path):
    write_tiff(tmp_path / "a.tif", {"Phantom": IMAGE, "Mixed, σ = 10%": IMAGE.T}, SETTINGS)
    assert [choice.label for choice in picture_choices(tmp_path / "a.tif")] == ["Phantom", "Mixed, σ = 10%"]
    assert_array_equal(read_picture(tmp_path / "a.tif", "Mixed, σ = 10%"), IMAGE.T)
    assert_array_equal(read_array(tmp_path / "a.tif", "Phantom"), IMAGE[::-1].astype(np.float32), strict=True)
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert json.loads(tiff.pages[0].description) == json.loads(SETTINGS)


def test_csv_is_rectangular_and_inert(tmp_path):
    write_csv(tmp_path / "a.csv", ["name", "@error"], [["=1+1", np.float64(-0.1)], ['a,"b"\nc', None]], SETTINGS)
    with open(tmp_path / "a.csv", newline="", encoding="utf-8") as stream:
        assert list(csv.DictReader(stream)) == [
            {"name": "'=1+1", "'@error": "-0.1", "settings": SETTINGS},
            {"name": 'a,"b"\nc', "'@error": "", "settings": ""},
        ]


def test_gif_keeps_frames_pace_and_settings(tmp_path):
    marked = FRAME.copy()
    marked[0, 1] = 255, 0, 0
    write_gif(tmp_path / "a.gif", iter([FRAME, marked]), 0.04, SETTINGS)
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["duration"], gif.info["loop"]) == (2, 40, 0)
        assert json.loads(gif.info["comment"]) == json.loads(SETTINGS)
        gif.seek(1)
        assert_array_equal(gif.convert("RGB"), marked)


def test_archive_round_trip(tmp_path):
    arrays = {"phantom": IMAGE.T, "strokes": np.zeros((0, 2), np.int16)}
    write_archive(tmp_path / "a.neumann", 2, json.loads(SETTINGS), arrays)
    version, settings, back = read_archive(tmp_path / "a.neumann", 3)
    assert (version, settings, list(back)) == (2, json.loads(SETTINGS), list(arrays))
    for key, values in arrays.items():
        assert_array_equal(back[key], values, strict=True)
    with zipfile.ZipFile(tmp_path / "a.neumann") as archive:
        assert archive.namelist() == ["project.json", "arrays/phantom.npy", "arrays/strokes.npy"]


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        (
            '{"format": "neumann-project", "version": 9}',
            r"newer neumann-gui \(format 9; this one reads up to 1",
        ),
        ('{"format": "neumann-project", "version": "1"}', "no format version"),
        ('{"format": "neumann-project", "version": 1}', "no settings"),
        ('{"format": "neumann-project",\n', "damaged in line 2"),
        ("[]", "not a neumann-gui project"),
    ],
)
def test_bad_manifests(tmp_path, manifest, cause):
    with zipfile.ZipFile(tmp_path / "a.neumann", "w") as archive:
        archive.writestr("project.json", manifest)
    with pytest.raises(FileError, match=cause):
        read_archive(tmp_path / "a.neumann", 1)


def test_bad_archives(tmp_path):
    for name in ("cut", "pickle", "huge"):
        write_archive(tmp_path / name, 1, {}, {})
    (tmp_path / "cut").write_bytes((tmp_path / "cut").read_bytes()[:-30])
    with zipfile.ZipFile(tmp_path / "pickle", "a") as archive, archive.open("arrays/f.npy", "w") as member:
        np.save(member, np.array([{}]))
    with zipfile.ZipFile(tmp_path / "huge", "a") as archive, archive.open("arrays/f.npy", "w") as member:
        np.lib.format.write_array_header_1_0(member, {"descr": "<f8", "fortran_order": False, "shape": (2**40,)})
    np.savez(tmp_path / "other.npz", f=IMAGE)
    (tmp_path / "text").write_text("hello")
    causes = {
        "cut": "cut off",
        "pickle": "pickled",
        "huge": "too large",
        "other.npz": "not a",
        "text": "not a",
    }
    for name, cause in causes.items():
        with pytest.raises(FileError, match=f"{name}: .*{cause}"):
            read_archive(tmp_path / name, 1)


def test_tiff_on_a_grid_is_calibrated_for_imagej_and_keeps_its_names_and_settings(tmp_path):
    grid = core.Grid(5, 0.001, center=(0.003, -0.002), rows=3)
    images = {"Phantom": np.arange(15.0).reshape(3, 5), "Mixed, σ = 10%": np.ones((3, 5)), "f": np.zeros((3, 5))}
    write_tiff(tmp_path / "a.tif", images, SETTINGS, grid)
    for name, image in images.items():
        assert_array_equal(read_picture(tmp_path / "a.tif", name), image)
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert_array_equal(tiff.asarray()[:, ::-1], list(images.values()))
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert [json.loads(page.description) for page in tiff.pages] == [json.loads(SETTINGS)] * 3
        # ImageJ reads the last description of the first page, and all slices in one piece.
        assert tiff.pages[0].description1.startswith("ImageJ=")
        assert np.diff([page.dataoffsets[0] for page in tiff.pages]).tolist() == [60, 60]
        assert tiff.imagej_metadata["Labels"] == list(images)
        assert imagej_position(tiff, column=0, row=0) == pytest.approx((2, -1.5))
        assert imagej_position(tiff, column=4, row=2) == pytest.approx((4, -2.5))


def test_stack_whose_top_row_lies_at_zero_has_an_origin_that_imagej_heeds(tmp_path):
    grid = core.Grid(3, 0.5, center=(0, -0.5))
    write_stack(tmp_path / "a.tif", np.zeros((1, 2, 3, 3)), grid, ["700 nm", "800 nm"], SETTINGS)
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert imagej_position(tiff, column=0, row=2) == pytest.approx((-500, -1000))


def imagej_position(tiff, column, row):
    """The coordinates in mm that ImageJ 1.53 shows for a pixel."""
    entries = tiff.imagej_metadata
    assert (entries["unit"], entries["inverty"]) == ("mm", True)
    x_resolution, y_resolution = tiff.pages[0].resolution
    origin_row = entries["yorigin"] or tiff.pages[0].imagelength - 1
    return (column - entries["xorigin"]) / x_resolution, (origin_row - row) / y_resolution


def test_a_project_that_could_not_be_opened_again_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr("neumann_gui.files.writing._archive.MAX_MANIFEST_BYTES", 2000)
    path = tmp_path / "talk.neumann"
    fits_without_indentation = {"points": [[0.5, 0.25]] * 100}
    write_archive(path, 3, fits_without_indentation, {})
    with pytest.raises(FileError, match=r"the limit is 2,000\. Delete some slides"):
        write_archive(path, 3, {"points": [[0.5, 0.25]] * 200}, {})
    with pytest.raises(FileError, match="too large: 1 traces of 200,000 samples"):
        write_archive(path, 3, {"values": "key"}, {"key": np.ones((1, 200_000))})
    assert read_archive(path, 3).settings == fits_without_indentation
