"""The back-projection loop, eight pixels of two images at a time.

The compiler does not vectorise a table look-up well, so the innermost steps are written in LLVM's
portable vector instructions. They stay in this file because numba's cache watches only the file
of the calling kernel.

For one detector, `sum_over_detectors` does what this would:

    fine = upsample(table, PHASES)                                  # _refine
    place = hypot(column - x, row - y) * pixel - origin             # _locate
    image += (g0 + g1 * column + g2 * row) * interp(place, fine)    # _look_up

Each intrinsic has two parts. The outer function tells numba the types, and `emit` runs once, at compile time, to write
the instructions. The two images' tables are interleaved, so one load of four floats holds both neighbours of both.
`tests/core/methods/test_kernels.py` holds the plain twin to check a change against.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

intrinsic: Callable[[Callable[..., Any]], Callable[..., None]] = extending.intrinsic

# Floats in an AVX2 register. On narrower hardware LLVM splits each instruction.
LANES = 8
# One register holds the refined entries of one step, for two images.
PHASES = LANES // 2
# The degree-9 polynomial through ten entries keeps the refinement's error below that of the linear look-up.
TAPS = 10

_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_FLOATS, _INTS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_INT, LANES)
_FAST = ("fast",)
_INDEX = types.intp


class _Vectors:
    """Shorthand for vector instructions. Arrays are addressed as if they were flat."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.builder = builder
        self._arrays = {
            index: context.make_array(kind)(context, builder, arguments[index])
            for index, kind in enumerate(signature.args)
            if isinstance(kind, types.Array)
        }
        self.arguments = [self._arrays[i].data if i in self._arrays else value for i, value in enumerate(arguments)]

    def size(self, argument: int) -> Any:
        return self._arrays[argument].nitems

    def slab(self, argument: int, index: int) -> Any:
        """The address of array[index]."""
        array = self._arrays[argument]
        stride = self.builder.udiv(self.builder.extract_value(array.strides, 0), array.itemsize)
        return self.builder.gep(array.data, [self.times(stride, index)])

    def times(self, index: Any, factor: int) -> Any:
        return self.builder.mul(index, index.type(factor))

    def address(self, array: Any, index: Any, offset: int, kind: Any) -> Any:
        element = self.builder.gep(self.builder.gep(array, [index]), [_INT(offset)])
        return self.builder.bitcast(element, kind.as_pointer())

    def load(self, array: Any, index: Any, offset: int = 0, kind: Any = _FLOATS) -> Any:
        return self.builder.load(self.address(array, index, offset, kind), align=4)

    def store(self, value: Any, array: Any, index: Any, offset: int = 0) -> None:
        self.builder.store(value, self.address(array, index, offset, value.type), align=4)

    def shuffle(self, first: Any, second: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, len(lanes)), lanes))

    def spread(self, value: Any) -> Any:
        vector = self.builder.insert_element(ir.Constant(_FLOATS, ir.Undefined), value, _INT(0))
        return self.shuffle(vector, vector, [0] * LANES)

    def multiply_add(self, first: Any, second: Any, addend: Any) -> Any:
        return self.builder.fadd(self.builder.fmul(first, second, flags=_FAST), addend, flags=_FAST)


@intrinsic
def _refine(typing: Any, fine: Any, at: Any, coarse: Any, index: Any, taps: Any) -> Any:
    """fine[at + (phase, image)] = Σ coarse[index + (tap, image)] · taps[tap, phase, image]"""

    def emit(*call: Any) -> None:
        v = _Vectors(*call)
        fine, at, coarse, index, taps = v.arguments
        total = ir.Constant(_FLOATS, [0.0] * LANES)
        for tap in range(TAPS):
            both = v.load(coarse, index, 2 * tap, ir.VectorType(_FLOAT, 2))
            total = v.multiply_add(v.shuffle(both, both, [0, 1] * PHASES), v.load(taps, _INT(tap * LANES)), total)
        v.store(total, fine, at)

    return types.void(fine, _INDEX, coarse, _INDEX, taps), emit


