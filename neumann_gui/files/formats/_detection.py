"""Tell a file's format from its first bytes, and hold that against its name."""

from enum import Enum
from pathlib import Path
from typing import BinaryIO

from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.formats.tables import HEAD_BYTES, text_encoding


class Format(Enum):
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
# Raw values or a table's title can begin like this by chance, so these count only in a picture's name.
_WEAK_PICTURE_SIGNATURES = (b"\xff\xd8\xff", b"BM", b"RIFF", b"Pf", *(b"P%d" % kind for kind in range(1, 7)))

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

_EXPECTED = {
    ".npy": (Format.NPY,),
    ".npz": (Format.NPZ,),
    ".mat": (Format.MAT4, Format.MAT5, Format.MAT73, Format.HDF5),
    **dict.fromkeys(HDF5_SUFFIXES, (Format.HDF5, Format.MAT73)),
    **dict.fromkeys(TABLE_SUFFIXES, (Format.TABLE,)),
    **dict.fromkeys(PICTURE_SUFFIXES, (Format.PICTURE, Format.TIFF)),
}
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
    size = file_size(path)
    with open(path, "rb") as stream:
        head = stream.read(HEAD_BYTES)
        is_hdf5 = any(_has_hdf5_at(stream, 2**power) for power in range(9, size.bit_length()))
    suffix = Path(path).suffix.lower()
    for suffixes, advice in _ADVICE.items():
        if Path(path).name.lower().endswith(suffixes) and not is_hdf5 and not head.startswith(_SIGNATURES[Format.NPY]):
            raise Problem(f"it is {advice}")
    found = _format_of(head, suffix, is_hdf5)
    if suffix in _EXPECTED and found not in _EXPECTED[suffix]:
        if found is Format.RAW and suffix not in TABLE_SUFFIXES:
            raise Problem(f"it does not begin like a {suffix} file, so it is damaged or wrongly named")
        raise Problem(f"it is named {suffix} but holds {found.value}; rename it or save it again")
    if found is Format.RAW and suffix not in (*RAW_SUFFIXES, ".dat"):
        raise Problem(f"it holds {found.value}")
    if found is Format.TABLE and suffix in RAW_SUFFIXES:
        raise Problem(f"it is named {suffix} but holds {found.value}; rename it")
    return found


def _has_hdf5_at(stream: BinaryIO, offset: int) -> bool:
    """HDF5 may follow a block of the user's own, whose length is a power of two."""
    stream.seek(offset)
    return stream.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE


def _format_of(head: bytes, suffix: str, is_hdf5: bool) -> Format:
    for candidate, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return candidate
    if suffix in PICTURE_SUFFIXES and head.startswith(_WEAK_PICTURE_SIGNATURES):
        return Format.PICTURE
    if head.startswith(b"\xff\xd8\xff") and head[6:10] in (b"JFIF", b"Exif"):
        return Format.PICTURE
    if is_hdf5:
        return Format.HDF5
    if suffix == ".mat" and head[124:128] in (b"\0\1IM", b"\1\0MI"):
        return Format.MAT5
    if text_encoding(head) and (suffix not in RAW_SUFFIXES or b"\n" in head):
        return Format.TABLE
    # Version 4 has no signature; it begins with a small type code.
    if suffix == ".mat" and 0 in head[:4] and any(head[:20]):
        return Format.MAT4
    return Format.RAW
