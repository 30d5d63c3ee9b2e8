"""The loops of the recurrence next = 2·now + gain·Δnow − before, sixteen points at a time.

The compiler does not keep a wide stencil in registers, so the innermost steps are written in LLVM's portable vector
instructions. They and their constants stay in this file because numba's cache watches only the file of the calling
kernel. Each intrinsic has two parts: the outer function tells numba the types, and `emit` writes the instructions at
compile time. `tests/core/waves/medium/test_kernels.py` holds the plain twins.

A step takes about 0.1 ms, which is too short to hand out through the thread pool. So each thread of the pool calls
`advance` once for many steps, and the threads share those out among themselves, one band of rows at a time.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

# Floats in an AVX-512 register. On narrower hardware LLVM splits each instruction.
LANES = 16
# The grid is stepped in square cells of this side.
CELL = LANES
# How far the stencil reaches. It may not exceed a cell.
RADIUS = 16
# A point is read from this many rows and columns round it.
TAPS = 2 * LANES
# The rows that a thread takes at a time. The stencil and the points' taps reach no further than the next band.
BAND = 2 * CELL

# Rows that are stepped together, so that they share their loads.
_ROWS_AT_ONCE = 4
# Fields have a peak of about 1. Values below this become 0, since arithmetic on denormal numbers is slow.
_TINY = 1e-18
# A thread looks this often for a band that is ready, for about 0.1 ms, before it gives up its core.
_PATIENCE = 40_000
# Counters lie this many entries apart, so that each has a cache line to itself.
_COUNTER_STRIDE = 8

_FLOAT = ir.FloatType()
_INT = ir.IntType(32)
_FLOATS = ir.VectorType(_FLOAT, LANES)
_INDEX = types.intp
# Products may be fused with sums, but sums keep their order.
_FUSED = ("contract",)


class Medium(NamedTuple):
    """The coefficients of the recurrence, and where each term is computed. The outermost cells never are."""

    # [row, column]
    gains: Array
    # The second derivative's weights at the distances 0 to `RADIUS`.
    stencil: Array
    # [cell row, cell column]. Before its first term and after its last, a cell holds zeros.
    first_terms: Array
    last_terms: Array


class Points(NamedTuple):
    """Points between the nodes, in the order of their rows. Each has two channels: the value, and a slope."""

    # The first of the `TAPS` rows and columns of each point.
    rows: Array
    columns: Array
    # [point, 4, tap]: the weights of the value along x and along y, and then those of the slope along x and along y.
    taps: Array


class Steps(NamedTuple):
    """Consecutive steps. The first starts from the term `start`, and each adds `direction`, +1 or −1, to that."""

    start: int
    direction: int
    # [step, point, channel]. Upward, a step reads the term that it starts from. Downward, it adds these to its result.
    at_points: Array
    # [step, row, column]: a copy of the term that each step starts from, in a window with this first row and column.
    snapshots: Array
    window_row: int
    window_column: int


class _Vectors:
    """Shorthand for vector instructions. Arrays become the address of their first entry, and count as flat."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.builder = builder
        self.arguments = []
        for numba_type, value in zip(signature.args, arguments, strict=True):
            if isinstance(numba_type, types.Array):
                self.arguments.append(context.make_array(numba_type)(context, builder, value).data)
            else:
                self.arguments.append(value)

    def moved(self, address: Any, count: Any, times: int = 1) -> Any:
        """The address `count` · `times` entries further on."""
        if isinstance(count, int):
            count = _INT(count)
        return self.builder.gep(address, [self.builder.mul(count, count.type(times))])

    def load(self, address: Any, offset: int = 0) -> Any:
        return self.builder.load(self.builder.bitcast(self.moved(address, offset), _FLOATS.as_pointer()), align=4)

    def store(self, vector: Any, address: Any, offset: int = 0) -> None:
        self.builder.store(vector, self.builder.bitcast(self.moved(address, offset), _FLOATS.as_pointer()), align=4)

    def broadcast(self, address: Any, offset: int | Any = 0) -> Any:
        """A vector with one entry in every lane."""
        value = self.builder.load(self.moved(address, offset))
        vector = self.builder.insert_element(ir.Constant(_FLOATS, ir.Undefined), value, _INT(0))
        return self._shuffle(vector, vector, [0] * LANES)

    def shifted(self, first: Any, second: Any, shift: int) -> Any:
        """The vector that starts `shift` lanes into `first`, and goes on in `second`."""
        return self._shuffle(first, second, list(range(shift, shift + LANES)))

    def add(self, first: Any, second: Any) -> Any:
        return self.builder.fadd(first, second, flags=_FUSED)

    def multiply(self, first: Any, second: Any) -> Any:
        return self.builder.fmul(first, second, flags=_FUSED)

    def multiply_add(self, first: Any, second: Any, addend: Any) -> Any:
        return self.add(self.multiply(first, second), addend)

    def without_tiny(self, vector: Any) -> Any:
        function_type = ir.FunctionType(_FLOATS, [_FLOATS])
        magnitude = cgutils.get_or_insert_function(self.builder.module, function_type, f"llvm.fabs.v{LANES}f32")
        is_tiny = self.builder.fcmp_ordered("<", self.builder.call(magnitude, [vector]), _constant(_TINY))
        return self.builder.select(is_tiny, _constant(0.0), vector)

    def total(self, vector: Any) -> Any:
        """The sum of all lanes."""
        shift = LANES // 2
        while shift > 0:
            vector = self.add(vector, self.shifted(vector, vector, shift))
            shift //= 2
        return self.builder.extract_element(vector, _INT(0))

    def _shuffle(self, first: Any, second: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, LANES), lanes))


