"""What a tile's own data say of its picture. This takes longer than the picture, so the window shows it afterwards."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.focus import Agreement, NoCheck, agreement_by_size, better_sound_speed
from neumann_gui.experiment.settings import Noise, Options, Tile, with_fields

from ._recipes import Recipe, RecipeKey


@dataclass(frozen=True)
class FocusCheck:
    agreement: Agreement | NoCheck
    # A sound speed at which opposite views agree clearly better, or None if the present one is right.
    better_speed: float | NoCheck | None = None
    # Why the check could not be made at all.
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Checks:
    """Each is None if it does not apply to the tile, or has not been made yet."""

    focus: FocusCheck | None = None
    # The method's image of a noisy simulation's data before the noise is added.
    noiseless: Array | None = None
    is_pending: bool = False


class FocusKey(NamedTuple):
    """Tiles that differ only in their method share one check."""

    without_method: RecipeKey


def focus_key(recipe: Recipe) -> FocusKey:
    any_method = Tile()
    tile = with_fields(recipe.key.tile, formula=any_method.formula, options=Options(), file="", image=None)
    data = replace(recipe.key, method=None, tile=tile, data_sets=recipe.key.data_sets[:1], noises=recipe.key.noises[:1])
    return FocusKey(data)


def checked_focus(data: core.Measurement, grid: core.Grid, progress: core.Progress, *, searches: bool) -> FocusCheck:
    """The agreement of opposite views. If it `searches`, other sound speeds are tried too."""
    try:
        agreement = agreement_by_size(data, grid, progress.part(0, 0.2))
        if not searches or agreement is NoCheck.NO_OPPOSITE_VIEWS:
            return FocusCheck(agreement)
        return FocusCheck(agreement, better_sound_speed(data, grid, progress.part(0.2, 1)))
    except ValueError as error:
        return FocusCheck(NoCheck.UNCLEAR, problem=str(error))


def without_noise(recipe: Recipe) -> Recipe | None:
    """The recipe on noiseless data, if the noise's part in its error can be measured that way at little cost."""
    scene = recipe.scene
    is_noisy = any(recipe.key.noises)
    if not is_noisy or scene.truth is None or not recipe.method.is_quick or not recipe.has_scale:
        return None
    source = replace(scene.source, setup=with_fields(scene.setup, noise=Noise()))
    return replace(recipe, scene=replace(scene, source=source))
