"""Matplotlib's settings for our figures, and fonts for whatever names users give."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.font_manager import FontEntry

# Matplotlib's text layout is shared by the whole process.
_LOCK = threading.Lock()
_USUAL_FONT = "DejaVu Sans"
_REGULAR_WEIGHT = 400


class _FontChoice(NamedTuple):
    families: list[str]
    missing_characters: str


@contextmanager
def own_style(changes: Any) -> Iterator[None]:
    """Draw with Matplotlib's defaults and these changes. A user's matplotlibrc may ask for TeX or for white text."""
    import matplotlib

    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _LOCK, matplotlib.rc_context(defaults | changes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `characters_without_font` tells which.
        yield


def font_families(text: str) -> list[str]:
    """Return the usual font family, followed by those that supply the characters of the text that it lacks."""
    return _choose_fonts(text).families


def characters_without_font(text: str) -> str:
    """Return the characters of the text that no installed font has."""
    return _choose_fonts(text).missing_characters


def _choose_fonts(text: str) -> _FontChoice:
    families = [_USUAL_FONT]
    missing = {character for character in text if not character.isascii() and character.isprintable()}
    for font in _installed_fonts():
        if not missing:
            break
        supplied = _characters_in(font, missing)
        if supplied and font.name not in families:
            families.append(font.name)
        missing -= supplied
    return _FontChoice(families, "".join(sorted(missing)))


def _installed_fonts() -> list[FontEntry]:
    """Return the fonts, beginning with those that go best with the usual one."""
    from matplotlib import font_manager

    def likeness(font: FontEntry) -> tuple[bool, ...]:
        return font.name == _USUAL_FONT, "Sans" in font.name, font.weight == _REGULAR_WEIGHT

    # The last resort has a box for every character.
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    return sorted(fonts, key=likeness, reverse=True)


def _characters_in(font: FontEntry, characters: set[str]) -> set[str]:
    from matplotlib import ft2font

    try:
        typeface = ft2font.FT2Font(font.fname)
        return {character for character in characters if typeface.get_char_index(ord(character))}
    except (OSError, RuntimeError):  # The font's file is gone or damaged.
        return set()