def _constant(value: float) -> Any:
    return ir.Constant(_FLOATS, [value] * LANES)


@intrinsic
def _step_block(typing: Any, other: Any, now: Any, gains: Any, stencil: Any, index: Any, width: Any) -> Any:
    """other = 2·now + gains·Δnow − other, on `_ROWS_AT_ONCE` rows of `LANES` points from the flat `index` on."""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        other, now, gains, stencil, index, width = vectors.arguments
        rows = range(_ROWS_AT_ONCE)

        def row_of(field: Any, row: int) -> Any:
            return vectors.moved(vectors.moved(field, index), width, row)

        column = {row: vectors.load(row_of(now, row)) for row in rows}
        right = [vectors.load(row_of(now, row), LANES) for row in rows]
        # Both axes have a weight in the middle.
        middle_weight = vectors.multiply(vectors.broadcast(stencil), _constant(2.0))
        laplacians = [vectors.multiply(middle_weight, column[row]) for row in rows]
        for distance in range(1, RADIUS + 1):
            weight = vectors.broadcast(stencil, distance)
            for new_row in (-distance, rows[-1] + distance):
                column[new_row] = vectors.load(row_of(now, new_row))
            for row in rows:
                # One side is loaded and the other shuffled, since either alone would be the bottleneck.
                to_the_left = vectors.load(row_of(now, row), -distance)
                to_the_right = vectors.shifted(column[row], right[row], distance)
                along_x = vectors.add(to_the_left, to_the_right)
                along_y = vectors.add(column[row - distance], column[row + distance])
                laplacians[row] = vectors.multiply_add(weight, along_y, laplacians[row])
                laplacians[row] = vectors.multiply_add(weight, along_x, laplacians[row])
        for row in rows:
            before = vectors.load(row_of(other, row))
            coasting = vectors.builder.fsub(vectors.add(column[row], column[row]), before, flags=_FUSED)
            result = vectors.multiply_add(vectors.load(row_of(gains, row)), laplacians[row], coasting)
            vectors.store(vectors.without_tiny(result), row_of(other, row))

    return types.void(other, now, gains, stencil, _INDEX, _INDEX), emit


