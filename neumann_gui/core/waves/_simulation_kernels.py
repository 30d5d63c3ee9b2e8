"""The sums behind the simulated traces. All lengths are in pixels."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def _polyphase(table: Array, profile: Array, first: int, sign: int) -> None:
    """table[phase, i] = profile[sign · (first + i·phases + phase)], where the profile is periodic."""
    phases, period = table.shape[0] - 1, len(profile)
    jump = (sign * phases) % period
    for phase in range(phases + 1):
        index = (sign * (first + phase)) % period
        for i in range(table.shape[1]):
            table[phase, i] = profile[index]
            index += jump
            if index >= period:
                index -= period


@kernel
def _add_four(out: Array, a: Array, b: Array, c: Array, d: Array, weights: tuple[float, ...]) -> None:
    first, second = np.float32(weights[0]), np.float32(weights[1])
    third, fourth = np.float32(weights[2]), np.float32(weights[3])
    for i in range(len(out)):
        out[i] += first * a[i] + second * b[i] + third * c[i] + fourth * d[i]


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
    """Add the waves along ±θ to `traces[kind, detector, sample]`, for each of the unit `directions` θ.

    `profiles[kind, angle]` is periodic with `phases` entries a time step; `positions`, their largest length
    `reach`, and `start` are in entries. Kind 1 is the slope of kind 0 and gets the factor θ·ν.
    Stored phase by phase, the entries that one detector needs lie side by side.
    """
    kinds, count, samples = traces.shape
    first = math.floor(start - reach) - 1
    tables = np.empty((len(directions), 2, phases + 1, int(2 * reach + 3) // phases + samples + 1), np.float32)
    for kind in range(kinds):
        for angle in range(len(directions)):
            _polyphase(tables[angle, 0], profiles[kind, angle], first, 1)
            _polyphase(tables[angle, 1], profiles[kind, angle], first, -1)
        for detector in range(count):
            out = traces[kind, detector]
            for angle in range(len(directions)):
                along = directions[angle, 0] * positions[detector, 0] + directions[angle, 1] * positions[detector, 1]
                gain = (
                    directions[angle, 0] * normals[detector, 0] + directions[angle, 1] * normals[detector, 1]
                    if kind
                    else 1.0
                )
                ahead, behind = start - first + along, start - first - along
                i, j = np.uint32(ahead) // np.uint32(phases), np.uint32(behind) // np.uint32(phases)
                phase, other = int(ahead) - int(i) * phases, int(behind) - int(j) * phases
                x, y = gain * (ahead - int(ahead)), gain * (behind - int(behind))
                forward, backward = tables[angle, 0], tables[angle, 1]
                _add_four(
                    out, forward[phase, i:], forward[phase + 1, i:], backward[other, j:], backward[other + 1, j:],
                    (gain - x, x, gain - y, y),
                )  # fmt: skip


@kernel
def wake(x: Array, y: Array, masses: Array, positions: Array, normals: Array, times: Array) -> Array:
    """u and ∂νu as [kind, detector, time] from point sources, at times after their fronts have passed."""
    traces = np.empty((2, len(positions), len(times)))
    for detector in range(len(positions)):
        for index in range(len(times)):
            time = times[index]
            value = slope = 0.0
            for source in range(len(masses)):
                dx, dy = positions[detector, 0] - x[source], positions[detector, 1] - y[source]
                inverse = 1 / (time * time - dx * dx - dy * dy)
                part = masses[source] * inverse * math.sqrt(inverse)
                value += part
                slope += 3 * part * inverse * (dx * normals[detector, 0] + dy * normals[detector, 1])
            traces[0, detector, index] = -time * value / math.tau
            traces[1, detector, index] = -time * slope / math.tau
    return traces
