"""Read a quantity and its unit from a caption or variable name, and guess units that are not given."""

import math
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
ANGLE_UNITS = {
    **dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180),
    **dict.fromkeys(("rad", "radians"), 1.0),
}

_BRACKETS = re.compile(r"[(\[]([^)\]]*[^\d)\]:][^)\]]*)[)\]]")
# Only negative powers: with "× 10⁶", some mean the unit and others the numbers.
_POWER_OF_TEN = re.compile(
    r"[x×*·]?\s*(?<![\d.])(?:1(?:\.0*)?e(-\d\d?)|10\s*(?:\^|\*\*)\s*\{?(-\d\d?)\}?)(?!\d)\s*[x×*·]?"
)
# In metres. Read as millimetres, an array of this radius would be too small to build.
_SURELY_METRES = (1e-3, 0.25)


def words(caption: str) -> list[str]:
    """``Time (µs)``, ``time_us`` and ``timeUs`` all give ``["time", "us"]``."""
    return re.findall(r"[^\W_]+", _plain(caption))


def _plain(caption: str) -> str:
    """In lower case, with each way to write "micro" as "u", and each prefix joined to its unit."""
    # A raised minus would turn into an ordinary one, and lose its place.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", caption.replace("⁻", "^-"))).lower()
    text = re.sub(r"\$?\\(?:text)?(?:mu|micro)\b\s*(?:\{\})?\$?\s*|&mu;|&micro;|â?μ|î1⁄4", "u", text)
    text = re.sub(r"(?<![a-z])(?:mu|u)[ _-]?(?=s(?:ec)?(?![a-z]))", "u", text.replace("$", ""))
    return re.sub(r"(milli|micro|nano|centi)[ _-]+", r"\1", text)


def stated_unit(caption: str, units: Mapping[str, float]) -> float | None:
    """The unit in SI, with any factor such as ``1e-6 s``. None unless all that stands round it is understood."""
    text = _plain(caption)
    if brackets := _BRACKETS.findall(text):
        found = {_unit_with_factor(inner, units) for inner in brackets}
        return found.pop() if len(found) == 1 else None
    last = next((word for word in reversed(words(caption)) if word in units), None)
    if last is None:
        return None
    # What follows the name: the unit, and all beside it that is not a plain word.
    before, _, after = re.split(rf"(?<![^\W_])({last})(?![^\W_])", text)[-3:]
    return _unit_with_factor(
        re.sub(r"^(?:.*?[^\W\d_]{2}\d*[\s_./,:-]+|[^\W\d_][\s_./,:-]+)*", "", before)
        + last
        + re.sub(r"[\s_./][^\W\d_].*", "", after),
        units,
    )


def _unit_with_factor(text: str, units: Mapping[str, float]) -> float | None:
    if power := _POWER_OF_TEN.search(text):
        text = text.replace(power[0], " ")
    unit = units.get(text.strip().removeprefix("in ").strip(" _."))
    return unit and unit * 10.0 ** int(power[1] or power[2]) if power else unit


def has_unknown_unit(caption: str, units: Mapping[str, float]) -> bool:
    """Whether the caption seems to give a unit that `stated_unit` does not understand."""
    return stated_unit(caption, units) is None and bool(_BRACKETS.search(caption) or set(words(caption)) & set(units))


def unit_name(unit: float, units: Mapping[str, float]) -> str:
    return next(name for name, size in units.items() if size == unit)


def guess_time_unit(step: float) -> float:
    """Seconds per unit, such that a time step lies in the range of ultrasound digitisers."""
    return 1.0 if step < 1e-4 else 1e-6 if step < 1 else 1e-9


def length_unit(caption: str, radius: float) -> tuple[float, bool]:
    """Metres per unit, and whether that is certain. Sizes up to a unit circle's are kept; larger ones are mm or µm."""
    if stated := stated_unit(caption, LENGTH_UNITS):
        return stated, True
    is_plausible = _SURELY_METRES[0] <= radius <= _SURELY_METRES[1]
    return 1.0 if radius < 2 else 1e-3 if radius < 1000 else 1e-6, is_plausible and not has_unknown_unit(
        caption, LENGTH_UNITS
    )


def in_radians(angles: Array, caption: str) -> Array:
    """With no unit, angles within a turn in radians are radians: in degrees they would be no array."""
    unit = stated_unit(caption, ANGLE_UNITS) or (1.0 if np.abs(angles).max() < 2.01 * math.pi else math.pi / 180)
    return np.asarray(unit * angles.astype(float).ravel())