@intrinsic
def _locate(typing: Any, cells: Any, fractions: Any, across: Any, along: Any, origin: Any) -> Any:
    """(cells + fractions)[row, lane] = √(across[lane] + along[row]) − origin"""

    def emit(*call: Any) -> None:
        v = _Vectors(*call)
        b = v.builder
        cells, fractions, across, along, origin = v.arguments
        root = cgutils.get_or_insert_function(b.module, ir.FunctionType(_FLOATS, [_FLOATS]), "llvm.sqrt.v8f32")
        squares, offset = v.load(across, _INT(0)), v.spread(origin)
        with cgutils.for_range(b, v.size(3)) as loop:
            place = b.fsub(b.call(root, [b.fadd(squares, v.spread(v.load(along, loop.index, 0, _FLOAT)))]), offset)
            cell, at = b.fptosi(place, _INTS), v.times(loop.index, LANES)
            v.store(cell, cells, at)
            v.store(b.fsub(place, b.sitofp(cell, _FLOATS)), fractions, at)

    return types.void(cells, fractions, across, along, types.float32), emit


def _look_up(count: int) -> Callable[..., None]:
    """The look-up for `count` pairs of images, which then load each cell only once."""

    def typed(typing: Any, sums: Any, tables: Any, gains: Any, cells: Any, fractions: Any, start: Any, end: Any) -> Any:
        """sums[pair, row, lane % 2, lane ÷ 2, image] += gain · tables[pair, (cells + fractions)[row, lane], image]

        That order needs the fewest shuffles. The gain is (gains[pair, lane % 2] + row · gains[pair, 2])[lane ÷ 2,
        image]. Rows run from `start` to `end` in `sums`, and from 0 in the others.
        """
        return types.void(sums, tables, gains, cells, fractions, _INDEX, _INDEX), emit

    def emit(*call: Any) -> None:
        v = _Vectors(*call)
        b = v.builder
        *_, gains, cells, fractions, start, end = v.arguments
        sums = [b.gep(v.slab(0, pair), [v.times(start, 2 * LANES)]) for pair in range(count)]
        tables = [b.bitcast(v.slab(1, pair), ir.DoubleType().as_pointer()) for pair in range(count)]
        factors = [[v.load(gains, _INT((3 * pair + part) * LANES)) for part in range(3)] for pair in range(count)]
        counter = cgutils.alloca_once_value(b, ir.Constant(_FLOATS, [0.0] * LANES))
        with cgutils.for_range(b, b.sub(end, start)) as loop:
            at, out, row = v.times(loop.index, LANES), v.times(loop.index, 2 * LANES), b.load(counter)
            b.store(b.fadd(row, ir.Constant(_FLOATS, [1.0] * LANES)), counter)
            both = v.load(fractions, at)
            places = [b.zext(v.load(cells, at, lane, _INT), at.type) for lane in range(LANES)]
            for odd in range(2):
                fraction = v.shuffle(both, both, [lane // 2 * 2 + odd for lane in range(LANES)])
                for pair in range(count):
                    # One load fetches both neighbours for both images.
                    fours = [v.load(tables[pair], place, 0, ir.VectorType(_FLOAT, 4)) for place in places[odd::2]]
                    one, other = (v.shuffle(fours[i], fours[i + 2], list(range(LANES))) for i in (0, 1))
                    # Sort (low₀, low₁, high₀, high₁) of four pixels into all lows and all highs.
                    low = v.shuffle(one, other, [0, 1, 8, 9, 4, 5, 12, 13])
                    high = v.shuffle(one, other, [2, 3, 10, 11, 6, 7, 14, 15])
                    value = v.multiply_add(b.fsub(high, low), fraction, low)
                    slope, first = factors[pair][2], factors[pair][odd]
                    total = v.multiply_add(
                        value, v.multiply_add(slope, row, first), v.load(sums[pair], out, odd * LANES)
                    )
                    v.store(total, sums[pair], out, odd * LANES)

    return intrinsic(typed)


# Three pairs are the paper's six tiles, and as many as fit in the registers.
_look_up_one, _look_up_three = _look_up(1), _look_up(3)


@kernel
def sum_over_detectors(
    tables: Array, taps: Array, gains: Array, positions: Array, spans: Array, rows: int, pixel: float, origin: float
) -> Array:
    """Sums over detectors of (g₀ + g₁·column + g₂·row) × a table read at the pixel's distance.

    `tables[pair, image, detector, radius]` is refined `PHASES` times with `taps`, then read linearly.
    `gains` is [detector, pair, image, 3]. `positions` are in pixels; `pixel` and `origin` are the pixel size
    and the first refined radius, in refined steps.

    The image is walked in upright strips of `LANES` columns, along which the distance changes slowly, so
    that the tables stay in the fastest cache. `spans[strip]` holds the first and the end row. The result is
    [strip, pair, row, column % 2, column ÷ 2, image], with columns counted within the strip.
    Nothing checks bounds: the tables must cover every distance in the spans.
    """
    pairs, radii = tables.shape[0], tables.shape[3]
    steps = radii - TAPS + 1
    sums = np.zeros((len(spans), pairs, rows, 2, LANES // 2, 2), np.float32)
    fine = np.empty((pairs, steps * LANES), np.float32)
    coarse = np.empty((radii, 2), np.float32)
    along, across = np.empty(rows, np.float32), np.empty(LANES, np.float32)
    strip_gains = np.empty((pairs, 3, LANES // 2, 2), np.float32)
    cells, fractions = np.empty((rows, LANES), np.int32), np.empty((rows, LANES), np.float32)
    for detector in range(len(positions)):
        x, y = positions[detector, 0], positions[detector, 1]
        for row in range(rows):
            along[row] = ((row - y) * pixel) ** 2
        for pair in range(pairs):
            for radius in range(radii):
                coarse[radius, 0] = tables[pair, 0, detector, radius]
                coarse[radius, 1] = tables[pair, 1, detector, radius]
            for step in range(steps):
                _refine(fine, (pair * steps + step) * LANES, coarse, 2 * step, taps)
        for strip in range(len(spans)):
            start, end = spans[strip, 0], spans[strip, 1]
            for lane in range(LANES):
                across[lane] = ((strip * LANES + lane - x) * pixel) ** 2
            _locate(cells, fractions, across, along[start:end], np.float32(origin))
            for pair in range(pairs):
                for image in range(2):
                    gain = gains[detector, pair, image]
                    for lane in range(LANES):
                        column = strip * LANES + lane
                        strip_gains[pair, lane % 2, lane // 2, image] = gain[0] + gain[1] * column + gain[2] * start
                        strip_gains[pair, 2, lane // 2, image] = gain[2]
            for pair in range(0, pairs - 2, 3):
                _look_up_three(sums[strip, pair:], fine[pair:], strip_gains[pair:], cells, fractions, start, end)
            for pair in range(pairs - pairs % 3, pairs):
                _look_up_one(sums[strip, pair:], fine[pair:], strip_gains[pair:], cells, fractions, start, end)
    return sums


@kernel
def unpack(image: Array, sums: Array, pair: int, slot: int, flip_rows: bool, flip_columns: bool) -> None:
    """Add one of the images in the result of `sum_over_detectors`."""
    rows, columns = image.shape
    for strip in range(len(sums)):
        for row in range(rows):
            for lane in range(min(LANES, columns - strip * LANES)):
                column = strip * LANES + lane
                value = sums[strip, pair, row, lane & 1, lane >> 1, slot]
                image[rows - 1 - row if flip_rows else row, columns - 1 - column if flip_columns else column] += value
