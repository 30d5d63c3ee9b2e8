"""How an export records the settings that made it. Every writer takes them as JSON text."""

import json
import re

# The name of the variable or column that holds them.
SETTINGS_KEY = "settings"


def ascii_json(text: str) -> str:
    """Return the same JSON with escapes for all that is not ASCII, which is what TIFF and GIF allow."""
    return re.sub(r"[^\x00-\x7f]+", _escaped, text)


def _escaped(characters: re.Match[str]) -> str:
    return json.dumps(characters[0]).strip('"')
