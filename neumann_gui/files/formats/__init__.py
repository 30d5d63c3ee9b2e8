"""One reader for each container, and one way into them all."""

from ._choosing import choose, known_traces, listed, unreadable
from ._detection import ARRAY_SUFFIXES, PICTURE_SUFFIXES, Format, detect_format
from ._hdf5 import IPASC_DEVICE, IPASC_TRACES, child, dataset_entry, is_dataset, is_group, open_hdf5, stores_elsewhere
from ._members import is_member
from ._npy import write_zipped, zipped_entries
from ._opening import guess_raw_layout, is_raw, is_table, list_arrays, open_entries, read_array
from ._raw import RawLayout
from ._raw_guessing import RAW_DTYPES
from ._tiff import PAGE_NAME_TAG, calibrated, open_tiff, page_names

__all__ = [
    "ARRAY_SUFFIXES",
    "IPASC_DEVICE",
    "IPASC_TRACES",
    "PAGE_NAME_TAG",
    "PICTURE_SUFFIXES",
    "RAW_DTYPES",
    "Format",
    "RawLayout",
    "calibrated",
    "child",
    "choose",
    "dataset_entry",
    "detect_format",
    "guess_raw_layout",
    "is_dataset",
    "is_group",
    "is_member",
    "is_raw",
    "is_table",
    "known_traces",
    "list_arrays",
    "listed",
    "open_entries",
    "open_hdf5",
    "open_tiff",
    "page_names",
    "read_array",
    "stores_elsewhere",
    "unreadable",
    "write_zipped",
    "zipped_entries",
]