@intrinsic
def _read_point(typing: Any, out: Any, field: Any, index: Any, width: Any, taps: Any, point: Any) -> Any:
    """out[point] = the value and the slope at a point whose taps start at the flat `index` of the field."""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        out, field, index, width, taps, point = vectors.arguments
        value_x, value_y, slope_x, slope_y = (
            vectors.moved(vectors.moved(taps, point, 4 * TAPS), kind * TAPS) for kind in range(4)
        )
        offsets = range(0, TAPS, LANES)
        values = dict.fromkeys(offsets, _constant(0.0))
        slopes = dict.fromkeys(offsets, _constant(0.0))
        row = vectors.moved(field, index)
        for tap in range(TAPS):
            value_weight = vectors.broadcast(value_y, tap)
            slope_weight = vectors.broadcast(slope_y, tap)
            for offset in offsets:
                nodes = vectors.load(row, offset)
                values[offset] = vectors.multiply_add(value_weight, nodes, values[offset])
                slopes[offset] = vectors.multiply_add(slope_weight, nodes, slopes[offset])
            row = vectors.moved(row, width)
        value = slope = _constant(0.0)
        for offset in offsets:
            value = vectors.multiply_add(vectors.load(value_x, offset), values[offset], value)
            slope = vectors.multiply_add(vectors.load(slope_x, offset), values[offset], slope)
            slope = vectors.multiply_add(vectors.load(value_x, offset), slopes[offset], slope)
        channels = vectors.moved(out, point, 2)
        vectors.builder.store(vectors.total(value), channels)
        vectors.builder.store(vectors.total(slope), vectors.moved(channels, 1))

    return types.void(out, field, _INDEX, _INDEX, taps, _INDEX), emit


@intrinsic
def _spread_point(
    typing: Any,
    field: Any,
    gains: Any,
    index: Any,
    width: Any,
    strengths: Any,
    taps: Any,
    point: Any,
    first: Any,
    end: Any,
) -> Any:
    """field += gains · the transpose of `_read_point`, for the rows of the taps from `first` to `end`."""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        builder = vectors.builder
        field, gains, index, width, strengths, taps, point, first, end = vectors.arguments
        value_x, value_y, slope_x, slope_y = (
            vectors.moved(vectors.moved(taps, point, 4 * TAPS), kind * TAPS) for kind in range(4)
        )
        monopole = vectors.broadcast(vectors.moved(strengths, point, 2))
        dipole = vectors.broadcast(vectors.moved(strengths, point, 2), 1)
        offsets = range(0, TAPS, LANES)
        values, slopes = {}, {}
        for offset in offsets:
            of_monopole = vectors.multiply(monopole, vectors.load(value_x, offset))
            values[offset] = vectors.multiply_add(dipole, vectors.load(slope_x, offset), of_monopole)
            slopes[offset] = vectors.multiply(dipole, vectors.load(value_x, offset))
        with cgutils.for_range(builder, end, start=first) as tap:
            row_index = builder.add(index, builder.mul(tap.index, width))
            row = vectors.moved(field, row_index)
            value_weight = vectors.broadcast(value_y, tap.index)
            slope_weight = vectors.broadcast(slope_y, tap.index)
            for offset in offsets:
                of_values = vectors.multiply(value_weight, values[offset])
                sources = vectors.multiply_add(slope_weight, slopes[offset], of_values)
                gain = vectors.load(vectors.moved(gains, row_index), offset)
                vectors.store(vectors.multiply_add(gain, sources, vectors.load(row, offset)), row, offset)

    return types.void(field, gains, _INDEX, _INDEX, strengths, taps, _INDEX, _INDEX, _INDEX), emit


@intrinsic
def _count(typing: Any, counters: Any, counter: Any) -> Any:
    """The value of a counter that other threads may raise. What they wrote before that is visible from here on."""

    def emit(*call: Any) -> Any:
        vectors = _Vectors(*call)
        counters, counter = vectors.arguments
        return vectors.builder.load_atomic(vectors.moved(counters, counter, _COUNTER_STRIDE), "seq_cst", 8)

    return types.int64(counters, _INDEX), emit


@intrinsic
def _count_on(typing: Any, counters: Any, counter: Any, expected: Any) -> Any:
    """Raise a counter by 1 if it has the `expected` value, and say whether it had."""

    def emit(*call: Any) -> Any:
        vectors = _Vectors(*call)
        builder = vectors.builder
        counters, counter, expected = vectors.arguments
        address = vectors.moved(counters, counter, _COUNTER_STRIDE)
        outcome = builder.cmpxchg(address, expected, builder.add(expected, expected.type(1)), "seq_cst", "seq_cst")
        return builder.extract_value(outcome, 1)

    return types.boolean(counters, _INDEX, types.int64), emit


