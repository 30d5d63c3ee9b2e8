"""The back-projection loop, eight pixels of two channels at a time.

The compiler does not vectorise a table look-up well, so the innermost steps are written in LLVM's
portable vector instructions. They stay in this file because numba's cache watches only the file
of the calling kernel.

For one detector, `sum_over_detectors` does what this would:

    fine = upsample(table, PHASES)                                          # _refine
    place = hypot(column - x, row - y) * entries_per_pixel - first_entry    # _locate
    place += bilinear(delays, row / stride, column / stride)                # _locate_delayed, with a speed map
    image += (g0 + g1 * column + g2 * row) * interp(place, fine)            # _look_up

Each intrinsic has two parts. The outer function tells numba the types, and `emit` runs once, at compile time, to write
the instructions. The two channels' tables are interleaved, so one load of four floats holds both neighbours of both.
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
# One register holds the refined entries of one step, for both channels.
PHASES = LANES // 2
# The degree-9 polynomial through ten entries keeps the refinement's error below that of the linear look-up.
TAPS = 10

_FLOAT = ir.FloatType()
_INT = ir.IntType(32)
_FLOATS = ir.VectorType(_FLOAT, LANES)
_INTS = ir.VectorType(_INT, LANES)
_FAST = ("fast",)
_INDEX = types.intp


class _Vectors:
    """Shorthand for vector instructions. Arrays are numba's array structures, and are addressed as if flat."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.builder = builder
        self.arguments = []
        for numba_type, value in zip(signature.args, arguments, strict=True):
            if isinstance(numba_type, types.Array):
                self.arguments.append(context.make_array(numba_type)(context, builder, value))
            else:
                self.arguments.append(value)

    def subarray(self, array: Any, index: int) -> Any:
        """The address of array[index]."""
        stride = self.builder.udiv(self.builder.extract_value(array.strides, 0), array.itemsize)
        return self.builder.gep(array.data, [self.times(stride, index)])

    def times(self, index: Any, factor: int) -> Any:
        """The product of an index and a constant."""
        return self.builder.mul(index, index.type(factor))

    def address(self, base: Any, index: Any, offset: int, value_type: Any) -> Any:
        """The address of base[index + offset], as a pointer to `value_type`."""
        element = self.builder.gep(self.builder.gep(base, [index]), [_INT(offset)])
        return self.builder.bitcast(element, value_type.as_pointer())

    def load(self, base: Any, index: Any, offset: int = 0, value_type: Any = _FLOATS) -> Any:
        return self.builder.load(self.address(base, index, offset, value_type), align=4)

    def store(self, value: Any, base: Any, index: Any, offset: int = 0) -> None:
        self.builder.store(value, self.address(base, index, offset, value.type), align=4)

    def shuffle(self, first: Any, second: Any, lanes: list[int]) -> Any:
        """These `lanes` of the two vectors, where those of `second` are counted on from those of `first`."""
        return self.builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, len(lanes)), lanes))

    def broadcast(self, value: Any) -> Any:
        """A vector with the float in every lane."""
        vector = self.builder.insert_element(ir.Constant(_FLOATS, ir.Undefined), value, _INT(0))
        return self.shuffle(vector, vector, [0] * LANES)

    def multiply_add(self, first: Any, second: Any, addend: Any) -> Any:
        return self.builder.fadd(self.builder.fmul(first, second, flags=_FAST), addend, flags=_FAST)

    def sqrt(self, vector: Any) -> Any:
        signature = ir.FunctionType(_FLOATS, [_FLOATS])
        return self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, signature, "llvm.sqrt.v8f32"), [vector]
        )


def _constant(value: float) -> Any:
    """A vector with this number in every lane."""
    return ir.Constant(_FLOATS, [value] * LANES)


@intrinsic
def _refine(typing: Any, fine: Any, fine_index: Any, coarse: Any, coarse_index: Any, taps: Any) -> Any:
    """fine[fine_index + (phase, channel)] = Σ coarse[coarse_index + (tap, channel)] · taps[tap, phase, channel]"""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        fine, fine_index, coarse, coarse_index, taps = vectors.arguments
        total = _constant(0.0)
        for tap in range(TAPS):
            both_channels = vectors.load(coarse.data, coarse_index, 2 * tap, ir.VectorType(_FLOAT, 2))
            for_each_phase = vectors.shuffle(both_channels, both_channels, [0, 1] * PHASES)
            weights = vectors.load(taps.data, _INT(tap * LANES))
            total = vectors.multiply_add(for_each_phase, weights, total)
        vectors.store(total, fine.data, fine_index)

    return types.void(fine, _INDEX, coarse, _INDEX, taps), emit


