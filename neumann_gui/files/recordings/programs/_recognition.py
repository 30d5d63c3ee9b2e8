"""Telling which program saved a file."""

from collections.abc import Sequence

from neumann_gui.files.entries import Entry
from neumann_gui.files.recordings.facts import ProgramTraces, Variables

from ._ipasc import ipasc_struct
from ._kwave import kwave_output, kwave_workspace
from ._patato import patato
from ._simpa import simpa
from ._verasonics import verasonics

# Each returns None for a file that is not its own.
_READERS = (ipasc_struct, patato, simpa, kwave_output, kwave_workspace)


def program_traces(entries: Sequence[Entry], name: str | None = None) -> ProgramTraces | None:
    """The traces and facts among a file's variables, if a program that we know saved them.

    `name` chooses among the traces of a file that holds several.
    """
    variables = Variables(entries)
    for reader in _READERS:
        traces = reader(variables)
        if traces is not None:
            return traces
    return verasonics(variables, name)
