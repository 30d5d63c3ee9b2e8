"""The laser's energy for each frame and wavelength."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.recordings.facts import Facts


def state_energies(facts: Facts, name: str, energies: Array, shape: tuple[int, ...], stack_axes: list[int]) -> None:
    """Take the field `name` for traces of this shape. The `stack_axes` are in the order that a table of it has."""
    # Zero stands for energies that are divided out already.
    if not energies.any() or (energies == 1).all():
        return
    lengths = tuple(shape[axis] for axis in stack_axes)
    table = _table_of(energies, lengths)
    if table is None or table.min() <= 0:
        facts.notes.append(
            f"The file's {name} is not one positive number for each frame and wavelength, so it cannot be divided out."
        )
        return
    trace_axes = [axis for axis in range(len(shape)) if axis not in stack_axes]
    facts.pulse_energies = np.expand_dims(table.transpose(np.argsort(stack_axes)), trace_axes)
    facts.notes.append(f"The values include the laser's energy, the file's {name}, which can be divided out.")


def _table_of(energies: Array, lengths: tuple[int, ...]) -> Array | None:
    """The energies with an axis for each of the `lengths`, if they can be meant in only one way."""
    if energies.size == 1:
        return np.full(lengths, energies.item())
    stored = energies.squeeze()
    long_lengths = tuple(length for length in lengths if length > 1)
    if stored.shape == long_lengths:
        return stored.reshape(lengths)
    if stored.shape == long_lengths[::-1]:
        return stored.T.reshape(lengths)
    if stored.ndim == 1 and lengths.count(len(stored)) == 1:
        return stored.reshape([length if length == len(stored) else 1 for length in lengths])
    return None
