"""Waves in a medium whose sound speed varies, stepped on a grid by the Chebyshev recurrence.

This folder loads numba, so import it inside the function that needs it. `docs/medium.md` has the method.
"""

from ._frames import backward_frames, forward_frames
from ._solver import BOTH_TRACES, MediumSolver

__all__ = ["BOTH_TRACES", "MediumSolver", "backward_frames", "forward_frames"]
