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

# The four cubic B-splines over a cell, as [spline, power]: their coefficients of 1, s, s² and s³.
_CUBIC = (np.array([[1, -3, 3, -1], [4, 0, -6, 3], [1, 3, 3, -3], [0, 0, 0, 1]]) / 6).astype(np.float32)
# Unsigned, so that an index needs no test for being negative.
_ONE, _TWO, _THREE = np.uint64(1), np.uint64(2), np.uint64(3)


@kernel
def _ramp_at(lag: float, sine: float, cosine: float) -> float:
    """The kernel whose spectrum is |κ|/2 up to π, given the sine and the cosine of π · `lag`."""
    if abs(lag) < 1e-4:
        return math.pi / 4
    return sine / (2 * lag) + (cosine - 1) / (math.tau * lag * lag)


@kernel
def ramp_kernel(times: Array, count: int) -> Array:
    """k(t − s) + k(t + s) at s = ½, 1½, …, as [time, s], where k has the spectrum |κ|/2 up to π."""
    matrix = np.empty((len(times), count))
    for row in range(len(times)):
        first_lag = times[row] - 0.5
        sine, cosine = math.sin(math.pi * first_lag), math.cos(math.pi * first_lag)
        for column in range(count):
            # From one lag to the next, sine and cosine only change their sign.
            sign = 1.0 if column % 2 == 0 else -1.0
            direct = _ramp_at(first_lag - column, sign * sine, sign * cosine)
            mirrored = _ramp_at(first_lag + column + 1, -sign * sine, -sign * cosine)
            matrix[row, column] = direct + mirrored
    return matrix


@kernel
def bessel_tables(arguments: Array, orders: int) -> Array:
    """Jₖ (kind 0) and J′ₖ (kind 1) as [kind, argument, k], by Miller's downward recurrence."""
    tables = np.zeros((2, len(arguments), orders), np.float32)
    for row in range(len(arguments)):
        x = max(arguments[row], 1e-9)
        # The recurrence starts where Jₖ is negligible, from a value so small that it cannot overflow.
        highest_order = int(x + 10 * x ** (1 / 3)) + 8
        values = np.zeros(max(highest_order, orders) + 2)
        values[highest_order] = 1e-150
        for k in range(highest_order, 0, -1):
            values[k - 1] = 2 * k / x * values[k] - values[k + 1]
        norm = 2 * values[::2].sum() - values[0]  # J₀ + 2J₂ + 2J₄ + … = 1
        for k in range(orders):
            previous = values[k - 1] if k > 0 else -values[1]  # J₋₁ = −J₁
            tables[0, row, k] = values[k] / norm
            tables[1, row, k] = (previous - values[k + 1]) / (2 * norm)
    return tables


@intrinsic
def _add_four(typing: Any, array: Any, index: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """array[index : index + 4] += the four floats, in one instruction, which the compiler does not find itself.

    This function tells numba the types, and `emit` runs once, at compile time, to write the LLVM instructions.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, index, *floats = arguments
        vector_type = ir.VectorType(ir.FloatType(), 4)
        data = context.make_array(signature.args[0])(context, builder, array).data
        address = builder.bitcast(builder.gep(data, [index]), vector_type.as_pointer())
        addend = ir.Constant(vector_type, ir.Undefined)
        for lane, value in enumerate(floats):
            addend = builder.insert_element(addend, value, ir.IntType(32)(lane))
        total = builder.fadd(builder.load(address, align=4), addend)
        builder.store(total, address, align=4)

    return types.void(array, types.intp, *[types.float32] * 4), emit


@kernel
def _add_bins_to_powers(bins: Array, powers: Array) -> None:
    """From the weights of cubic B-splines to each cell's coefficients of 1, s, s² and s³, four to a cell."""
    for cell in range(len(bins) - 3):
        for power in range(4):
            for spline in range(4):
                powers[4 * cell + power] += _CUBIC[spline, power] * bins[cell + spline]


@kernel
def _add_powers_to_bins(bins: Array, powers: Array) -> None:
    """The transpose of `_add_bins_to_powers`."""
    for cell in range(len(bins) - 3):
        for power in range(4):
            for spline in range(4):
                bins[cell + spline] += _CUBIC[spline, power] * powers[4 * cell + power]


@kernel
def move_by_distance(
    image: Array,
    bins: Array,
    spans: Array,
    positions: Array,
    normals: Array,
    bins_per_pixel: float,
    first_bin: float,
    to_image: bool,
) -> None:
    """Share each pixel among `bins[detector, kind]` by a cubic B-spline at its distance. `to_image` is the transpose.

    Bin j is at the distance (`first_bin` + j) / `bins_per_pixel`. Kind 1, if there is one, has the factor
    ⟨ν, y − x⟩ / |y − x|, the cosine between the normal and the way from the pixel x to the detector y.
    `spans[row]` holds the first and the end column. Nothing checks that the bins cover their distances.

    Between two bins lies a cell, over which the splines are cubics in the fraction s. Working with their coefficients
    lets a pixel touch four neighbouring floats, with no spline to evaluate.
    """
    columns = image.shape[1]
    powers = np.empty(4 * bins.shape[2], np.float32)
    all_dx = np.empty(columns, np.float32)
    # These hold one row of pixels at a time. A cell is given by the index of its first power.
    cells = np.empty(columns, np.uint32)
    fractions = np.empty(columns, np.float32)
    cosines = np.empty(columns, np.float32)
    values = np.empty(columns, np.float32)

    for detector in range(len(positions)):
        for column in range(columns):
            all_dx[column] = (positions[detector, 0] - column) * bins_per_pixel
        normal_x, normal_y = np.float32(normals[detector, 0]), np.float32(normals[detector, 1])
        for kind in range(bins.shape[1]):
            powers[:] = 0
            cosines[:] = 1
            if to_image:
                _add_bins_to_powers(bins[detector, kind], powers)

            for row in range(len(image)):
                first_column, end_column = spans[row, 0], spans[row, 1]
                pixels = image[row, first_column:end_column]
                dx = all_dx[first_column:end_column]
                dy = np.float32((positions[detector, 1] - row) * bins_per_pixel)
                # The look-ups have loops of their own, so that the others run in vector instructions.
                for j in range(len(pixels)):
                    distance = np.sqrt(dx[j] * dx[j] + dy * dy)
                    place = distance - np.float32(first_bin + 1)
                    cell = np.int32(place)
                    cells[j] = 4 * cell
                    fractions[j] = place - np.float32(cell)
                    if kind == 1:
                        cosines[j] = (dx[j] * normal_x + dy * normal_y) / (distance + np.float32(1e-6))
                if to_image:
                    for j in range(len(pixels)):
                        index = np.uint64(cells[j])
                        s = fractions[j]
                        higher_terms = powers[index + _TWO] + s * powers[index + _THREE]
                        values[j] = powers[index] + s * (powers[index + _ONE] + s * higher_terms)
                    for j in range(len(pixels)):
                        pixels[j] += values[j] * cosines[j]
                else:
                    for j in range(len(pixels)):
                        value = pixels[j] * cosines[j]
                        s = fractions[j]
                        _add_four(powers, cells[j], value, value * s, value * s * s, value * s * s * s)

            if not to_image:
                _add_powers_to_bins(bins[detector, kind], powers)
