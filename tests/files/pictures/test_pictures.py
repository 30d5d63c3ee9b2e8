import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import scipy.io
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

from neumann_gui.files.access import FileError
from neumann_gui.files.pictures import picture_choices, read_picture
from neumann_gui.files.writing import write_arrays, write_tiff

# As seen on a screen, top row first; in blocks that JPEG keeps sharp.
LETTER_F = np.kron([[0, 0, 0, 0], [0, 1, 1, 1], [0, 1, 0, 0], [0, 1, 1, 0], [0, 1, 0, 0]], np.ones((8, 8)))
UPRIGHT = LETTER_F[::-1]
GREY = Image.fromarray((255 * LETTER_F).astype(np.uint8))


@pytest.mark.parametrize(
    ("suffix", "mode", "options"),
    [
        *((".png", mode, {}) for mode in ("1", "L", "P", "RGB", "RGBA", "LA")),
        *((".tif", mode, {}) for mode in ("1", "L", "P", "RGB", "RGBA", "CMYK", "YCbCr")),
        *((".jpg", mode, {"quality": 100}) for mode in ("L", "RGB", "CMYK")),
        (".tif", "L", {"compression": "tiff_lzw"}),
        (".tif", "1", {"compression": "group4"}),
        (".tif", "RGB", {"compression": "jpeg"}),
        (".bmp", "1", {}),
        (".gif", "P", {}),
        (".pgm", "L", {}),
        (".webp", "RGB", {"lossless": True}),
    ],
)
def test_letter_f_is_upright_in_every_kind_of_picture(tmp_path, suffix, mode, options):
    GREY.convert(mode).save(tmp_path / f"f{suffix}", **options)
    assert_allclose(read_picture(tmp_path / f"f{suffix}"), UPRIGHT, atol=0.01)
    assert len(picture_choices(tmp_path / f"f{suffix}")) == 1


def test_letter_f_survives_export_and_loading_again(tmp_path):
    GREY.save(tmp_path / "f.png")
    image = read_picture(tmp_path / "f.png")
    write_tiff(tmp_path / "f.tif", {"phantom": image}, "{}")
    write_arrays(tmp_path / "f.npz", {"phantom": image}, "{}")
    write_arrays(tmp_path / "f.mat", {"phantom": image}, "{}")
    for name in ("f.tif", "f.npz", "f.mat"):
        assert_array_equal(read_picture(tmp_path / name), UPRIGHT)
    with Image.open(tmp_path / "f.tif") as as_viewers_show_it:
        assert_array_equal(as_viewers_show_it, LETTER_F)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
def test_orientation_tag_is_applied(tmp_path, suffix, orientation):
    tagged = GREY.copy()
    tagged.getexif()[274] = orientation
    tagged.save(tmp_path / f"f{suffix}", exif=tagged.getexif())
    shown = np.asarray(ImageOps.exif_transpose(tagged)) / 255
    assert_allclose(read_picture(tmp_path / f"f{suffix}"), shown[::-1], atol=0.01)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".pgm"])
def test_sixteen_bits_are_kept(tmp_path, suffix):
    Image.fromarray(np.array([[0, 1, 4095]], np.uint16)).save(tmp_path / f"a{suffix}")
    assert read_picture(tmp_path / f"a{suffix}").tolist() == [[0, 1 / 65535, 4095 / 65535]]


def test_float_pictures_and_arrays_keep_their_values(tmp_path):
    values = np.array([[-3.5, 0.1], [700.0, 2.0]])
    tifffile.imwrite(tmp_path / "a.tif", values)
    np.save(tmp_path / "a.npy", values.astype(np.int16))
    assert_array_equal(read_picture(tmp_path / "a.tif"), values[::-1])
    assert_array_equal(read_picture(tmp_path / "a.npy"), np.trunc(values), strict=True)


def test_tiff_colour_models(tmp_path):
    tifffile.imwrite(tmp_path / "white.tif", np.uint8(255 - 255 * LETTER_F), photometric="miniswhite")
    black = np.zeros_like(LETTER_F, np.uint16)
    planes = np.stack([black, np.uint16(65535 * LETTER_F), black])
    tifffile.imwrite(tmp_path / "green.tif", planes, photometric="rgb", planarconfig="separate")
    assert_array_equal(read_picture(tmp_path / "white.tif"), UPRIGHT)
    assert_allclose(read_picture(tmp_path / "green.tif"), 0.587 * UPRIGHT)


