"""Where settings come from and go to: projects, presets, imports and edits."""

from ._edits import is_guess, reshaped, shape_changes, with_consequences
from ._map_reading import MAP_UNITS, MapReading, first_map_reading, flipped_map, transposed_map
from ._medium_edits import (
    NewShape,
    curve_through,
    medium_choice,
    new_outline,
    new_region,
    traced_outline,
    with_medium_following,
    with_regions,
    with_stored_map,
)
from ._opening import holds_own_work, picture_phantom, purpose_of, settings_from
from ._preset_words import outdated_words, preset_titled, preset_words
from ._presets import preset, preset_titles
from ._project import SUFFIX, Project, load_project, load_with_slides, save_project, settings_json

__all__ = [
    "MAP_UNITS",
    "SUFFIX",
    "MapReading",
    "NewShape",
    "Project",
    "curve_through",
    "first_map_reading",
    "flipped_map",
    "holds_own_work",
    "is_guess",
    "load_project",
    "load_with_slides",
    "medium_choice",
    "new_outline",
    "new_region",
    "outdated_words",
    "picture_phantom",
    "preset",
    "preset_titled",
    "preset_titles",
    "preset_words",
    "purpose_of",
    "reshaped",
    "save_project",
    "settings_from",
    "settings_json",
    "shape_changes",
    "traced_outline",
    "transposed_map",
    "with_consequences",
    "with_medium_following",
    "with_regions",
    "with_stored_map",
]
