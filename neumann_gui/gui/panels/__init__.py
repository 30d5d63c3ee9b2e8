"""The controls at the side of the window. They read the document and edit it."""

from ._controls import labelled, out_of_range
from ._formulas import FormulaSection
from ._recording import ReferenceSection, RingSection, SignalSection, TimingSection
from ._sections import Fold, Group, Section, Sidebar
from ._simulation import DetectorSection, GridSection, NoiseSection, PhantomSection

__all__ = [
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
