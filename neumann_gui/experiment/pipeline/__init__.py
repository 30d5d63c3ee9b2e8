"""From settings to images and metrics, with each stage cached on its own inputs."""

from ._pipeline import Pipeline, simulation_key
from ._preview import preview_of
from ._recipes import (
    is_correctable,
    is_corrected,
    noise_seed,
    parts_of,
    predicted_sign,
    problem_of,
    tidying,
    unit_factor,
)
from ._results import Results, Scene, TileResult

__all__ = [
    "Pipeline",
    "Results",
    "Scene",
    "TileResult",
    "is_correctable",
    "is_corrected",
    "noise_seed",
    "parts_of",
    "predicted_sign",
    "preview_of",
    "problem_of",
    "simulation_key",
    "tidying",
    "unit_factor",
]
