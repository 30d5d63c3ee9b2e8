import numpy as np
import pytest
from numpy.testing import assert_array_equal

from neumann_gui.files.access import FileError
from neumann_gui.files.formats import RawLayout, guess_raw_layout, is_raw, read_array
from neumann_gui.files.recordings import open_traces
from neumann_gui.files.recordings.facts import Aspect


@pytest.mark.parametrize(
    ("dtype", "gain", "offset"),
    [
        ("<f4", 1, 0),
        (">f4", 1e3, 0),
        ("<f8", 1e-6, 0),
        (">f8", 1, 0),
        ("<i2", 4000, 0),
        (">i2", 4000, 0),
        ("<u2", 20000, 32768),
        (">u2", 20000, 32768),
        ("<i4", 1e6, 0),
        ("u1", 200, 128),
    ],
)
@pytest.mark.parametrize("shape", [(64, 500), (48, 257)])
def test_layout_is_guessed_from_the_content(tmp_path, pulses, dtype, gain, offset, shape):
    values = (gain * pulses(*shape) + offset).astype(dtype)
    values.tofile(tmp_path / "scan.dat")
    assert is_raw(tmp_path / "scan.dat")
    opened = open_traces(tmp_path / "scan.dat")
    assert opened.reading.raw == RawLayout(dtype, shape)
    assert Aspect.RAW_LAYOUT in opened.facts.guessed
    assert_array_equal(opened.select(), values)


@pytest.mark.parametrize("dtype", ["<f4", "<f8", ">i2"])
@pytest.mark.parametrize("padding", [b"\0" * 100, b"\0" * 101, b"\xff" * 102, b"\0" * 2501])
def test_padding_of_any_length_leaves_the_guess_right(tmp_path, pulses, dtype, padding):
    values = (4000 * pulses(48, 257)).astype(dtype)
    (tmp_path / "scan.dat").write_bytes(values.tobytes() + padding)
    assert_array_equal(open_traces(tmp_path / "scan.dat").select(), values)


def test_the_layout_that_a_refusal_suggests_opens_the_file(tmp_path):
    path = tmp_path / "scan.raw"
    values = np.linspace(1, 2, 1009, dtype="<f4")  # A prime number of them.
    values.tofile(path)
    with pytest.raises(FileError, match=r"raw=RawLayout\('<f4', \(2, 504\), offset=4\)"):
        read_array(path)
    assert_array_equal(read_array(path, raw=RawLayout("<f4", (2, 504), offset=4)).ravel(), values[1:])


def test_given_layout_is_used_and_checked(tmp_path):
    path = tmp_path / "scan.raw"
    path.write_bytes(b"head" + np.arange(6, dtype=">i2").tobytes())
    assert read_array(path, raw=RawLayout(">i2", (2, 3), offset=4)).tolist() == [[0, 1, 2], [3, 4, 5]]
    with pytest.raises(FileError, match="16 bytes, but 3 × 3 values of type int16 take 18, so it is cut off"):
        read_array(path, raw=RawLayout(">i2", (3, 3)))
    with pytest.raises(FileError, match="does not hold numbers"):
        read_array(path, raw=RawLayout("O", (2,)))
    with pytest.raises(FileError, match="not a type of number"):
        read_array(path, raw=RawLayout("short float", (2,)))
    with pytest.raises(FileError, match="type and shape must be given"):
        read_array(path)


def test_text_called_dat_is_not_raw(text_file):
    assert not is_raw(text_file("1 2\n3 4\n", "scan.dat"))


def test_mouse_sample(samples):
    path = samples / "mouse" / "Scan_9.bin"
    assert guess_raw_layout(path) == RawLayout("<u2", (256, 2030))
    assert open_traces(path).time_axis == 1
