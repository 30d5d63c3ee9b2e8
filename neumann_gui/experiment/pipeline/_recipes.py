"""How a tile translates into calls of the core. The pipeline and the exported script both follow this."""

from typing import Any

from neumann_gui.core.methods.formulas import FORMULAS
from neumann_gui.experiment.settings import KINDS, Kind, Setup, Tile

from ._results import Scene


def parts_of(tile: Tile) -> list[tuple[Kind, str]]:
    """The data and the formula of each reconstruction that the tile is the mean of."""
    return [("dirichlet", "ubp"), ("neumann", "neumann")] if tile.formula == "mean" else [(tile.data, tile.formula)]


def _error_sign(tile: Tile) -> int:
    return FORMULAS[tile.formula].error_sign if tile.formula in FORMULAS else 0


def is_correctable(tile: Tile) -> bool:
    return _error_sign(tile) != 0


def is_corrected(tile: Tile) -> bool:
    return tile.correct and is_correctable(tile)


def noise_seed(setup: Setup, kind: Kind) -> int:
    """Each kind of data gets noise of its own."""
    return len(KINDS) * setup.noise.seed + KINDS.index(kind)


def unit_factor(scene: Scene, kind: Kind, formula: str) -> float:
    """B[u] is a length. In radii it reads as on the paper's unit circle."""
    return 1 / scene.geometry.radius if formula == "neumann" and scene.weights(kind)[0] else 1.0


def problem_of(tile: Tile, scene: Scene) -> str:
    if tile.formula == "mean" and scene.setup.recording:
        return "The mean needs both traces, and a recording holds one."
    if tile.formula == "mixed" and scene.weights(tile.data)[1] == 0:
        return "The mixed formula divides by b, and these data have b = 0."
    if tile.shows != "image" and scene.truth is None:
        return "An error needs a true image. Load a reference."
    return ""


def predicted_sign(tile: Tile) -> int:
    """The tile's error is this times K f."""
    return -1 if _error_sign(tile) > 0 else 1


def tidying(scene: Scene) -> dict[str, Any]:
    """The keyword arguments of `core.tidy`."""
    processing = scene.setup.processing
    return {
        "smoothing": processing.smoothing * scene.grid.spacing,
        "total_variation": processing.strength if processing.total_variation else 0.0,
        "nonnegative": processing.nonnegative,
    }
