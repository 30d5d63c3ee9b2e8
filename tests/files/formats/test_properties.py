"""Seeded property tests: what is written is read back, and damage never escapes as another error."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
import scipy.io
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst
from numpy.testing import assert_array_equal
from PIL import Image

from neumann_gui.files.access import FileError
from neumann_gui.files.formats import read_array
from neumann_gui.files.pictures import read_picture
from neumann_gui.files.recordings import open_traces, read_positions
from neumann_gui.files.writing import read_archive, write_archive

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)

MATRIX_SHAPES = npst.array_shapes(min_dims=2, max_dims=2, min_side=2, max_side=6)
FINITE = {"allow_nan": False, "allow_infinity": False}
VALUES = np.random.default_rng(0).random((6, 9))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@settings(seeded, max_examples=150)
@given(
    values=npst.arrays(float, MATRIX_SHAPES, elements=FINITE),
    marks=st.sampled_from([(",", "."), (", ", "."), (";", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", ",")]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Scan 9, µs", "# 1 2 3"]),
    has_header=st.booleans(),
    has_trailing_separator=st.booleans(),
)
def test_any_table_reads_back(folder, values, marks, line_end, encoding, title, has_header, has_trailing_separator):
    separator, decimal = marks
    rows = [[f"{value:.17e}".replace(".", decimal) for value in row] for row in values]
    header = [[f"ch{column}" for column in range(values.shape[1])]] if has_header else []
    row_end = separator if has_trailing_separator else ""
    lines = [separator.join(row) + row_end for row in header + rows]
    (folder / "a.txt").write_bytes(line_end.join([title, *lines]).encode(encoding))
    assert_array_equal(read_array(folder / "a.txt"), values)


@seeded
@given(
    values=npst.arrays(
        st.sampled_from(["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u8"]),
        npst.array_shapes(min_dims=2, max_dims=4, max_side=4),
        elements=FINITE,
    ),
    is_compressed=st.booleans(),
)
def test_any_array_reads_back(folder, save_mat73, values, is_compressed):
    np.savez(folder / "a.npz", **{"s.p": values})
    scipy.io.savemat(folder / "old.mat", {"s": {"before": "abc", "p": values}}, do_compression=is_compressed)
    save_mat73(folder / "new.mat", {"s": {"p": values}})
    for name in ("a.npz", "old.mat", "new.mat"):
        assert_array_equal(read_array(folder / name, "s.p"), values, strict=True)


@seeded
@given(values=npst.arrays(float, MATRIX_SHAPES, elements=FINITE))
def test_any_matrix_opens_as_traces_or_is_only_labels(folder, values):
    np.save(folder / "a.npy", values)
    opened = outcome(open_traces, folder / "a.npy")
    if isinstance(opened, FileError):
        assert "single trace" in str(opened)
    else:
        assert sorted(replace(opened, label_rows=0, label_columns=0).select().flat) == sorted(values.flat)


def outcome(read, path):
    """Return what is read, or the FileError. Any other exception fails the test."""
    try:
        return read(path)
    except FileError as error:
        return error


@settings(seeded, max_examples=100)
@given(text=st.text('0123456789,,;;..  \t\n\n\n"-e#xµ', max_size=40))
def test_any_text_gives_finite_numbers_or_a_reason(folder, text):
    (folder / "a.csv").write_text(text, encoding="utf-8")
    for read in (
        read_array,
        read_picture,
        lambda p: open_traces(p).values,
        lambda p: read_positions(p).points,
    ):
        result = outcome(read, folder / "a.csv")
        if isinstance(result, FileError):
            assert "a.csv" in str(result)
            assert "damaged" not in str(result), "an unforeseen exception"
        else:
            assert result.ndim == 2
            assert np.isfinite(result).all()


class IntactFile(NamedTuple):
    content: bytes
    read: Callable
    has_checksum: bool


@pytest.fixture(scope="module")
def intact(folder):
    """A small file of each format, by its name."""
    np.save(folder / "b.npy", VALUES)
    np.savez_compressed(folder / "b.npz", p=VALUES)
    scipy.io.savemat(folder / "b.mat", {"s": {"p": VALUES}})
    scipy.io.savemat(folder / "zipped.mat", {"p": VALUES}, do_compression=True)
    tifffile.imwrite(folder / "b.tif", VALUES)
    Image.fromarray(np.uint8(255 * VALUES)).save(folder / "b.png")
    write_archive(folder / "b.neumann", 1, {}, {"p": VALUES})

    def read_project(path):
        return read_archive(path, 1).arrays.get("p", VALUES)  # Damage to the array's name hides the array.

    readers = {
        "b.npy": read_array,
        "b.npz": read_array,
        "b.mat": read_array,
        "zipped.mat": read_array,
        "b.tif": read_picture,
        "b.png": read_picture,
        "b.neumann": read_project,
    }
    with_checksum = ("b.npz", "zipped.mat", "b.neumann")
    return {
        name: IntactFile((folder / name).read_bytes(), read, has_checksum=name in with_checksum)
        for name, read in readers.items()
    }


@settings(seeded, max_examples=200)
@given(data=st.data(), is_cut=st.booleans())
def test_damage_gives_an_array_or_a_reason(folder, intact, data, is_cut):
    name = data.draw(st.sampled_from(sorted(intact)))
    content, read, has_checksum = intact[name]
    offset = data.draw(st.integers(0, len(content) - 1))
    damaged = content[:offset]
    if not is_cut:
        damaged += data.draw(st.binary(min_size=1, max_size=1)) + content[offset + 1 :]
    (folder / f"damaged-{name}").write_bytes(damaged)
    result = outcome(read, folder / f"damaged-{name}")
    if isinstance(result, FileError):
        assert name in str(result)
    elif is_cut or has_checksum:
        assert_array_equal(result, read(folder / name))
    else:
        assert np.isfinite(result).all()
