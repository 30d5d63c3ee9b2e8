"""Time reversal: the traces are played backward through the medium. `docs/time-reversal.md` has the method."""

from ._frames import ReversedWave, reversed_wave
from ._method import TimeReversal

__all__ = ["ReversedWave", "TimeReversal", "reversed_wave"]
