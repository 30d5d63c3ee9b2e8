"""The controls at the side of the window. They read the document and edit it."""

from ._choosing import StartingPoints
from ._controls import Binding, control, labelled, out_of_range
from ._detectors import DetectorSection
from ._elements import ElementSection
from ._focus import TimingSection
from ._formulas import FormulaSection
from ._frame_bar import FrameBar
from ._layout import LayoutSection
from ._medium import MediumSection
from ._recording import GuessSection, ReferenceSection, SignalSection
from ._sections import Fold, Group, Section, Sidebar
from ._simulation import GridSection, NoiseSection, PhantomSection

__all__ = [
    "Binding",
    "DetectorSection",
    "ElementSection",
    "Fold",
    "FormulaSection",
    "FrameBar",
    "GridSection",
    "Group",
    "GuessSection",
    "LayoutSection",
    "MediumSection",
    "NoiseSection",
    "PhantomSection",
    "ReferenceSection",
    "Section",
    "Sidebar",
    "SignalSection",
    "StartingPoints",
    "TimingSection",
    "control",
    "labelled",
    "out_of_range",
]
