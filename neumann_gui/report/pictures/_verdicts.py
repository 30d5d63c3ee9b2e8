"""The words that say how far a tile can be trusted, and where its error comes from."""

from dataclasses import replace

from neumann_gui import core
from neumann_gui.core.methods.description import Verdict
from neumann_gui.experiment.pipeline import Recipe
from neumann_gui.experiment.sources import Source

from ._captions import SPREADING_WORDS

# A relative error up to this needs no explanation.
_NEGLIGIBLE_ERROR = 1e-4
# Beside noise, sampling is named as a cause while the error is under this many times the scene's `fine_share`.
_SAMPLING_MARGIN = 3


def verdict_of(recipe: Recipe) -> Verdict:
    """Return the method's verdict, extended by what is wrong with the data and what was guessed about them."""
    verdict = recipe.method.verdict(recipe.case)
    if not recipe.kinds:
        return verdict
    verdict = _with_faults(verdict, _faults_of_data(recipe))
    return _with_guesses(verdict, recipe.scene.source.guesses)


def _faults_of_data(recipe: Recipe) -> list[str]:
    source = recipe.scene.source
    faults = []
    # Only of a simulation is it known how the sound has spread.
    if recipe.has_other_spreading and source.is_adjustable:
        faults.append(f"the data are those of {SPREADING_WORDS[source.setup.spreading]}")
    return faults + source.cautions


def _with_faults(verdict: Verdict, faults: list[str]) -> Verdict:
    if not faults:
        return verdict
    listed = "; ".join(faults)
    if verdict.exact:
        return replace(verdict, exact=False, text=f"Not exact: {listed}")
    return replace(verdict, exact=False, text=f"{verdict.text}; {listed}")


def _with_guesses(verdict: Verdict, guesses: list[str]) -> Verdict:
    if not guesses:
        return verdict
    listed = ", ".join(guesses)
    if verdict.exact:
        return Verdict(False, f"Exact only if these guesses hold: {listed}")
    return replace(verdict, exact=False, text=f"{verdict.text}. It rests on guesses: {listed}")


def guess_badge(source: Source) -> str:
    """Return the warning for the corner of an image that rests on guesses, or an empty text."""
    if not source.guesses:
        return ""
    # Nearly no file says how its sound spreads. That guess has its own words, so as not to blunt the general warning.
    if source.guesses == ["2D model"]:
        return "Taken for a 2D model"
    return "Rests on guesses"


def with_cause_of_error(verdict: Verdict, recipe: Recipe, metrics: core.Metrics | None) -> str:
    """Return the verdict's text, followed by the causes of the measured error that it does not name itself."""
    is_noisy = bool(recipe.kinds) and recipe.scene.source.noise("mixed") is not None
    if not verdict.exact:
        if is_noisy and verdict.text.startswith("Not exact"):
            return f"{verdict.text}; noise adds to it"
        return verdict.text
    if metrics is not None and recipe.scene.truth is not None and metrics.relative_l2 > _NEGLIGIBLE_ERROR:
        causes = _causes_of_error(recipe, metrics.relative_l2, is_noisy)
        return f"{verdict.text}; error from {' and '.join(causes)}"
    if "," in verdict.text:  # It has a qualifier already, as in "Exact formula, paper's numerics".
        return verdict.text
    return f"{verdict.text} for these data"


def _causes_of_error(recipe: Recipe, relative_error: float, is_noisy: bool) -> list[str]:
    """Return why an exact formula still leaves an error."""
    scene = recipe.scene
    is_recording = not scene.source.is_adjustable
    causes = []
    if is_noisy or is_recording:
        causes.append("noise")
    if not is_noisy or relative_error < _SAMPLING_MARGIN * scene.fine_share:
        causes.append("sampling")
    if recipe.tidying.keywords:
        causes.append("processing")
    return causes
