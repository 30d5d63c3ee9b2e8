"""The tables and sums of the wave operator. All lengths are in pixels."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

intrinsic: Callable[[Callable[..., Any]], Callable[..., None]] = extending.intrinsic

# The four B-splines over a cell, as coefficients of 1, s, s² and s³.
_CUBIC = (np.array([[1, -3, 3, -1], [4, 0, -6, 3], [1, 3, 3, -3], [0, 0, 0, 1]]) / 6).astype(np.float32)
# Unsigned, so that an index needs no test for being negative.
_1, _2, _3 = map(np.uint64, (1, 2, 3))


@kernel
def ramp_kernel(times: Array, count: int) -> Array:
    """k(t − s) + k(t + s) at s = ½, 1½, …, as [time, s], where k has the spectrum |κ|/2 up to π."""
    matrix = np.empty((len(times), count))
    for row in range(len(times)):
        # From one s to the next, sine and cosine only change their sign.
        first = times[row] - 0.5
        sine, cosine = math.sin(math.pi * first), math.cos(math.pi * first)
        for column in range(count):
            sign, total = 1.0 - 2.0 * (column & 1), 0.0
            for x, flip in ((first - column, sign), (first + column + 1, -sign)):
                total += (
                    math.pi / 4 if abs(x) < 1e-4 else flip * sine / (2 * x) + (flip * cosine - 1) / (math.tau * x * x)
                )
            matrix[row, column] = total
    return matrix


@kernel
def bessel_tables(arguments: Array, orders: int) -> Array:
    """Jₖ and J′ₖ as [kind, argument, k], by Miller's downward recurrence."""
    tables = np.zeros((2, len(arguments), orders), np.float32)
    for row in range(len(arguments)):
        x = max(arguments[row], 1e-9)
        top = int(x + 10 * x ** (1 / 3)) + 8
        values = np.zeros(max(top, orders) + 2)
        values[top] = 1e-150
        for k in range(top, 0, -1):
            values[k - 1] = 2 * k / x * values[k] - values[k + 1]
        norm = 2 * values[::2].sum() - values[0]
        for k in range(orders):
            tables[0, row, k] = values[k] / norm
            tables[1, row, k] = (values[k - 1] - values[k + 1] if k else -2 * values[1]) / (2 * norm)
    return tables


@intrinsic
def _add_four(typing: Any, array: Any, index: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """array[index : index + 4] += the four floats, in one instruction, which the compiler does not find itself."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        four = ir.VectorType(ir.FloatType(), 4)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), four.as_pointer())
        addend = ir.Constant(four, ir.Undefined)
        for lane, value in enumerate(arguments[2:]):
            addend = builder.insert_element(addend, value, ir.IntType(32)(lane))
        builder.store(builder.fadd(builder.load(address, align=4), addend), address, align=4)

    return types.void(array, types.intp, *[types.float32] * 4), emit


@kernel
def _change_basis(bins: Array, powers: Array, to_powers: bool) -> None:
    """Between cubic B-splines and each cell's powers 1, s, s², s³. The two ways are each other's transposes."""
    for cell in range(len(bins) - 3):
        for power in range(4):
            for spline in range(4):
                if to_powers:
                    powers[4 * cell + power] += _CUBIC[spline, power] * bins[cell + spline]
                else:
                    bins[cell + spline] += _CUBIC[spline, power] * powers[4 * cell + power]


@kernel
def move_by_distance(
    image: Array,
    bins: Array,
    spans: Array,
    positions: Array,
    normals: Array,
    density: float,
    first: float,
    gather: bool,
) -> None:
    """Share each pixel among `bins[detector, kind]` by a cubic B-spline at its distance. `gather` is the transpose.

    Bin j is at (`first` + j) / `density`. Kind 1, if there is one, has the factor ⟨ν, y − x⟩ / |y − x|.
    `spans[row]` holds the first and the end column. Nothing checks that the bins cover their distances.
    """
    columns = image.shape[1]
    cells, shares, values = np.empty(columns, np.uint32), np.empty(columns, np.float32), np.empty(columns, np.float32)
    across, slants, powers = (
        np.empty(columns, np.float32),
        np.ones(columns, np.float32),
        np.empty(4 * bins.shape[2], np.float32),
    )
    for detector in range(len(positions)):
        for column in range(columns):
            across[column] = (positions[detector, 0] - column) * density
        normal_x, normal_y = np.float32(normals[detector, 0]), np.float32(normals[detector, 1])
        for kind in range(bins.shape[1]):
            powers[:], slants[:] = 0, 1
            if gather:
                _change_basis(bins[detector, kind], powers, True)
            for row in range(len(image)):
                pixels, offsets = image[row, spans[row, 0] : spans[row, 1]], across[spans[row, 0] : spans[row, 1]]
                dy = np.float32((positions[detector, 1] - row) * density)
                # Apart from the look-ups, so that this loop runs in vector instructions.
                for j in range(len(pixels)):
                    distance = np.sqrt(offsets[j] * offsets[j] + dy * dy)
                    place = distance - np.float32(first + 1)
                    cells[j], shares[j] = 4 * np.int32(place), place - np.float32(np.int32(place))
                    if kind:
                        slants[j] = (offsets[j] * normal_x + dy * normal_y) / (distance + np.float32(1e-6))
                if gather:
                    for j in range(len(pixels)):
                        at, s = np.uint64(cells[j]), shares[j]
                        values[j] = powers[at] + s * (powers[at + _1] + s * (powers[at + _2] + s * powers[at + _3]))
                    for j in range(len(pixels)):
                        pixels[j] += values[j] * slants[j]
                else:
                    for j in range(len(pixels)):
                        value, s = pixels[j] * slants[j], shares[j]
                        _add_four(powers, cells[j], value, value * s, value * s * s, value * s * s * s)
            if not gather:
                _change_basis(bins[detector, kind], powers, False)
