"""Guess the number type and the shape of a binary file that has no header."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, file_size
from neumann_gui.files.entries import native

from ._raw import RawLayout, padding_bytes

# In order of preference, which settles ties.
RAW_DTYPES = ("<f4", "<f8", "<i2", "<u2", "<i4", "<u4", "u1", "i1", ">f4", ">f8", ">i2", ">u2", ">i4", ">u4")
_LARGEST_ITEMSIZE = 8

# How much of the file each guess looks at.
_BYTES_FOR_DTYPE = 2**18
_VALUES_FOR_SHAPE = 2**20

# Integers seldom pass for plausible floats, so floats that are plausible have their cost cut to this share.
_FLOAT_DISCOUNT = 0.8
# Measured floats are nearly all finite, and their magnitudes lie between this and its inverse.
_LARGEST_PLAUSIBLE_FLOAT = 1e15
_LEAST_FINITE_SHARE = 0.99

_SHORTEST_ROW = 8
_FEWEST_ROWS = 4
# Fewer equal bytes at the end are more likely a few quiet samples.
_LEAST_PADDING_BYTES = 16
# Before padding any length may fit, and each costs a score. Digitisers record up to 8192 samples and a few labels.
_LONGEST_PADDED_ROW = 8200
# The share of the best score that a divisor of the best row length needs to be taken instead.
_DIVISOR_SHARE = 0.7
# The same for a length that is at most `_NEAR` values away, and whose rows fill the file exactly.
_FILLING_SHARE = 0.8
_NEAR = 2


def guess_layout(path: PathLike) -> RawLayout:
    """Return the type and 2D shape under which the file looks most like a set of traces."""
    size = file_size(path)
    padding = padding_bytes(path, size)
    if not _LEAST_PADDING_BYTES <= padding < size // 2:
        padding = 0
    dtype = _guess_dtype(path, size, padding)
    itemsize = np.dtype(dtype).itemsize
    count = size // itemsize
    # The last value may end in bytes that equal the padding's, so the values before it are rounded up.
    padding_values = count - math.ceil((size - padding) / itemsize)
    sample = _as_values(_middle_bytes(path, size, _VALUES_FOR_SHAPE * itemsize), dtype)
    row_length = _guess_row_length(sample, count, padding_values)
    if count % row_length != 0:  # The padding begins in the last row, or right after it.
        rows = math.ceil((count - padding_values) / row_length)
        return RawLayout(dtype, (rows, row_length))
    is_prime = row_length == count and count > 4
    if is_prime:  # No rows fill the file, so it has a header. The shortest one gives the user a layout to correct.
        return RawLayout(dtype, (2, count // 2), offset=itemsize)
    return RawLayout(dtype, (count // row_length, row_length))


def _middle_bytes(path: PathLike, size: int, most_bytes: int) -> Array:
    """Return bytes from the middle of the file, since recordings often begin with silence."""
    offset = max(0, size - most_bytes) // 2
    offset -= offset % _LARGEST_ITEMSIZE  # A value of any type begins there.
    return np.fromfile(path, np.uint8, min(most_bytes, size), offset=offset)


def _as_values(sample: Array, dtype: str) -> Array:
    """Return the whole values of that type which the bytes hold."""
    spare_bytes = len(sample) % np.dtype(dtype).itemsize
    return sample[: len(sample) - spare_bytes].view(dtype)


def _guess_dtype(path: PathLike, size: int, padding: int) -> str:
    """Return the likeliest of the types whose values fill the file, but for up to `padding` bytes at the end."""
    sample = _middle_bytes(path, size, _BYTES_FOR_DTYPE)
    fitting = [dtype for dtype in RAW_DTYPES if size % np.dtype(dtype).itemsize <= padding]
    return min(fitting, key=lambda dtype: _bits_per_byte(native(_as_values(sample, dtype))))


def _bits_per_byte(values: Array) -> float:
    """Estimate what it would cost to store the steps between neighbours. That is least when the type is right."""
    is_float = values.dtype.kind == "f"
    if len(values) < 2 or (is_float and not _are_plausible(values)):
        return math.inf
    # Floats that are close have bit patterns that are close, so all types can be compared as integers.
    patterns = values.view(f"i{values.itemsize}") if is_float else values
    # Low bits that no value uses, as with a 12-bit digitiser, cost nothing.
    used_bits = int(np.bitwise_or.reduce(patterns))
    lowest_used_bit = max(1, used_bits & -used_bits)  # A number and its negative share their lowest bit alone.
    steps = np.abs(np.diff(patterns.astype(float))) / lowest_used_bit
    # The factor adds log2(5) = 2.3 bits to each step that is not zero, for its sign and its length.
    bits_per_value = float(np.log2(1 + 5 * steps).mean())
    cost = bits_per_value / values.itemsize
    return _FLOAT_DISCOUNT * cost if is_float else cost


def _are_plausible(floats: Array) -> bool:
    """Whether the floats have magnitudes that a measurement could have."""
    with np.errstate(invalid="ignore"):
        magnitudes = np.abs(floats[np.isfinite(floats) & (floats != 0)])
    if len(magnitudes) == 0 or np.isfinite(floats).mean() < _LEAST_FINITE_SHARE:
        return False
    if magnitudes.max() >= _LARGEST_PLAUSIBLE_FLOAT:
        return False
    # A pulse's tails may be as small as they like, so only the larger values are judged.
    return bool(np.quantile(magnitudes, 0.9) > 1 / _LARGEST_PLAUSIBLE_FLOAT)


def _guess_row_length(sample: Array, count: int, padding_values: int) -> int:
    """Return the length at which the sample repeats best, as neighbouring traces look alike.

    Whole rows must make up the file's `count` values, but for up to `padding_values` at the end.
    """
    small_divisors = [divisor for divisor in range(1, math.isqrt(count) + 1) if count % divisor == 0]
    fitting = {*small_divisors, *(count // divisor for divisor in small_divisors)}
    if padding_values > 0:
        short_lengths = range(1, min(count, _LONGEST_PADDED_ROW))
        fitting.update(length for length in short_lengths if count % length <= padding_values)
    lengths = sorted(length for length in fitting if _SHORTEST_ROW <= length <= len(sample) // _FEWEST_ROWS)
    if not lengths:  # Nothing can be judged, so the shape is as near to a square as possible.
        return count // small_divisors[-1]

    scores = _repetition_scores(sample, lengths)
    best = max(lengths, key=lambda length: scores[length])
    # Every multiple of the true length scores too, and can win where odd and even channels differ.
    for length in lengths:
        if best % length == 0 and scores[length] >= _DIVISOR_SHARE * scores[best]:
            best = length
            break
    # Where the traces merely end in silence, a length that fills the file is as good as one beside it.
    for length in lengths:
        fills_file = count % length == 0
        if fills_file and abs(length - best) <= _NEAR and scores[length] >= _FILLING_SHARE * scores[best]:
            return length
    return best


def _repetition_scores(sample: Array, lengths: list[int]) -> dict[int, float]:
    """Return for each length how much more the sample resembles itself at that lag than at the lags around it."""
    with np.errstate(invalid="ignore"):
        bounded = np.clip(np.nan_to_num(sample.astype(float)), -1e30, 1e30)  # So that no square overflows.
        steps = np.diff(bounded)
    # The steps match where pulses line up; their sizes still match where pulses are merely close.
    likeness = _autocorrelation(steps) + _autocorrelation(np.abs(steps))
    scores = {}
    for length in lengths:
        around = likeness[length // 2 : 3 * length // 2 + 1]
        scores[length] = likeness[length] - np.median(around)
    return scores


def _autocorrelation(values: Array) -> Array:
    """Return the autocorrelation at each lag from 0 on, scaled to 1 at lag 0."""
    # A power of two that is long enough for no lag to wrap around.
    fft_length = 2 ** (2 * len(values) - 1).bit_length()
    spectrum = np.fft.rfft(values - values.mean(), fft_length)
    sums = np.fft.irfft(np.abs(spectrum) ** 2, fft_length)[: len(values)]
    return sums / sums[0] if sums[0] > 0 else sums
