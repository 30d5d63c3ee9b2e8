"""The back-projection loop, eight pixels of two images at a time.

The compiler does not vectorise a table look-up well, so the innermost steps are written in LLVM's
portable vector instructions. They stay in this file because numba's cache watches only the file
of the calling kernel.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from .._checks import Array
from .jit import kernel

intrinsic: Callable[[Callable[..., Any]], Callable[..., None]] = extending.intrinsic

LANES = 8
PHASES = LANES // 2
TAPS = 10

_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_FLOATS, _INTS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_INT, LANES)
_FAST = ("fast",)
_INDEX = types.intp


class _Vectors:
    """Shorthand for vector instructions. Arrays are addressed as if they were flat."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.builder = builder
        self.arguments = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]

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
def _locate(typing: Any, cells: Any, fractions: Any, squares: Any, column: Any, row_square: Any, origin: Any) -> Any:
    """(cells + fractions)[column + lane] = √(squares[column + lane] + row_square) − origin"""

    def emit(*call: Any) -> None:
        v = _Vectors(*call)
        b = v.builder
        cells, fractions, squares, column, row_square, origin = v.arguments
        root = cgutils.get_or_insert_function(b.module, ir.FunctionType(_FLOATS, [_FLOATS]), "llvm.sqrt.v8f32")
        place = b.fsub(b.call(root, [b.fadd(v.load(squares, column), v.spread(row_square))]), v.spread(origin))
        cell = b.fptosi(place, _INTS)
        v.store(cell, cells, column)
        v.store(b.fsub(place, b.sitofp(cell, _FLOATS)), fractions, column)

    return types.void(cells, fractions, squares, _INDEX, types.float32, types.float32), emit


@intrinsic
def _look_up(
    typing: Any, sums: Any, at: Any, table: Any, cells: Any, fractions: Any, column: Any,
    gains: Any, gain_at: Any, first_gain: Any, second_gain: Any,
) -> Any:  # fmt: skip
    """sums[at + (image, lane)] += gain · table[(cells + fractions)[column + lane], image], read linearly"""

    def emit(*call: Any) -> None:
        v = _Vectors(*call)
        b = v.builder
        sums, at, table, cells, fractions, column, gains, gain_at, *row_gains = v.arguments
        # One load fetches both neighbours for both images; a 4×4 transposition sorts them into lanes.
        pairs = b.bitcast(table, ir.DoubleType().as_pointer())
        fours = [
            v.load(pairs, b.zext(v.load(cells, column, lane, _INT), at.type), 0, ir.VectorType(_FLOAT, 4))
            for lane in range(LANES)
        ]
        rows = [v.shuffle(fours[lane], fours[lane + 4], list(range(LANES))) for lane in range(4)]
        below = [v.shuffle(rows[i], rows[i + 1], [0, 8, 1, 9, 4, 12, 5, 13]) for i in (0, 2)]
        above = [v.shuffle(rows[i], rows[i + 1], [2, 10, 3, 11, 6, 14, 7, 15]) for i in (0, 2)]
        fraction = v.load(fractions, column)
        for image, lanes in enumerate(([0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15])):
            low, high = v.shuffle(below[0], below[1], lanes), v.shuffle(above[0], above[1], lanes)
            value = v.multiply_add(b.fsub(high, low), fraction, low)
            gain = b.fadd(v.load(gains, gain_at, image * LANES), v.spread(row_gains[image]))
            v.store(v.multiply_add(value, gain, v.load(sums, at, image * LANES)), sums, at, image * LANES)

    arguments = (sums, _INDEX, table, cells, fractions, _INDEX, gains, _INDEX, types.float32, types.float32)
    return types.void(*arguments), emit


@kernel
def backproject(
    tables: Array, taps: Array, gains: Array, positions: Array, spans: Array, width: int,
    pixel: float, origin: float,
) -> Array:  # fmt: skip
    """Two sums over detectors of (g₀ + g₁·column + g₂·row) × a table read at the pixel's distance.

    `tables[detector, radius, image]` is refined `PHASES` times with `taps`, then read linearly.
    `gains` is [detector, image, 3]. `positions` are in pixels; `pixel` and `origin` are the pixel size
    and the first refined radius, in refined steps. `spans[row]` holds the first and the end column,
    which like `width` are multiples of `LANES`. The result is [row, column ÷ LANES, image, lane].
    Nothing checks bounds: the tables must cover every distance within the spans.
    """
    rows, radii = len(spans), tables.shape[1]
    steps = radii - TAPS + 1
    sums = np.zeros((rows, width // LANES, 2, LANES), np.float32)
    fine = np.empty(steps * LANES, np.float32)
    squares = np.empty(width, np.float32)
    column_gains = np.empty((width // LANES, 2, LANES), np.float32)
    cells = np.empty(width, np.int32)
    fractions = np.empty(width, np.float32)
    for detector in range(len(positions)):
        x, y, gain = positions[detector, 0], positions[detector, 1], gains[detector]
        for step in range(steps):
            _refine(fine, step * LANES, tables, 2 * (detector * radii + step), taps)
        for column in range(width):
            squares[column] = ((column - x) * pixel) ** 2
            for image in range(2):
                column_gains[column // LANES, image, column % LANES] = gain[image, 0] + gain[image, 1] * column
        for row in range(rows):
            row_square = np.float32(((row - y) * pixel) ** 2)
            first_gain, second_gain = np.float32(gain[0, 2] * row), np.float32(gain[1, 2] * row)
            start, end = spans[row, 0], spans[row, 1]
            for column in range(start, end, LANES):
                _locate(cells, fractions, squares, column, row_square, np.float32(origin))
            for column in range(start, end, LANES):
                _look_up(
                    sums, 2 * (row * width + column), fine, cells, fractions, column,
                    column_gains, 2 * column, first_gain, second_gain,
                )  # fmt: skip
    return sums
