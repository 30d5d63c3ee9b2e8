"""The words that say how far a tile can be trusted."""

from neumann_gui.experiment.pipeline import TileResult
from neumann_gui.experiment.sources import Source

from ._judgement import Judgement, Standing
from ._recorded_verdicts import judge_recording
from ._simulated_verdicts import judge_simulation


def judgement_of(result: TileResult) -> Judgement:
    """A simulation is judged by its measured error, and a recording by what its own data show."""
    recipe = result.recipe
    verdict = recipe.method.verdict(recipe.case)
    if not recipe.kinds:
        return Judgement(verdict.exact, Standing.NEUTRAL, verdict.text, verdict.text)
    if recipe.scene.source.is_adjustable:
        return judge_simulation(result, verdict)
    return judge_recording(result, verdict)


def guess_badge(source: Source) -> str:
    """Return the warning for the corner of an image that rests on guesses, or an empty text."""
    if not source.guesses:
        return ""
    # Nearly no file says how its sound spreads. That guess has its own words, so as not to blunt the general warning.
    if source.guesses == ["2D model"]:
        return "Taken for a 2D model"
    return "Rests on guesses"
