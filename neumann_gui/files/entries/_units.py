"""Read a quantity and its unit from a caption or variable name, and guess units that are not given."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from neumann_gui._shared.arrays import Array

TIME_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("µs", "us", "usec", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanosecond", "nanoseconds"), 1e-9),
    "ps": 1e-12,
}
LENGTH_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("cm", "centimetres", "centimeters"), 1e-2),
    **dict.fromkeys(("mm", "millimetres", "millimeters"), 1e-3),
    **dict.fromkeys(("µm", "um", "micrometres", "micrometers", "micron", "microns"), 1e-6),
}
FREQUENCY_UNITS = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}


def words(caption: str) -> list[str]:
    """``Time (µs)``, ``time_us`` and ``timeUs`` all give ``["time", "us"]``."""
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", caption))
    return re.findall(r"[^\W_]+", plain.lower().replace("μ", "u"))


def stated_unit(caption: str, units: Mapping[str, float]) -> float | None:
    return next((units[word] for word in reversed(words(caption)) if word in units), None)


def unit_name(unit: float, units: Mapping[str, float]) -> str:
    return next(name for name, size in units.items() if size == unit)


def guess_time_unit(step: float) -> float:
    """Seconds per unit, such that a time step lies in the range of ultrasound digitisers."""
    return 1.0 if step < 1e-4 else 1e-6 if step < 1 else 1e-9


def guess_length_unit(points: Array) -> float:
    """Metres per unit. Sizes up to a unit circle's are kept; larger rings must be in mm or µm."""
    radius = np.ptp(points, axis=0).max() / 2
    return 1.0 if radius < 2 else 1e-3 if radius < 1000 else 1e-6
