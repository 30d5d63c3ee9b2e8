"""Binary files with no header: read by a given layout, or guess one from the content."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Captions, Entry, dtype_refusal, mapped_part, native, shape_text

# In order of preference, which settles ties.
RAW_DTYPES = ("<f4", "<f8", "<i2", "<u2", "<i4", "<u4", "u1", "i1", ">f4", ">f8", ">i2", ">u2", ">i4", ">u4")

_BYTES_FOR_DTYPE = 2**18
_VALUES_FOR_SHAPE = 2**20
_SHORTEST_ROW = 8
_FEWEST_ROWS = 4
_MOST_PADDING = 2**20
# Fewer equal bytes at the end are more likely a few quiet samples.
_LEAST_PADDING = 16
_LONGEST_PADDED_ROW = 8200


@dataclass(frozen=True)
class RawLayout:
    """A NumPy type such as ``"<u2"``, a shape with the last axis fastest, and the bytes to skip first and last.

    Padding at the end, which is one byte repeated, need not be given.
    """

    dtype: str
    shape: tuple[int, ...]
    offset: int = 0
    trailer: int = 0


def raw_entry(path: PathLike, layout: RawLayout) -> Entry:
    size = file_size(path)
    try:
        dtype = np.dtype(layout.dtype)
    except (TypeError, ValueError, SyntaxError):
        raise Problem(f"{layout.dtype!r} is not a type of number") from None
    if refusal := dtype_refusal(dtype):
        raise Problem(f"the type {layout.dtype!r} {refusal}")
    if min(layout.offset, layout.trailer) < 0 or min(layout.shape, default=0) < 1:
        raise Problem("the layout needs lengths of 1 or more and an offset of 0 or more")
    count = math.prod(layout.shape)
    needed = layout.offset + count * dtype.itemsize
    left = size - needed
    if left < 0 or (left != layout.trailer and left > _padding(path, size)):
        after = f" after {layout.offset:,} bytes" if layout.offset else ""
        cause = "it is cut off or the layout is wrong" if size < needed else "the layout is wrong"
        raise Problem(
            f"it has {size:,} bytes, but {shape_text(layout.shape)} values of type {dtype.name}{after} "
            f"take {needed:,}, so {cause}"
        )
    shape = tuple(layout.shape)
    return Entry(
        "",
        shape,
        lambda: np.fromfile(path, dtype, count, offset=layout.offset).reshape(shape),
        captions=Captions(notes=(f"The last {left:,} bytes hold no values and were left out.",) * bool(left)),
        fetch_part=partial(mapped_part, path, layout.offset, dtype, shape),
    )


def _padding(path: PathLike, size: int) -> int:
    """How often the last byte is repeated at the end of the file."""
    end = np.fromfile(path, np.uint8, offset=max(0, size - _MOST_PADDING))[::-1]
    return int(np.append(end != end[0], True).argmax())


def guess_layout(path: PathLike) -> RawLayout:
    size = file_size(path)
    fitting = [dtype for dtype in RAW_DTYPES if size % np.dtype(dtype).itemsize == 0]
    sample = _middle(path, size, _BYTES_FOR_DTYPE)
    dtype = min(fitting, key=lambda candidate: _bits_per_byte(native(sample.view(candidate))))
    itemsize = np.dtype(dtype).itemsize
    count = size // itemsize
    spare = padding // itemsize if _LEAST_PADDING <= (padding := _padding(path, size)) < size // 2 else 0
    row_length = _row_length(_middle(path, size, _VALUES_FOR_SHAPE * itemsize).view(dtype), count, spare)
    if count % row_length:
        return RawLayout(dtype, (math.ceil((count - spare) / row_length), row_length))
    if row_length == count > 4:  # A prime number of values cannot fill rows, so there must be a header.
        return RawLayout(dtype, (2, count // 2), itemsize)
    return RawLayout(dtype, (count // row_length, row_length))


def _middle(path: PathLike, size: int, count: int) -> Array:
    """Bytes from the middle of the file, since recordings often begin with silence."""
    return np.fromfile(path, np.uint8, min(count, size), offset=max(0, size - count) // 16 * 8)


def _bits_per_byte(values: Array) -> float:
    """What it would cost to store the steps between neighbours: least when the type is right."""
    is_float = values.dtype.kind == "f"
    if len(values) < 2 or (is_float and not _are_plausible(values)):
        return math.inf
    # The bit patterns of floats are ordered like the floats, which makes all types comparable.
    patterns = values.view(f"i{values.itemsize}") if is_float else values
    used_bits = int(np.bitwise_or.reduce(patterns))
    steps = np.abs(np.diff(patterns.astype(float))) / max(1, used_bits & -used_bits)
    bits = float(np.log2(1 + 5 * steps).mean()) / values.itemsize
    # Integers seldom pass for plausible floats, so that counts in the floats' favour.
    return 0.8 * bits if is_float else bits


def _are_plausible(floats: Array) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(floats[np.isfinite(floats) & (floats != 0)])
    if len(sizes) == 0 or np.isfinite(floats).mean() < 0.99:
        return False
    return bool(sizes.max() < 1e15 and np.quantile(sizes, 0.9) > 1e-15)


def _row_length(values: Array, count: int, spare: int) -> int:
    """The length at which the values repeat best, as neighbouring traces look alike.

    Whole rows of it must make up `count`, but for `spare` values at the end that may be padding.
    """
    small = [divisor for divisor in range(1, math.isqrt(count) + 1) if count % divisor == 0]
    padded = (
        [length for length in range(1, min(count, _LONGEST_PADDED_ROW)) if count % length <= spare] if spare else []
    )
    divisors = sorted({*small, *(count // divisor for divisor in small), *padded})
    lengths = [length for length in divisors if _SHORTEST_ROW <= length <= len(values) // _FEWEST_ROWS]
    if not lengths:
        return count // small[-1]
    with np.errstate(invalid="ignore"):
        steps = np.diff(np.clip(np.nan_to_num(values.astype(float)), -1e30, 1e30))
    # The steps match where pulses line up; their sizes still match where pulses are merely close.
    likeness = _autocorrelation(steps) + _autocorrelation(np.abs(steps))
    scores = {}
    for length in lengths:
        around = likeness[length // 2 : 3 * length // 2 + 1]
        scores[length] = likeness[length] - np.median(around)
    best = max(scores, key=scores.__getitem__)
    # Every multiple of the true length scores too, and can win where odd and even channels differ.
    good = (length for length in lengths if best % length == 0 and scores[length] >= 0.7 * scores[best])
    found = next(good, best)
    # Where the traces merely end in silence, a length that fills the file is as good as one beside it.
    filling = [length for length in lengths if count % length == 0 and abs(length - found) <= 2]
    return next((length for length in filling if scores[length] >= 0.8 * scores[found]), found)


def _autocorrelation(values: Array) -> Array:
    padded = 1 << (2 * len(values) - 1).bit_length()
    spectrum = np.fft.rfft(values - values.mean(), padded)
    sums = np.fft.irfft(np.abs(spectrum) ** 2, padded)[: len(values)]
    return sums / sums[0] if sums[0] > 0 else sums