@pytest.mark.parametrize("suffix", [".png", ".tif"])
@pytest.mark.parametrize(("ink", "expected"), [(0, 1 - UPRIGHT), (255, UPRIGHT)])
def test_drawing_on_transparency_stands_out(tmp_path, suffix, ink, expected):
    drawing = Image.new("RGB", GREY.size, (ink,) * 3)
    drawing.putalpha(GREY)
    drawing.save(tmp_path / f"f{suffix}")
    assert_array_equal(read_picture(tmp_path / f"f{suffix}"), expected)


def test_transparent_corner_takes_the_background(tmp_path):
    picture = GREY.convert("LA")
    picture.putpixel((0, 0), (255, 0))
    picture.save(tmp_path / "f.png")
    assert_array_equal(read_picture(tmp_path / "f.png"), UPRIGHT)


@pytest.mark.parametrize("suffix", [".tif", ".gif"])
def test_pages(tmp_path, suffix):
    GREY.save(tmp_path / f"f{suffix}", save_all=True, append_images=[ImageOps.invert(GREY)])
    assert [choice.label for choice in picture_choices(tmp_path / f"f{suffix}")] == ["Page 1", "Page 2"]
    assert_array_equal(read_picture(tmp_path / f"f{suffix}", page=1), 1 - UPRIGHT)
    with pytest.raises(FileError, match="no page 2"):
        read_picture(tmp_path / f"f{suffix}", page=2)


def test_variables_and_slices_are_offered(tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"stack": np.dstack([UPRIGHT, 2 * UPRIGHT]), "f": 3 * UPRIGHT, "c": 1})
    choices = picture_choices(tmp_path / "a.mat")
    assert [choice.label for choice in choices][1:] == ["stack (40 × 32 × 2), slice 2", "f (40 × 32)"]
    for gain, choice in enumerate(choices, start=1):
        assert_array_equal(read_picture(tmp_path / "a.mat", choice.name, page=choice.page), gain * UPRIGHT)


def test_numbering_of_a_data_frame_is_not_image(tmp_path):
    numbers = ",".join(map(str, range(32)))
    np.savetxt(tmp_path / "a.csv", np.c_[np.arange(40), UPRIGHT], "%g", ",", header="," + numbers, comments="")
    np.savetxt(tmp_path / "b.csv", UPRIGHT, "%g", ",", header=numbers, comments="")
    assert_array_equal(read_picture(tmp_path / "a.csv"), UPRIGHT)
    assert_array_equal(read_picture(tmp_path / "b.csv"), UPRIGHT)


def test_bad_pictures(tmp_path):
    GREY.save(tmp_path / "f.png")
    GREY.save(tmp_path / "f.tif", save_all=True, append_images=[GREY])
    png = (tmp_path / "f.png").read_bytes()
    (tmp_path / "cut.png").write_bytes(png[:60])
    (tmp_path / "cut.tif").write_bytes((tmp_path / "f.tif").read_bytes()[:1420])
    for side in (9000, 90000):  # The header alone claims this size, with a checksum to match.
        header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
        (tmp_path / f"{side}.png").write_bytes(png[:12] + header + zlib.crc32(header).to_bytes(4) + png[33:])
    (tmp_path / "text.png").write_text("%!PS-Adobe-3.0 EPSF-3.0\n")
    tifffile.imwrite(tmp_path / "nan.tif", np.array([[0, np.nan], [0, 0]]))
    np.save(tmp_path / "line.npy", np.ones(9))
    for name, cause in {
        "cut.png": "cut off",
        "cut.tif": "cut off",
        "9000.png": "too large",
        "90000.png": "too large",
        "text.png": "holds text",
        "nan.tif": "NaN at row 1, column 2",
        "line.npy": "an image needs two axes",
    }.items():
        with pytest.raises(FileError, match=f"{name}: .*{cause}"):
            read_picture(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "shape"),
    [("k-Wave.png", (88, 216)), ("source_one.png", (128, 128)), ("source_two.bmp", (512, 512))],
)
def test_sample_pictures_are_dark_on_white(samples, name, shape):
    image = read_picture(samples / "images" / f"EXAMPLE_{name}")
    assert (image.shape, image.min(), np.median(image)) == (shape, 0, 1)


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_png_with_colour_or_transparency_keeps_sixteen_bits(tmp_path, channels):
    levels = np.repeat(np.array([[0, 1, 300, 4095]], np.uint16)[..., None], channels, axis=2)
    if channels != 3:
        levels[..., -1] = 65535
    (tmp_path / "deep.png").write_bytes(imagecodecs.png_encode(levels))
    np.testing.assert_allclose(read_picture(tmp_path / "deep.png") * 65535, [[0, 1, 300, 4095]])
