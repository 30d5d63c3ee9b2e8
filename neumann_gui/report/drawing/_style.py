"""Matplotlib's settings for our figures, and fonts for whatever names users give."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

# Matplotlib's text layout is shared by the whole process.
_LOCK = threading.Lock()
_USUAL_FONT = "DejaVu Sans"


@contextmanager
def own_style(changes: Any) -> Iterator[None]:
    """A user's matplotlibrc may ask for TeX or for white text, so nothing is taken from it."""
    import matplotlib

    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _LOCK, matplotlib.rc_context(defaults | changes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `fonts_for` tells which.
        yield


def fonts_for(text: str) -> tuple[list[str], str]:
    """Font families that hold the text between them, and the characters that no installed font has."""
    from matplotlib import font_manager, ft2font

    families, missing = [], {character for character in text if not character.isascii() and character.isprintable()}
    # The last resort has a box for every character.
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    for font in sorted(fonts, key=lambda font: (font.name != _USUAL_FONT, "Sans" not in font.name, font.weight != 400)):
        if not missing:
            break
        with suppress(OSError, RuntimeError):
            face = ft2font.FT2Font(font.fname)
            if found := {character for character in missing if face.get_char_index(ord(character))}:
                families.append(font.name)
                missing -= found
    return list(dict.fromkeys([_USUAL_FONT, *families])), "".join(sorted(missing))
