"""Tell a file's format from its first bytes, and hold that against its name."""

from enum import Enum
from pathlib import Path
from typing import BinaryIO

from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.formats.tables import HEAD_BYTES, text_encoding


class Format(Enum):
    """A kind of file. The value is how messages describe it."""

    NPY = "a NumPy array (.npy)"
    NPZ = "a zip archive, such as NumPy's .npz"
    MAT4 = "a MATLAB 4 file (.mat)"
    MAT5 = "a MATLAB file (.mat)"
    MAT73 = "a MATLAB 7.3 file (.mat)"
    HDF5 = "HDF5 data (.h5)"
    TIFF = "a TIFF picture (.tif)"
    PICTURE = "a picture (.png, .jpg or similar)"
    TABLE = "text (.csv or .txt)"
    RAW = "binary data of no known format (raw values are read from .bin)"


_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SIGNATURES = {
    Format.NPY: (b"\x93NUMPY",),
    Format.NPZ: (b"PK\x03\x04", b"PK\x05\x06"),
    Format.MAT73: (b"MATLAB 7.3",),
    Format.MAT5: (b"MATLAB 5.0",),
    Format.HDF5: (_HDF5_SIGNATURE,),
    Format.TIFF: (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    Format.PICTURE: (b"\x89PNG\r\n", b"GIF87a", b"GIF89a"),
}
_JPEG_SIGNATURE = b"\xff\xd8\xff"
# Raw values or a table's title can begin like this by chance, so these count only in a picture's name.
_WEAK_PICTURE_SIGNATURES = (_JPEG_SIGNATURE, b"BM", b"RIFF", b"Pf", *(b"P%d" % kind for kind in range(1, 7)))
# The header of a MAT 5 file ends with its version and byte order, whatever text it begins with.
_MAT5_HEADER_ENDS = (b"\0\1IM", b"\1\0MI")
_SMALLEST_HDF5_USER_BLOCK = 512

RAW_SUFFIXES = (".bin", ".raw")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
HDF5_SUFFIXES = (".h5", ".hdf5", ".hdf", ".he5")
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff", ".pbm", ".pgm", ".ppm")
ARRAY_SUFFIXES = (
    ".npy",
    ".npz",
    ".mat",
    *HDF5_SUFFIXES,
    *TABLE_SUFFIXES,
    ".dat",
    *RAW_SUFFIXES,
    ".tif",
    ".tiff",
)

# What a file with each suffix may hold. Other suffixes are read by content.
_FORMATS_BY_SUFFIX = {
    ".npy": (Format.NPY,),
    ".npz": (Format.NPZ,),
    ".mat": (Format.MAT4, Format.MAT5, Format.MAT73, Format.HDF5),
    **dict.fromkeys(HDF5_SUFFIXES, (Format.HDF5, Format.MAT73)),
    **dict.fromkeys(TABLE_SUFFIXES, (Format.TABLE,)),
    **dict.fromkeys(PICTURE_SUFFIXES, (Format.PICTURE, Format.TIFF)),
}
# Formats that users bring and that are not read, with what to do instead.
_ADVICE = {
    (".xls", ".xlsx", ".xlsm", ".ods"): "a spreadsheet; save the sheet as CSV",
    (".nii", ".nii.gz"): "a NIfTI image; save the slice as TIFF in Fiji, or as NPY with nibabel",
    (".dcm", ".dicom"): "a DICOM image; save it as TIFF in Fiji, or as NPY with pydicom",
    (".nrrd", ".mha", ".mhd"): "an ITK volume; save the slice as TIFF in Fiji, or as NPY with SimpleITK",
    (".tdms",): "a LabVIEW TDMS file; save it as HDF5 or NPY with npTDMS",
    (".msot",): "an iThera scan; convert it to HDF5 with PATATO, or open the .bin file beside it",
    (".pkl", ".pickle", ".pt"): "a pickle, which could run code; save the array with numpy.save",
}


def detect_format(path: PathLike) -> Format:
    """Return the format of the file's content. Raise a `Problem` if it is not read, or contradicts the suffix."""
    size = file_size(path)
    with open(path, "rb") as stream:
        head = stream.read(HEAD_BYTES)
        has_later_hdf5 = _has_hdf5_after_user_block(stream, size)
    is_npy = head.startswith(_SIGNATURES[Format.NPY])
    if not has_later_hdf5 and not is_npy:
        _refuse_foreign_name(Path(path).name.lower())
    suffix = Path(path).suffix.lower()
    file_format = _format_of(head, suffix, has_later_hdf5)
    _check_suffix(file_format, suffix)
    return file_format


def _has_hdf5_after_user_block(stream: BinaryIO, size: int) -> bool:
    """Whether HDF5 follows a block of the user's own. The length of such a block is a power of two."""
    offset = _SMALLEST_HDF5_USER_BLOCK
    while offset < size:
        stream.seek(offset)
        if stream.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE:
            return True
        offset *= 2
    return False


def _refuse_foreign_name(name: str) -> None:
    for suffixes, advice in _ADVICE.items():
        if name.endswith(suffixes):
            raise Problem(f"it is {advice}")


def _format_of(head: bytes, suffix: str, has_later_hdf5: bool) -> Format:
    for candidate, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return candidate
    if suffix in PICTURE_SUFFIXES and head.startswith(_WEAK_PICTURE_SIGNATURES):
        return Format.PICTURE
    if head.startswith(_JPEG_SIGNATURE) and head[6:10] in (b"JFIF", b"Exif"):
        return Format.PICTURE
    if has_later_hdf5:
        return Format.HDF5
    if suffix == ".mat" and head[124:128] in _MAT5_HEADER_ENDS:
        return Format.MAT5
    # Raw bytes can all be printable by chance, so a file that is named as raw needs a line end to count as text.
    if text_encoding(head) and (suffix not in RAW_SUFFIXES or b"\n" in head):
        return Format.TABLE
    if suffix == ".mat" and _may_be_mat4(head):
        return Format.MAT4
    return Format.RAW


def _may_be_mat4(head: bytes) -> bool:
    """Version 4 has no signature. It begins with five 32-bit integers, of which the first is a small type code."""
    has_small_type_code = 0 in head[:4]
    return has_small_type_code and any(head[:20])


def _check_suffix(file_format: Format, suffix: str) -> None:
    content = file_format.value
    if suffix in _FORMATS_BY_SUFFIX and file_format not in _FORMATS_BY_SUFFIX[suffix]:
        if file_format is Format.RAW and suffix not in TABLE_SUFFIXES:
            raise Problem(f"it does not begin like a {suffix} file, so it is damaged or wrongly named")
        raise Problem(f"it is named {suffix} but holds {content}; rename it or save it again")
    if file_format is Format.RAW and suffix not in (*RAW_SUFFIXES, ".dat"):
        raise Problem(f"it holds {content}")
    if file_format is Format.TABLE and suffix in RAW_SUFFIXES:
        raise Problem(f"it is named {suffix} but holds {content}; rename it")
