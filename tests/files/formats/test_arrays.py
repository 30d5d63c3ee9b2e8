import os
import subprocess
import sys
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image

from neumann_gui import files
from neumann_gui.files.access import FileError
from neumann_gui.files.entries import ArrayInfo
from neumann_gui.files.formats import is_raw, list_arrays, read_array

VALUES = np.random.default_rng(0).standard_normal((30, 50))


def save_hdf5(path, variables):
    with h5py.File(path, "w") as file:
        file.update(variables)


@pytest.fixture(params=["npy", "npz", "mat4", "mat5", "mat5-compressed", "mat73", "h5", "tif"])
def saved(request, tmp_path, save_mat73):
    """Saves one array in each binary format, and gives the path."""
    suffix, save = {
        "npy": (".npy", np.save),
        "npz": (".npz", lambda path, values: np.savez_compressed(path, p=values)),
        "mat4": (".mat", lambda path, values: scipy.io.savemat(path, {"p": values}, format="4")),
        "mat5": (".mat", lambda path, values: scipy.io.savemat(path, {"p": values})),
        "mat5-compressed": (".mat", lambda path, v: scipy.io.savemat(path, {"p": v}, do_compression=True)),
        "mat73": (".mat", lambda path, values: save_mat73(path, {"p": values})),
        "h5": (".h5", lambda path, values: save_hdf5(path, {"p": values})),
        "tif": (".tif", tifffile.imwrite),
    }[request.param]

    def write(values):
        save(tmp_path / f"scan{suffix}", values)
        return tmp_path / f"scan{suffix}"

    return write


def test_every_format_gives_the_array_as_stored(saved):
    path = saved(VALUES)
    assert_array_equal(read_array(path), VALUES, strict=True)
    assert [info.shape for info in list_arrays(path)] == [(30, 50)]
    assert not is_raw(path)


def test_suffix_may_be_upper_case(saved):
    path = saved(VALUES)
    assert_array_equal(read_array(str(path.rename(path.with_suffix(path.suffix.upper())))), VALUES)


def test_nan_is_reported_with_its_place(saved):
    values = VALUES.copy()
    values[2, 6] = np.nan
    with pytest.raises(FileError, match=r"scan\.\w+: .* holds NaN at row 3, column 7"):
        read_array(saved(values))


def test_complex_values_are_refused(saved):
    with pytest.raises(FileError, match="complex numbers"):
        read_array(saved(VALUES * 1j))


def test_cut_off_file_is_reported(saved):
    path = saved(VALUES)
    path.write_bytes(path.read_bytes()[:-4000])
    with pytest.raises(FileError, match=r"scan\.\w+: .*cut off"):
        read_array(path)


def test_mat_versions_agree_on_structs_and_orientation(tmp_path, save_mat73):
    cube = np.arange(24, dtype=np.int16).reshape(2, 3, 4)
    variables = {"scan": {"note": "mouse", "raw": {"cube": cube}, "data": VALUES}, "fs": 4e7}
    scipy.io.savemat(tmp_path / "old.mat", variables, do_compression=True)
    save_mat73(tmp_path / "new.mat", variables)
    for path in (tmp_path / "old.mat", tmp_path / "new.mat"):
        assert set(list_arrays(path)) == {
            ArrayInfo("scan.raw.cube", (2, 3, 4)),
            ArrayInfo("scan.data", (30, 50)),
            ArrayInfo("fs", (1, 1)),
        }
        assert_array_equal(read_array(path, "scan.raw.cube"), cube, strict=True)
        assert_array_equal(read_array(path, name="scan/data"), VALUES)
        with pytest.raises(FileError, match=r"“scan\.note” does not hold numbers"):
            read_array(path, "scan.note")


def test_large_field_after_another_in_a_compressed_struct(tmp_path):
    first = np.zeros((700, 400))
    second = np.random.default_rng(1).random((201, 101), np.float32)
    scipy.io.savemat(tmp_path / "a.mat", {"s": {"first": first, "second": second}}, do_compression=True)
    assert_array_equal(read_array(tmp_path / "a.mat", "s.first"), first)
    assert_array_equal(read_array(tmp_path / "a.mat", "s.second"), second, strict=True)


