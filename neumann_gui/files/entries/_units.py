"""Read a quantity and its unit from a caption or variable name, and guess units that are not given."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

# Each table gives the size of its units in SI.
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

# The content of round or square brackets, unless that is an index such as ``(3)`` or ``[:]``.
_BRACKETS = re.compile(r"[(\[]([^)\]]*[^\d)\]:][^)\]]*)[)\]]")
# Only negative powers: with "× 10⁶", some mean the unit and others the numbers.
_POWER_OF_TEN = re.compile(
    r"""
    [x×*·]? \s* (?<![\d.])
    (?: 1 (?:\.0*)? e (?P<after_e>-\d\d?)                       # 1e-6
      | 10 \s* (?:\^|\*\*) \s* \{? (?P<raised>-\d\d?) \}?       # 10^-6, 10**-6, 10^{-6}
    )
    (?!\d) \s* [x×*·]?
    """,
    re.VERBOSE,
)
# The quantity's name at the start of a caption, such as ``time_`` in ``time_1e-6_s``, or ``t/`` in ``t/us``.
_LEADING_WORDS = re.compile(r"^(?:.*?[^\W\d_]{2}\d*[\s_./,:-]+|[^\W\d_][\s_./,:-]+)*")
# The words that go on after a unit, such as ``_raw`` in ``time_us_raw``.
_TRAILING_WORDS = re.compile(r"[\s_./][^\W\d_].*")

_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
# The sign for micro in LaTeX, in HTML, as itself, and as UTF-8 that was read in a legacy code page.
_MICRO_SIGN = re.compile(r"\$?\\(?:text)?(?:mu|micro)\b\s*(?:\{\})?\$?\s*|&mu;|&micro;|â?μ|î1⁄4")
# The prefix in ``mus``, ``mu_s`` or ``u sec``.
_MICRO_BEFORE_SECONDS = re.compile(r"(?<![a-z])(?:mu|u)[ _-]?(?=s(?:ec)?(?![a-z]))")
_DETACHED_PREFIX = re.compile(r"(milli|micro|nano|centi)[ _-]+")

# Radii in this range are metres: as millimetres, the detector array would be too small to build.
_SMALLEST_RADIUS_IN_METRES = 1e-3
_LARGEST_RADIUS_IN_METRES = 0.25


class LengthUnit(NamedTuple):
    metres: float
    is_certain: bool


def words(caption: str) -> list[str]:
    """Split a caption into plain words: ``Time (µs)``, ``time_us`` and ``timeUs`` all give ``["time", "us"]``."""
    return re.findall(r"[^\W_]+", _plain(caption))


def _plain(caption: str) -> str:
    """Return the caption in lower case, with "u" for each way to write micro, and each prefix joined to its unit."""
    # Normalising would turn a raised minus into an ordinary one, which no longer marks a power.
    text = unicodedata.normalize("NFKC", caption.replace("⁻", "^-"))
    text = _CAMEL_CASE_JOINT.sub(" ", text).lower()
    text = _MICRO_SIGN.sub("u", text).replace("$", "")
    text = _MICRO_BEFORE_SECONDS.sub("u", text)
    return _DETACHED_PREFIX.sub(r"\1", text)


def stated_unit(caption: str, units: Mapping[str, float]) -> float | None:
    """Return the size in SI of the unit that a caption states, with any factor as in ``1e-6 s``.

    The result is None if it states none of the `units`, or if something beside the unit is not understood.
    """
    text = _plain(caption)
    if in_brackets := _BRACKETS.findall(text):
        sizes = {_unit_with_factor(content, units) for content in in_brackets}
        return sizes.pop() if len(sizes) == 1 else None
    unit_words = [word for word in words(caption) if word in units]
    if not unit_words:
        return None
    unit_word = unit_words[-1]
    *_, before, after = re.split(rf"(?<![^\W_]){unit_word}(?![^\W_])", text)
    # Plain words are dropped. Whatever else stands beside the unit must turn out to be a factor.
    before = _LEADING_WORDS.sub("", before)
    after = _TRAILING_WORDS.sub("", after)
    return _unit_with_factor(before + unit_word + after, units)


def _unit_with_factor(text: str, units: Mapping[str, float]) -> float | None:
    """Return the size in SI of text such as ``mm``, ``in ms`` or ``10^-6 s``, or None if it is anything else."""
    factor = 1.0
    if power := _POWER_OF_TEN.search(text):
        factor = 10.0 ** int(power["after_e"] or power["raised"])
        text = text.replace(power[0], " ")
    name = text.strip().removeprefix("in ").strip(" _.")
    if name not in units:
        return None
    return units[name] * factor


def has_unknown_unit(caption: str, units: Mapping[str, float]) -> bool:
    """Whether the caption seems to give a unit that `stated_unit` does not understand."""
    if stated_unit(caption, units) is not None:
        return False
    has_brackets = bool(_BRACKETS.search(caption))
    return has_brackets or any(word in units for word in words(caption))


def unit_name(unit: float, units: Mapping[str, float]) -> str:
    """Return the first name in `units` for a unit of this size."""
    return next(name for name, size in units.items() if size == unit)


def guess_time_unit(step: float) -> float:
    """Return the seconds per unit that put this time step in the range of ultrasound digitisers."""
    if step < 1e-4:
        return TIME_UNITS["s"]
    if step < 1:
        return TIME_UNITS["µs"]
    return TIME_UNITS["ns"]


def length_unit(caption: str, radius: float) -> LengthUnit:
    """Return the unit that the caption states, or else one guessed from the radius of the detector array."""
    if stated := stated_unit(caption, LENGTH_UNITS):
        return LengthUnit(stated, is_certain=True)
    if radius < 2:  # This leaves a simulation on the unit circle unscaled.
        is_plausible = _SMALLEST_RADIUS_IN_METRES <= radius <= _LARGEST_RADIUS_IN_METRES
        is_certain = is_plausible and not has_unknown_unit(caption, LENGTH_UNITS)
        return LengthUnit(LENGTH_UNITS["m"], is_certain)
    if radius < 1000:
        return LengthUnit(LENGTH_UNITS["mm"], is_certain=False)
    return LengthUnit(LENGTH_UNITS["µm"], is_certain=False)


def in_radians(angles: Array, caption: str) -> Array:
    """Return the detectors' angles as a vector in radians. The unit is the caption's, or else guessed."""
    unit = stated_unit(caption, ANGLE_UNITS)
    if unit is None:
        # No detector array spans as little as 2π degrees.
        are_radians = np.abs(angles).max() < 2.01 * math.pi
        unit = ANGLE_UNITS["rad"] if are_radians else ANGLE_UNITS["deg"]
    return np.asarray(unit * angles.astype(float).ravel())
