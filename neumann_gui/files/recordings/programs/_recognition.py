"""Telling which program saved a file."""

from collections.abc import Sequence

import numpy as np

from neumann_gui.files.entries import Entry
from neumann_gui.files.formats import IPASC_TRACES
from neumann_gui.files.recordings.facts import Described, Facts, Variables

from ._ipasc import field_corners, natural_order
from ._kwave import kwave_output, kwave_workspace
from ._patato import patato
from ._simpa import simpa
from ._verasonics import verasonics


def _ipasc_struct(variables: Variables) -> Described | None:
    """What IPASC's MATLAB tools hold, saved as a struct."""
    entry = variables.find(IPASC_TRACES)
    if entry is None or not 2 <= len(entry.shape) <= 4:
        return None
    facts = Facts()
    with facts.reading_geometry():
        elements = [e for e in variables.matching("detector_position") if e.size == 3]
        if elements:
            box = field_corners(variables.array("field_of_view"))
            points = np.array([e.load().ravel() for e in sorted(elements, key=lambda e: natural_order(e.name))])
            facts.place(points, entry.shape[0], None if box is None else box.mean(0), box)
    return Described("IPASC", entry, 0, 1, facts, {2: "Wavelength"})


def describe_program(entries: Sequence[Entry]) -> Described | None:
    variables = Variables(entries)
    programs = (_ipasc_struct, patato, simpa, kwave_output, kwave_workspace, verasonics)
    return next(filter(None, (program(variables) for program in programs)), None)