def new_counters(rows: int) -> Array:
    """What the threads of one `advance` share: the steps done in each band, and then the number of tasks taken."""
    return np.zeros((rows // BAND + 1, _COUNTER_STRIDE), np.int64)


@kernel
def advance(fields: Array, medium: Medium, points: Points, steps: Steps, counters: Array) -> bool:
    """Take the steps on `fields[term % 2, row, column]`. Any number of threads may call this with the same arguments.

    A task is one step in one band, and tasks are taken in order. It returns True once all are taken. A thread that
    finds nothing ready soon returns False, since the one that holds it up may be waiting for its core. It may call
    again, but need not: the other does the rest. The result is the same for any number of threads.
    """
    bands = fields.shape[1] // BAND
    tasks_taken = bands
    looks = 0
    while looks < _PATIENCE:
        task = _count(counters, tasks_taken)
        step, band = divmod(task, bands)
        if step == len(steps.at_points):
            return True
        looks += 1
        is_ready = True
        for neighbour in range(max(band - 1, 0), min(band + 2, bands)):
            if _count(counters, neighbour) < step:
                is_ready = False
        if is_ready and _count_on(counters, tasks_taken, task):
            _step_band(fields, medium, points, steps, step, band * BAND)
            _count_on(counters, band, step)
            looks = 0
    return False


@kernel
def _step_band(fields: Array, medium: Medium, points: Points, steps: Steps, step: int, first_row: int) -> None:
    term = steps.start + step * steps.direction
    now = fields[term % 2]
    other = fields[(term + 1) % 2]
    for cell_row in range(first_row // CELL, (first_row + BAND) // CELL):
        _step_cells(other, now, medium, cell_row, term + steps.direction)
    if steps.direction > 0:
        _read_points(steps.at_points[step], now, points, first_row)
    else:
        _spread_points(other, medium.gains, steps.at_points[step], points, first_row)

    snapshot = steps.snapshots[step]
    for row in range(max(first_row, steps.window_row), min(first_row + BAND, steps.window_row + len(snapshot))):
        source = now[row, steps.window_column :]
        copy = snapshot[row - steps.window_row]
        for column in range(len(copy)):
            copy[column] = source[column]


@kernel
def _step_cells(other: Array, now: Array, medium: Medium, cell_row: int, term: int) -> None:
    """Write one row of cells of this term over the term two steps back."""
    width = now.shape[1]
    gains, stencil, first_terms, last_terms = medium
    for row in range(cell_row * CELL, (cell_row + 1) * CELL, _ROWS_AT_ONCE):
        for cell in range(width // CELL):
            first, last = first_terms[cell_row, cell], last_terms[cell_row, cell]
            if first <= term <= last:
                _step_block(other, now, gains, stencil, row * width + cell * CELL, width)
            elif first - 2 <= term <= last + 2:
                # Zeros in both fields, whichever way the steps go, make the downward steps the exact transpose.
                other[row : row + _ROWS_AT_ONCE, cell * CELL : (cell + 1) * CELL] = 0


@kernel
def _read_points(out: Array, field: Array, points: Points, first_row: int) -> None:
    """Read the points whose middle lies in this band."""
    width = field.shape[1]
    rows, columns, taps = points
    first = np.searchsorted(rows, first_row - TAPS // 2)
    end = np.searchsorted(rows, first_row + BAND - TAPS // 2)
    for point in range(first, end):
        _read_point(out, field, rows[point] * width + columns[point], width, taps, point)


@kernel
def _spread_points(field: Array, gains: Array, strengths: Array, points: Points, first_row: int) -> None:
    """Add the points' monopoles and dipoles to this band."""
    width = field.shape[1]
    rows, columns, taps = points
    for point in range(np.searchsorted(rows, first_row - TAPS + 1), np.searchsorted(rows, first_row + BAND)):
        first_tap = max(first_row - rows[point], 0)
        end_tap = min(first_row + BAND - rows[point], TAPS)
        index = rows[point] * width + columns[point]
        _spread_point(field, gains, index, width, strengths, taps, point, first_tap, end_tap)


@kernel
def distances_to_spans(x: Array, y: Array, lefts: Array, rights: Array, heights: Array) -> Array:
    """The distance from each (x[column], y[row]) to the nearest of some horizontal spans, as [row, column]."""
    squares = np.full((len(y), len(x)), np.float32(1e30))
    for row in range(len(y)):
        nearest = squares[row]
        for span in range(len(heights)):
            left, right = lefts[span], rights[span]
            squared_dy = (y[row] - heights[span]) ** 2
            for column in range(len(x)):
                dx = x[column] - min(max(x[column], left), right)
                nearest[column] = min(nearest[column], dx * dx + squared_dy)
    return np.sqrt(squares)