def test_unknown_mat_type_code_is_reported(tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"p": VALUES})
    content = bytearray((tmp_path / "a.mat").read_bytes())
    type_code_offset = content.index(VALUES[0, 0].tobytes()) - 8  # The values follow a tag of eight bytes.
    content[type_code_offset] = 200
    (tmp_path / "a.mat").write_bytes(content)
    with pytest.raises(FileError, match="variable at byte 128 is damaged"):
        read_array(tmp_path / "a.mat")


def test_several_arrays_are_listed_but_scalars_are_no_rivals(tmp_path):
    np.savez(tmp_path / "one.npz", p=VALUES, fs=4e7, t=np.arange(50))
    np.savez(tmp_path / "two.npz", p=VALUES, q=VALUES.T)
    assert_array_equal(read_array(tmp_path / "one.npz"), VALUES)
    assert read_array(tmp_path / "one.npz", "fs") == 4e7
    with pytest.raises(FileError, match=r"several arrays.*“p” \(30 × 50\), “q” \(50 × 30\)"):
        read_array(tmp_path / "two.npz")
    with pytest.raises(FileError, match=r"no array called “r”; it holds “p”"):
        read_array(tmp_path / "two.npz", "r")


def test_nested_groups_are_listed_once_even_in_a_loop(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["run/scan/p"] = VALUES.astype(">f8")
        file["run/scan/back"] = file["run"]
        file["run/title"] = "text"
    assert list_arrays(tmp_path / "a.h5") == [ArrayInfo("run/scan/p", (30, 50))]
    assert_array_equal(read_array(tmp_path / "a.h5", "/run/scan/p"), VALUES, strict=True)


@pytest.mark.parametrize("name", ["external", "soft", "stored", "virtual"])
def test_hdf5_never_leads_to_another_file(tmp_path, name):
    other = tmp_path / "other.h5"
    save_hdf5(other, {"p": VALUES})
    VALUES.tofile(tmp_path / "other.bin")
    layout = h5py.VirtualLayout(VALUES.shape, float)
    layout[:] = h5py.VirtualSource(other, "p", VALUES.shape)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["external"] = h5py.ExternalLink(other, "p")
        file["soft"] = h5py.SoftLink("/external")
        file.create_dataset("stored", VALUES.shape, float, external=str(tmp_path / "other.bin"))
        file.create_virtual_dataset("virtual", layout)
    assert list_arrays(tmp_path / "a.h5") == []
    with pytest.raises(FileError, match=f"“{name}” .* links are not followed"):
        read_array(tmp_path / "a.h5", name)


def test_pickles_are_not_loaded(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    np.save(tmp_path / "a.npy", np.array([MakesFolder()]))
    np.savez(tmp_path / "a.npz", p=np.array([MakesFolder()]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(FileError, match="pickled"):
            read_array(tmp_path / name)
    assert not (tmp_path / "ran").exists()


def test_size_is_refused_from_the_header(tmp_path):
    with open(tmp_path / "a.npy", "wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(stream, header)
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.write(tmp_path / "a.npy", "p.npy")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("p", (10**6, 10**6), float, chunks=(8, 8))
    for name in ("a.npy", "a.npz", "a.h5"):
        assert list_arrays(tmp_path / name)[0].shape == (10**6, 10**6)
        with pytest.raises(FileError, match=r"too large: 1000000 × 1000000 values.*268,435,456"):
            read_array(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("npy", "a.csv", r"named \.csv but holds a NumPy array"),
        ("npy", "a.mat", r"named \.mat but holds a NumPy array"),
        ("png", "a.npy", r"named \.npy but holds a picture"),
        ("png", "a.png", "a picture, not an array"),
        ("text", "a.h5", r"named \.h5 but holds text"),
        ("text", "a.bin", r"named \.bin but holds text"),
        ("text", "a.xlsx", "save the sheet as CSV"),
        ("binary", "a.npz", r"does not begin like a \.npz file"),
        ("binary", "a.txt", r"named \.txt but holds binary data"),
        ("empty", "a.npy", "it is empty"),
    ],
)
def test_wrongly_named_and_empty_files(tmp_path, content, name, cause):
    with open(tmp_path / name, "wb") as stream:
        if content == "npy":
            np.save(stream, VALUES)
        elif content == "png":
            Image.new("L", (4, 4)).save(stream, "PNG")
        else:
            stream.write({"text": b"1,2\n3,4\n", "binary": VALUES.tobytes(), "empty": b""}[content])
    with pytest.raises(FileError, match=f"{name}: .*{cause}"):
        read_array(tmp_path / name)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(FileError, match=r"gone\.npy: the file or its folder does not exist"):
        read_array(tmp_path / "gone.npy")
    with pytest.raises(FileError, match="it is a folder"):
        read_array(tmp_path)


def test_forbidden_file(tmp_path, monkeypatch):
    def refuse(self, **_):
        raise PermissionError(13, "Permission denied")

    # File modes do not stop an administrator, who often runs tests.
    with monkeypatch.context() as patch:
        patch.setattr(Path, "stat", refuse)
        with pytest.raises(FileError, match=r"a\.npy: permission is denied"):
            read_array(tmp_path / "a.npy")


def test_matlab_samples(samples):
    assert read_array(samples / "positions" / "ringCup.mat").shape == (512, 3)
    phantom = read_array(samples / "images" / "EXAMPLE_shepp_logan.mat")
    assert phantom.shape == (472, 472)
    # The head is taller than it is wide.
    assert np.count_nonzero(phantom.any(axis=1)) > 1.2 * np.count_nonzero(phantom.any(axis=0))


def test_public_names_and_light_import():
    assert set(files.__all__) == {
        "FileError",
        "RawLayout",
        "TableLayout",
        "write_ipasc",
        "read_array",
        "read_ipasc",
        "read_picture",
        "read_recording",
        "read_response",
    }
    script = "import sys, neumann_gui.files; print({'h5py', 'scipy', 'PIL', 'tifffile'} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3], capture_output=True)
    assert run.stdout.strip() == b"set()"


def test_odd_entries_and_user_blocks_do_not_spoil_hdf5(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=8192) as file:
        file["d"] = np.eye(9)
        file[b"Zeit_\xb5s"] = np.arange(5)
        int24 = h5py.h5t.STD_I32LE.copy()
        int24.set_size(3)
        h5py.h5d.create(file.id, b"other", int24, h5py.h5s.create_simple((4,)))
    assert np.array_equal(read_array(tmp_path / "a.h5"), np.eye(9))
    assert len(read_array(tmp_path / "a.h5", "Zeit_µs")) == 5


def test_missing_filter_and_long_names_are_named(tmp_path):
    name = "/".join(["a_rather_long_group_name"] * 4)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset(name, (20, 20), "f4", compression=31999, allow_unknown_filter=True)
        file["small"] = np.eye(9)
    with pytest.raises(FileError, match=f"“{name}” is compressed with the HDF5 filter number 31999"):
        read_array(tmp_path / "a.h5")


def test_ome_axes_and_imagej_offset(tmp_path):
    tifffile.imwrite(tmp_path / "a.ome.tif", np.zeros((3, 2, 20, 30), np.uint16), metadata={"axes": "TCYX"})
    assert read_array(tmp_path / "a.ome.tif").shape == (3, 2, 20, 30)
    calibration = {"cf": 0, "c0": -32768, "c1": 1}
    tifffile.imwrite(tmp_path / "b.tif", np.array([[32763, 32770]] * 2, np.uint16), imagej=True, metadata=calibration)
    assert read_array(tmp_path / "b.tif").tolist() == [[-5, 2]] * 2
