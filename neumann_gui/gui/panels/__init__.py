"""The controls at the side of the window. They read the document and edit it."""

from ._controls import Fold, Group, Section, Sidebar, labelled, out_of_range
from ._formulas import SCHEME_TIP, FormulaSection
from ._recording import ReferenceSection, RingSection, SignalSection, TimingSection
from ._simulation import DetectorSection, GridSection, NoiseSection, PhantomSection

__all__ = [
    "SCHEME_TIP",
    "DetectorSection",
    "Fold",
    "FormulaSection",
    "GridSection",
    "Group",
    "NoiseSection",
    "PhantomSection",
    "ReferenceSection",
    "RingSection",
    "Section",
    "Sidebar",
    "SignalSection",
    "TimingSection",
    "labelled",
    "out_of_range",
]
