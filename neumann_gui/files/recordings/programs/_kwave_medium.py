"""k-Wave's grid and its medium: in a workspace, or in the input file of the C++ codes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Grid
from neumann_gui.core.medium import SpeedMap, medium_from_k_wave, require_modest_contrast
from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.formats import open_entries
from neumann_gui.files.recordings.facts import Aspect, Facts, Variables, as_clause

# A speed of this size makes no difference to the loss, and keeps its dispersion far from any pole.
_NEGLIGIBLE_SPEED = 1e-30


def read_kwave_medium(path: PathLike, projection: Array | None = None) -> Facts:
    """The sound speed, the medium and the notes on them, from a workspace or an input file.

    `projection` takes k-Wave's coordinates to the image's, if the two differ.
    """
    facts = Facts(projection=projection)
    with open_entries(path) as entries:
        state_medium(facts, Variables(entries))
        if facts.sound_speed.value is None:
            raise Problem("it has no positive medium.sound_speed, as a k-Wave workspace does, or c0, as an input file")
    return facts


def grid_spacings(variables: Variables, dimensions: int) -> Array | None:
    dx = variables.number("dx")
    if not dx:
        return None
    return np.array([variables.number(name) or dx for name in ("dx", "dy", "dz")[:dimensions]])


def places_of_cells(indices: Array, grid_shape: Sequence[int], spacings: Array) -> Array:
    """The coordinates of cells [cell, axis]. The grid's origin is its cell N ÷ 2, counted from 0."""
    return np.asarray((indices - np.array(grid_shape) // 2) * spacings)


def as_image(values: Array, projection: Array | None) -> Array:
    """An array [x, y] as an image [row, column], turned like the detectors. `projection` only swaps or flips axes."""
    if projection is None:
        return values.T
    x_axis, y_axis = np.abs(projection).argmax(axis=0)
    x_step, y_step = projection.sum(axis=0).astype(int)
    return values.transpose(y_axis, x_axis)[::y_step, ::x_step]


def state_medium(facts: Facts, variables: Variables) -> None:
    """Take the speeds and the loss, and name what else the medium has. The detectors must have been placed."""
    speeds = _speeds(variables)
    if speeds is not None:
        facts.state_speeds(speeds)
        if facts.sound_speed.is_guess:
            _state_map(facts, speeds, variables)
        if facts.sound_speed.value is not None:
            _state_loss(facts, variables, facts.sound_speed.value)
    unused = variables.present("BonA", "medium/alpha_filter", "medium/alpha_sign", "medium/sound_speed_shear")
    if variables.varies("medium/density|rho0"):
        unused += variables.present("medium/density|rho0")
    facts.note_unused(unused)


def _speeds(variables: Variables) -> Array | None:
    """The sound speeds as [x, y] or [x, y, z], or a single one."""
    speeds = variables.array("medium/sound_speed")
    if speeds is not None:
        return speeds
    stored = variables.array("c0")
    if stored is None or stored.ndim != 3 or variables.number("Nx") is None:
        return None
    return stored[0].T if len(stored) == 1 else stored.T  # An input file has [z, y, x].


def _state_map(facts: Facts, speeds: Array, variables: Variables) -> None:
    spacings = grid_spacings(variables, 2)
    if speeds.ndim != 2 or (facts.projection is not None and len(facts.projection) != 2):
        return
    if spacings is None:
        facts.notes.append("The map has no place without dx; in MATLAB, save dx = kgrid.dx beside it.")
        return
    rim = np.concatenate([speeds[0], speeds[-1], speeds[:, 0], speeds[:, -1]])
    surrounding_speed = float(np.sort(rim)[len(rim) // 2])
    try:
        speed_map = _placed_map(speeds, spacings, facts.projection)
        require_modest_contrast(speed_map, surrounding_speed)
    except ValueError as error:
        facts.notes.append(f"The map cannot be used: {as_clause(error)}")
        return
    facts.medium = replace(facts.medium, speed_map=speed_map, surrounding_speed=surrounding_speed)
    facts.notes.remove(facts.notes_by_aspect.pop(Aspect.SOUND_SPEED))
    facts.note_on(Aspect.SPEED_MAP, f"The file's map of speeds is followed, with {surrounding_speed:.6g} m/s round it.")


def _placed_map(speeds: Array, spacings: Array, projection: Array | None) -> SpeedMap:
    middle = places_of_cells((np.array(speeds.shape) - 1) / 2, speeds.shape, spacings)
    spacing = spacings.min()
    if spacings.max() > spacing:
        speeds = _with_square_cells(speeds, spacings / spacing)
    if projection is not None:
        middle = middle @ projection
    image = as_image(speeds, projection)
    row_count, column_count = image.shape
    return SpeedMap(image, Grid(column_count, spacing * (column_count - 1) / 2, (middle[0], middle[1]), row_count))


def _with_square_cells(speeds: Array, stretches: Array) -> Array:
    """Interpolate about the middle, with `stretches` new cells to each old one along each axis."""
    from scipy import ndimage

    indices = []
    for length, stretch in zip(speeds.shape, stretches, strict=True):
        new_length = round((length - 1) * stretch) + 1
        indices.append((length - 1) / 2 + (np.arange(new_length) - (new_length - 1) / 2) / stretch)
    return np.asarray(ndimage.map_coordinates(speeds, np.meshgrid(*indices, indexing="ij"), order=1, mode="nearest"))


def _state_loss(facts: Facts, variables: Variables, speed: float) -> None:
    coefficients = variables.array("alpha_coeff")
    if coefficients is None or not coefficients.any():
        return
    power = variables.number("alpha_power")
    mode = variables.text("alpha_mode")
    has_dispersion = mode != "no_dispersion"
    try:
        if np.ptp(coefficients) > 0:
            raise ValueError("it varies from place to place.")
        if power is None:
            raise ValueError("there is no alpha_power.")
        if mode == "no_absorption":
            raise ValueError("with that alpha_mode it causes dispersion alone.")
        lossy = medium_from_k_wave(coefficients.flat[0], power, speed if has_dispersion else _NEGLIGIBLE_SPEED)
    except ValueError as error:
        facts.note_on(Aspect.ATTENUATION, f"The loss in alpha_coeff is not followed: {as_clause(error)}")
        return
    note = f"The file's loss of {coefficients.flat[0]:g} dB/(MHz^{power:g} cm) is followed"
    if has_dispersion:
        facts.medium = replace(facts.medium, added_slowness=1 / lossy.sound_speed - 1 / speed)
        facts.note_on(Aspect.ATTENUATION, f"{note}, so speeds are those at 1 MHz.")
    else:
        facts.note_on(Aspect.ATTENUATION, f"{note}, with the dispersion that its alpha_mode left out.")
    facts.medium = replace(facts.medium, attenuation=lossy.attenuation)
