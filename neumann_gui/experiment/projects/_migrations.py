"""Bringing the settings of older projects up to the present format, one version at a time."""

import copy
from typing import Any

Json = dict[str, Any]


def _from_1(settings: Json) -> None:
    """A tile's `scheme` and `correct` become options of its method."""
    defaults = {"scheme": "finite-time", "correct": False}
    for tile in settings.get("tiles", ()):
        options = {}
        for name, default in defaults.items():
            value = tile.pop(name, default)
            if value != default:
                options[name] = value
        tile["options"] = options


def _from_2(settings: Json) -> None:
    """Version 3 only adds fields, and their defaults give the pictures of version 2."""


# Each step changes the JSON of its version into that of the next. A released step is never edited.
_STEPS = {1: _from_1, 2: _from_2}
FORMAT_VERSION = len(_STEPS) + 1


def migrated(settings: Json, version: int) -> Json:
    """The settings in the present format. Raises ValueError if they do not have the form of their version."""
    settings = copy.deepcopy(settings)
    for step in range(version, FORMAT_VERSION):
        try:
            _STEPS[step](settings)
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError(f"they do not have the form of version {version}") from error
    return settings
