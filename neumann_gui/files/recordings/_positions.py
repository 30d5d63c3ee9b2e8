"""Detector positions from a table, an array or an IPASC file."""

from neumann_gui.files.access import PathLike, reading
from neumann_gui.files.formats import choose, listed, open_entries, open_hdf5
from neumann_gui.files.recordings.facts import (
    Facts,
    Positions,
    could_be_points,
    names_angles,
    names_positions,
    positions_in,
    positions_in_vectors,
)
from neumann_gui.files.recordings.programs import is_ipasc, place_device


def read_positions(path: PathLike, name: str | None = None, *, decimal: str | None = None) -> Positions:
    """Read 2 or 3 coordinates for each detector, in rows or columns, or a list of angles.

    Points in 3D are laid in their plane.
    """
    if not name and is_ipasc(path):
        return _ipasc_positions(path)
    with open_entries(path, decimal=decimal) as entries:
        arrays = listed(entries)
        tables = [entry for entry in arrays if could_be_points(entry.shape)]
        if not name and not tables:
            from_vectors = positions_in_vectors(arrays)
            if from_vectors is not None:
                return from_vectors
        if tables:
            named_tables = [entry for entry in tables if names_positions(entry.name)]
            candidates = named_tables or tables
        else:
            candidates = [entry for entry in arrays if names_angles(entry.last_name)]
        return positions_in(choose(entries, name, lambda entry: entry in candidates))


def _ipasc_positions(path: PathLike) -> Positions:
    facts = Facts()
    with reading(path), open_hdf5(path) as file:
        place_device(facts, file, trace_count=None)
    assert facts.positions is not None
    return Positions(facts.positions, unit=1.0, unit_stated=True, facing=facts.facing, off_plane=facts.off_plane)
