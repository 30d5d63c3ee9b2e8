"""From settings to images and metrics, with each stage cached on its own inputs."""

from ._checks import Checks, FocusCheck
from ._pipeline import Pipeline
from ._preview import preview_of
from ._recipes import Recipe, can_work, recipe_of
from ._results import Outcome, Results, State, TileResult

__all__ = [
    "Checks",
    "FocusCheck",
    "Outcome",
    "Pipeline",
    "Recipe",
    "Results",
    "State",
    "TileResult",
    "can_work",
    "preview_of",
    "recipe_of",
]