@intrinsic
def _locate(typing: Any, cells: Any, fractions: Any, squared_dx: Any, squared_dy: Any, first_entry: Any) -> Any:
    """(cells + fractions)[row, lane] = √(squared_dx[lane] + squared_dy[row]) − first_entry"""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        builder = vectors.builder
        cells, fractions, squared_dx, squared_dy, first_entry = vectors.arguments
        across = vectors.load(squared_dx.data, _INT(0))
        offset = vectors.broadcast(first_entry)
        with cgutils.for_range(builder, squared_dy.nitems) as row:
            along = vectors.broadcast(vectors.load(squared_dy.data, row.index, 0, _FLOAT))
            distance = vectors.sqrt(builder.fadd(across, along))
            _store_place(vectors, builder.fsub(distance, offset), cells, fractions, row.index)

    return types.void(cells, fractions, squared_dx, squared_dy, types.float32), emit


@intrinsic
def _locate_delayed(
    typing: Any,
    cells: Any,
    fractions: Any,
    squared_dx: Any,
    squared_dy: Any,
    first_entry: Any,
    delays: Any,
    nodes: Any,
    shares: Any,
) -> Any:
    """As `_locate`, with a delay added to each distance. The sum is kept from falling below zero.

    A row lies `shares[row]` of the way from `delays[nodes[row], lane]` to `delays[nodes[row] + 1, lane]`.
    """

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        builder = vectors.builder
        cells, fractions, squared_dx, squared_dy, first_entry, delays, nodes, shares = vectors.arguments
        across = vectors.load(squared_dx.data, _INT(0))
        offset = vectors.broadcast(first_entry)
        with cgutils.for_range(builder, squared_dy.nitems) as row:
            along = vectors.broadcast(vectors.load(squared_dy.data, row.index, 0, _FLOAT))
            share = vectors.broadcast(vectors.load(shares.data, row.index, 0, _FLOAT))
            node_start = vectors.times(vectors.load(nodes.data, row.index, 0, _INT), LANES)
            below = vectors.load(delays.data, node_start)
            above = vectors.load(delays.data, node_start, LANES)
            delay = vectors.multiply_add(builder.fsub(above, below), share, below)
            radius = builder.fadd(vectors.sqrt(builder.fadd(across, along)), delay)
            radius = builder.select(builder.fcmp_ordered(">", radius, _constant(0.0)), radius, _constant(0.0))
            _store_place(vectors, builder.fsub(radius, offset), cells, fractions, row.index)

    return types.void(cells, fractions, squared_dx, squared_dy, types.float32, delays, nodes, shares), emit


def _store_place(vectors: _Vectors, place: Any, cells: Any, fractions: Any, row: Any) -> None:
    """Write the instructions that store the whole and the fractional part of one row's places."""
    builder = vectors.builder
    cell = builder.fptosi(place, _INTS)
    fraction = builder.fsub(place, builder.sitofp(cell, _FLOATS))
    row_start = vectors.times(row, LANES)
    vectors.store(cell, cells.data, row_start)
    vectors.store(fraction, fractions.data, row_start)


def _interpolated(vectors: _Vectors, table: Any, cells: list[Any], fraction: Any) -> Any:
    """Write the instructions that read a table linearly for four pixels. The result is a vector [pixel, channel]."""
    # One load fetches both neighbours for both channels: (low₀, low₁, high₀, high₁).
    loads = [vectors.load(table, cell, 0, ir.VectorType(_FLOAT, 4)) for cell in cells]
    first_and_third = vectors.shuffle(loads[0], loads[2], list(range(LANES)))
    second_and_fourth = vectors.shuffle(loads[1], loads[3], list(range(LANES)))
    lows = vectors.shuffle(first_and_third, second_and_fourth, [0, 1, 8, 9, 4, 5, 12, 13])
    highs = vectors.shuffle(first_and_third, second_and_fourth, [2, 3, 10, 11, 6, 7, 14, 15])
    return vectors.multiply_add(vectors.builder.fsub(highs, lows), fraction, lows)


