"""The verdict on a simulation. It names a cause of error only where that matters to the error that is measured."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.methods.description import Fit, Reason, Verdict
from neumann_gui.experiment.pipeline import Recipe, TileResult
from neumann_gui.experiment.sources import Scene, Spectrum

from ._captions import SPREADING_WORDS
from ._judgement import Judgement, Standing, judge_fit
from ._physics_words import physics_reasons

# A relative error up to the first needs no explanation, and one up to the second is nothing to hold against a method.
_NEGLIGIBLE_ERROR = 1e-4
_HARMLESS_ERROR = 1e-3
# Above this relative error, a good standing would say more than that the formula is exact.
_GOOD_ENOUGH = 0.05
# Errors add as squares, so a part that is less than this share of the whole raises it by under 5%.
_SHARE_THAT_MATTERS = 0.3
# The errors that reasons caused in the built-in phantoms were up to this many times their estimates.
_ESTIMATE_MARGIN = 3
# Of the error that an exact formula leaves on those phantoms, at most half this share is coarse.
_COARSE_SHARE_OF_SAMPLING = 0.2


class _ErrorParts(NamedTuple):
    """Which parts matter to a measured error."""

    # The error that is left without noise and processing, as a relative norm and as an image.
    systematic: float
    difference: Array | None
    systematic_matters: bool
    noise_matters: bool


def judge_simulation(result: TileResult, verdict: Verdict) -> Judgement:
    verdict = _with_faults_of_tile(verdict, result.recipe)
    if not verdict.exact and not verdict.reasons:
        return _in_its_own_words(verdict, result.outcome.fit)
    if result.metrics is None or math.isnan(result.metrics.relative_l2):
        return _in_theory(verdict)

    error = result.metrics.relative_l2
    parts = _parts_of(error, result)
    reasons = _reasons_that_matter(verdict.reasons, parts, result.scene)
    if reasons and error > _HARMLESS_ERROR:
        phrases = [reason.text for reason in reasons]
        if parts.noise_matters:
            phrases.append("noise adds to it")
        return Judgement(False, Standing.DOUBTFUL, "Not exact", f"Not exact: {'; '.join(phrases)}", verdict.shows_reach)

    headline = "Exact" if verdict.exact else "As good as exact"
    text = verdict.text if verdict.exact else "As good as exact here"
    if error > _NEGLIGIBLE_ERROR:
        text += f"; error from {' and '.join(_causes(parts, result.recipe))}"
    elif verdict.exact:
        text = _in_theory(verdict).text
    standing = Standing.GOOD if error <= _GOOD_ENOUGH else Standing.NEUTRAL
    return Judgement(verdict.exact, standing, headline, text)


def _with_faults_of_tile(verdict: Verdict, recipe: Recipe) -> Verdict:
    """The method's verdict, with what only the simulation knows: where the tile's assumptions are wrong."""
    faults = physics_reasons(recipe)
    if recipe.has_other_spreading:
        faults.insert(0, Reason(f"the data are those of {SPREADING_WORDS[recipe.scene.setup.spreading]}"))
    if not faults:
        return verdict
    if verdict.exact or verdict.reasons:
        return Verdict.unless([*verdict.reasons, *faults], "", shows_reach=verdict.shows_reach)
    if recipe.assumptions.replacements:
        listed = "; ".join(fault.text for fault in faults)
        text = f"Not exact: {listed}" if verdict.exact is None else f"{verdict.text}; {listed}"
        return replace(verdict, exact=False, text=text)
    return verdict


def _in_its_own_words(verdict: Verdict, fit: Fit | None) -> Judgement:
    """For a method that is no inversion formula."""
    if fit and verdict.exact is None:
        judgement = judge_fit(fit)
        if fit.exceeds_noise:
            return judgement
        return replace(judgement, text=f"{judgement.text}; what they lack is inferred")
    standing = Standing.NEUTRAL if verdict.exact is None else Standing.DOUBTFUL
    return Judgement(verdict.exact, standing, verdict.headline, verdict.text)


def _in_theory(verdict: Verdict) -> Judgement:
    """For an image whose error is not measured."""
    if not verdict.exact:
        return Judgement(False, Standing.DOUBTFUL, "Not exact", verdict.text, verdict.shows_reach)
    has_qualifier = "," in verdict.text  # As in "Exact formula, paper's numerics".
    text = verdict.text if has_qualifier else f"{verdict.text} for these data"
    return Judgement(True, Standing.GOOD, "Exact", text)


def _parts_of(error: float, result: TileResult) -> _ErrorParts:
    is_noisy = any(result.recipe.key.noises)
    noiseless = result.checks.noiseless if is_noisy else result.outcome.image
    scene = result.scene
    if noiseless is None or scene.truth is None:  # The noise's part is not known, so neither part is ruled out.
        return _ErrorParts(error, None, systematic_matters=True, noise_matters=True)
    difference = (noiseless - scene.truth) * scene.inside
    systematic = math.sqrt(np.square(difference).sum() / np.square(scene.truth * scene.inside).sum())
    rest = math.sqrt(max(error**2 - systematic**2, 0))
    least = _SHARE_THAT_MATTERS * error
    return _ErrorParts(systematic, difference, systematic > least, noise_matters=is_noisy and rest > least)


def _is_from_sampling(parts: _ErrorParts, scene: Scene) -> bool:
    """Whether the systematic error is as small and as fine as the one that an exact formula leaves."""
    if parts.difference is None or parts.systematic > scene.spectrum.sampling_error:
        return False
    return Spectrum.of(parts.difference, scene.grid.spacing).coarse_share < _COARSE_SHARE_OF_SAMPLING


def _reasons_that_matter(reasons: Sequence[Reason], parts: _ErrorParts, scene: Scene) -> list[Reason]:
    if not reasons or not parts.systematic_matters:
        return []
    if parts.systematic <= _HARMLESS_ERROR or _is_from_sampling(parts, scene):
        return []
    estimates = [scene.spectrum.share_lost(reason.loss) for reason in reasons]
    # The largest always stays, since the error has some cause.
    least = min(_SHARE_THAT_MATTERS * parts.systematic / _ESTIMATE_MARGIN, max(estimates))
    return [reason for reason, estimate in zip(reasons, estimates, strict=True) if estimate >= least]


def _causes(parts: _ErrorParts, recipe: Recipe) -> list[str]:
    """Why a method that suits the data still leaves an error."""
    causes = []
    if parts.noise_matters:
        causes.append("noise")
    if parts.systematic_matters:
        causes.append("sampling")
    if recipe.tidying.keywords:
        causes.append("processing")
    return causes
