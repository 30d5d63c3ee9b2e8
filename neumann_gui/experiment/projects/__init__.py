"""Where settings come from and go to: projects, presets, imports and edits."""

from ._edits import is_guess, shape_changes, with_consequences
from ._opening import holds_own_work, picture_phantom, purpose_of, settings_from
from ._presets import preset, preset_titles
from ._project import SUFFIX, Project, load_project, load_with_slides, save_project, settings_json

__all__ = [
    "SUFFIX",
    "Project",
    "holds_own_work",
    "is_guess",
    "load_project",
    "load_with_slides",
    "picture_phantom",
    "preset",
    "preset_titles",
    "purpose_of",
    "save_project",
    "settings_from",
    "settings_json",
    "shape_changes",
    "with_consequences",
]