def _look_up(pairs: int) -> Callable[..., None]:
    """The look-up for this many pairs of channels, which then load each cell only once."""

    def typed(typing: Any, sums: Any, tables: Any, gains: Any, cells: Any, fractions: Any, start: Any, end: Any) -> Any:
        """sums[pair, row, lane % 2, lane ÷ 2, channel] += gain · tables[pair, (cells + fractions)[row, lane], channel]

        That order needs the fewest shuffles. The gain is (gains[pair, lane % 2] + row · gains[pair, 2])[lane ÷ 2,
        channel]. Rows run from `start` to `end` in `sums`, and from 0 in the others.
        """
        return types.void(sums, tables, gains, cells, fractions, _INDEX, _INDEX), emit

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        builder = vectors.builder
        sums, tables, gains, cells, fractions, start, end = vectors.arguments

        # What the loop needs of each pair. A table's entry is two floats, so it is addressed as if it were a double.
        pair_sums = []
        pair_tables = []
        first_gains = []
        gain_slopes = []
        for pair in range(pairs):
            pair_sums.append(builder.gep(vectors.subarray(sums, pair), [vectors.times(start, 2 * LANES)]))
            pair_tables.append(builder.bitcast(vectors.subarray(tables, pair), ir.DoubleType().as_pointer()))
            even, odd, slope = (vectors.load(gains.data, _INT((3 * pair + part) * LANES)) for part in range(3))
            first_gains.append((even, odd))
            gain_slopes.append(slope)

        # The row is counted in floats too, which spares converting it.
        row_counter = cgutils.alloca_once_value(builder, _constant(0.0))
        with cgutils.for_range(builder, builder.sub(end, start)) as row:
            row_start = vectors.times(row.index, LANES)
            sums_start = vectors.times(row.index, 2 * LANES)
            row_as_floats = builder.load(row_counter)
            builder.store(builder.fadd(row_as_floats, _constant(1.0)), row_counter)
            row_fractions = vectors.load(fractions.data, row_start)
            row_cells = []
            for lane in range(LANES):
                cell = vectors.load(cells.data, row_start, lane, _INT)
                row_cells.append(builder.zext(cell, row_start.type))

            # A vector holds both channels of four pixels: first of the even lanes, and then of the odd ones.
            for parity in range(2):
                each_twice = [lane // 2 * 2 + parity for lane in range(LANES)]
                fraction = vectors.shuffle(row_fractions, row_fractions, each_twice)
                for pair in range(pairs):
                    value = _interpolated(vectors, pair_tables[pair], row_cells[parity::2], fraction)
                    gain = vectors.multiply_add(gain_slopes[pair], row_as_floats, first_gains[pair][parity])
                    before = vectors.load(pair_sums[pair], sums_start, parity * LANES)
                    after = vectors.multiply_add(value, gain, before)
                    vectors.store(after, pair_sums[pair], sums_start, parity * LANES)

    return intrinsic(typed)


_look_up_one = _look_up(1)
# Three pairs are the paper's six tiles, and as many as fit in the registers.
_look_up_three = _look_up(3)


@intrinsic
def _spread(typing: Any, strip_delays: Any, delays: Any, weights: Any, first: Any, end: Any) -> Any:
    """strip_delays[row, lane] = Σ delays[row, node] · weights[node, lane], over the nodes from `first` to `end`"""

    def emit(*call: Any) -> None:
        vectors = _Vectors(*call)
        builder = vectors.builder
        strip_delays, delays, weights, first, end = vectors.arguments
        rows, nodes = cgutils.unpack_tuple(builder, delays.shape)
        with cgutils.for_range(builder, rows) as row:
            vectors.store(_constant(0.0), strip_delays.data, vectors.times(row.index, LANES))
        with cgutils.for_range(builder, end, start=first) as node:
            weight = vectors.load(weights.data, vectors.times(node.index, LANES))
            with cgutils.for_range(builder, rows) as row:
                delay = vectors.load(delays.data, builder.add(builder.mul(row.index, nodes), node.index), 0, _FLOAT)
                row_start = vectors.times(row.index, LANES)
                before = vectors.load(strip_delays.data, row_start)
                vectors.store(
                    vectors.multiply_add(vectors.broadcast(delay), weight, before), strip_delays.data, row_start
                )

    return types.void(strip_delays, delays, weights, _INDEX, _INDEX), emit


@kernel
def _column_weights(strips: int, nodes: int, stride: int) -> Array:
    """The weights [strip, node, lane] that read a row of nodes linearly. They fade to zero past the last node."""
    weights = np.empty((strips, nodes, LANES), np.float32)
    for strip in range(strips):
        for node in range(nodes):
            for lane in range(LANES):
                weights[strip, node, lane] = max(0.0, 1 - abs((strip * LANES + lane) / stride - node))
    return weights


@kernel
def sum_over_detectors(
    tables: Array,
    taps: Array,
    gains: Array,
    positions: Array,
    spans: Array,
    rows: int,
    entries_per_pixel: float,
    first_entry: float,
    delays: Array | None = None,
    stride: int = 1,
) -> Array:
    """Sums over detectors of (g₀ + g₁·column + g₂·row) × a table read at the pixel's distance.

    `tables[pair, channel, detector, radius]` is refined `PHASES` times with `taps`, then read linearly.
    `gains` is [detector, pair, channel, 3], and `positions` are in pixels. A refined table has `entries_per_pixel`,
    and starts at the distance `first_entry`, which is counted in such entries. So are `delays[detector, row, column]`,
    which hold at every `stride`-th pixel and are added to the distance. Without them, their code is not compiled.

    The image is walked in upright strips of `LANES` columns, along which the distance changes slowly, so
    that the tables stay in the fastest cache. `spans[strip]` holds the first and the end row. The result is
    [strip, pair, row, column % 2, column ÷ 2, channel], with columns counted within the strip.
    Nothing checks bounds: the tables must cover every distance in the spans.
    """
    pairs, _, _, radii = tables.shape
    steps = radii - TAPS + 1
    pairs_in_threes = pairs - pairs % 3
    sums = np.zeros((len(spans), pairs, rows, 2, LANES // 2, 2), np.float32)
    # These hold one detector at a time.
    coarse = np.empty((radii, 2), np.float32)
    fine = np.empty((pairs, steps * LANES), np.float32)
    squared_dy = np.empty(rows, np.float32)
    # These hold one strip at a time.
    squared_dx = np.empty(LANES, np.float32)
    strip_gains = np.empty((pairs, 3, LANES // 2, 2), np.float32)
    cells = np.empty((rows, LANES), np.int32)
    fractions = np.empty((rows, LANES), np.float32)
    if delays is not None:
        strip_delays = np.empty((delays.shape[1], LANES), np.float32)
        row_nodes = (np.arange(rows) // stride).astype(np.int32)
        row_shares = (np.arange(rows) % stride / stride).astype(np.float32)
        column_weights = _column_weights(len(spans), delays.shape[2], stride)

    for detector in range(len(positions)):
        x, y = positions[detector, 0], positions[detector, 1]
        for row in range(rows):
            squared_dy[row] = ((row - y) * entries_per_pixel) ** 2
        for pair in range(pairs):
            for radius in range(radii):
                coarse[radius, 0] = tables[pair, 0, detector, radius]
                coarse[radius, 1] = tables[pair, 1, detector, radius]
            for step in range(steps):
                _refine(fine, (pair * steps + step) * LANES, coarse, 2 * step, taps)

        for strip in range(len(spans)):
            start, end = spans[strip, 0], spans[strip, 1]
            for lane in range(LANES):
                squared_dx[lane] = ((strip * LANES + lane - x) * entries_per_pixel) ** 2
            if delays is None:
                _locate(cells, fractions, squared_dx, squared_dy[start:end], np.float32(first_entry))
            else:
                first_node = strip * LANES // stride
                end_node = min((strip * LANES + LANES - 2) // stride + 2, delays.shape[2])
                _spread(strip_delays, delays[detector], column_weights[strip], first_node, end_node)
                _locate_delayed(
                    cells,
                    fractions,
                    squared_dx,
                    squared_dy[start:end],
                    np.float32(first_entry),
                    strip_delays,
                    row_nodes[start:end],
                    row_shares[start:end],
                )
            # The gains in the strip's first row, for even and for odd lanes, and then their change from row to row.
            for pair in range(pairs):
                for channel in range(2):
                    gain = gains[detector, pair, channel]
                    for lane in range(LANES):
                        column = strip * LANES + lane
                        strip_gains[pair, lane % 2, lane // 2, channel] = gain[0] + gain[1] * column + gain[2] * start
                        strip_gains[pair, 2, lane // 2, channel] = gain[2]
            for pair in range(0, pairs_in_threes, 3):
                _look_up_three(sums[strip, pair:], fine[pair:], strip_gains[pair:], cells, fractions, start, end)
            for pair in range(pairs_in_threes, pairs):
                _look_up_one(sums[strip, pair:], fine[pair:], strip_gains[pair:], cells, fractions, start, end)
    return sums


@kernel
def unpack(image: Array, sums: Array, pair: int, channel: int, flip_rows: bool, flip_columns: bool) -> None:
    """Add one channel of the result of `sum_over_detectors` to `image[row, column]`, flipped if asked."""
    rows, columns = image.shape
    for strip in range(len(sums)):
        for row in range(rows):
            target_row = rows - 1 - row if flip_rows else row
            for lane in range(min(LANES, columns - strip * LANES)):
                column = strip * LANES + lane
                target_column = columns - 1 - column if flip_columns else column
                image[target_row, target_column] += sums[strip, pair, row, lane % 2, lane // 2, channel]
