"""The sums behind the simulated traces. All lengths are in pixels."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def _sort_by_phase(table: Array, profile: Array, first: int, sign: int) -> None:
    """table[phase, i] = profile[sign · (first + i·phases + phase)], where the profile is periodic.

    The table has one row more than there are phases, so that each row has a next one to interpolate towards.
    """
    phases = table.shape[0] - 1
    period = len(profile)
    jump = (sign * phases) % period
    for phase in range(phases + 1):
        index = (sign * (first + phase)) % period
        for i in range(table.shape[1]):
            table[phase, i] = profile[index]
            index += jump
            if index >= period:
                index -= period


@kernel
def _add_four_rows(out: Array, a: Array, b: Array, c: Array, d: Array, weights: tuple[float, ...]) -> None:
    """Add the weighted rows a, b, c and d in one pass, so that `out` is read and written only once."""
    weight_a = np.float32(weights[0])
    weight_b = np.float32(weights[1])
    weight_c = np.float32(weights[2])
    weight_d = np.float32(weights[3])
    for i in range(len(out)):
        out[i] += weight_a * a[i] + weight_b * b[i] + weight_c * c[i] + weight_d * d[i]


@kernel
def _table_place(entry: float, phases: int) -> tuple[int, int, float]:
    """The row and the column of an entry in a table of `_sort_by_phase`, and how far it lies towards the next row."""
    column = int(np.uint32(entry) // np.uint32(phases))  # Dividing unsigned 32-bit numbers is quickest.
    return int(entry) - column * phases, column, entry - int(entry)


@kernel
def add_plane_waves(
    traces: Array,
    profiles: Array,
    directions: Array,
    positions: Array,
    normals: Array,
    reach: float,
    start: float,
    phases: int,
) -> None:
    """Add q(θ·y + t) + q(θ·y − t) to `traces[kind, detector, sample]`, for each of the unit `directions` θ.

    q is `profiles[kind, angle]`, which is periodic and is read linearly. Kind 1 gets the factor θ·ν.
    The detectors' `positions` y, their largest length `reach`, and the time t = `start` + sample · `phases` are all
    in entries of q. Sorted by their phase within a time step, the entries that one detector needs lie side by side.
    """
    kinds, detectors, samples = traces.shape
    first = math.floor(start - reach) - 1
    columns = int(2 * reach + 3) // phases + samples + 1
    tables = np.empty((len(directions), 2, phases + 1, columns), np.float32)
    for kind in range(kinds):
        for angle in range(len(directions)):
            _sort_by_phase(tables[angle, 0], profiles[kind, angle], first, 1)
            _sort_by_phase(tables[angle, 1], profiles[kind, angle], first, -1)
        for detector in range(detectors):
            trace = traces[kind, detector]
            for angle in range(len(directions)):
                cosine, sine = directions[angle, 0], directions[angle, 1]
                along = cosine * positions[detector, 0] + sine * positions[detector, 1]
                gain = 1.0
                if kind == 1:
                    gain = cosine * normals[detector, 0] + sine * normals[detector, 1]
                row, column, fraction = _table_place(start - first + along, phases)
                back_row, back_column, back_fraction = _table_place(start - first - along, phases)
                forward, backward = tables[angle, 0], tables[angle, 1]
                _add_four_rows(
                    trace,
                    forward[row, column:],
                    forward[row + 1, column:],
                    backward[back_row, back_column:],
                    backward[back_row + 1, back_column:],
                    (gain - gain * fraction, gain * fraction, gain - gain * back_fraction, gain * back_fraction),
                )


@kernel
def wake(x: Array, y: Array, masses: Array, positions: Array, normals: Array, times: Array) -> Array:
    """u and ∂νu as [kind, detector, time] from point sources at (x, y), at times after their fronts have passed.

    A unit mass at the distance d gives u = −t / 2π(t² − d²)^(3/2).
    """
    traces = np.empty((2, len(positions), len(times)))
    for detector in range(len(positions)):
        for index in range(len(times)):
            time = times[index]
            value = 0.0
            slope = 0.0
            for source in range(len(masses)):
                dx = positions[detector, 0] - x[source]
                dy = positions[detector, 1] - y[source]
                inverse = 1 / (time * time - dx * dx - dy * dy)
                term = masses[source] * inverse * math.sqrt(inverse)
                value += term
                slope += 3 * term * inverse * (dx * normals[detector, 0] + dy * normals[detector, 1])
            traces[0, detector, index] = -time * value / math.tau
            traces[1, detector, index] = -time * slope / math.tau
    return traces
