"""The verdict on a recording. It is never called exact: the words say what its own data show."""

from dataclasses import replace

from neumann_gui.core.focus import Agreement, NoCheck
from neumann_gui.core.methods.description import Verdict
from neumann_gui.experiment.pipeline import Checks, FocusCheck, TileResult

from ._judgement import Judgement, Standing, judge_fit


def judge_recording(result: TileResult, verdict: Verdict) -> Judgement:
    source = result.scene.source
    judgement = _by_focus(result.checks, has_tissue=result.recipe.case.acquisition.speed_map is not None)
    fit = result.outcome.fit
    if fit and judgement.better_speed is None:  # A wrong speed is the more useful thing to know.
        judgement = judge_fit(fit)
        focus = result.checks.focus
        if focus and focus.agreement is NoCheck.NO_OPPOSITE_VIEWS and not fit.exceeds_noise:
            judgement = replace(judgement, text=f"{judgement.text}, as a wrong speed would too from one side")
    faults = [reason.text for reason in verdict.reasons if reason.is_mismatch] + source.cautions
    limits = [reason.text for reason in verdict.reasons if not reason.is_mismatch]

    sentences = [judgement.text]
    if not verdict.exact and not verdict.reasons and not fit:
        sentences.append(verdict.text)
    if faults:
        sentences.append(f"But {'; '.join(faults)}")
    if limits:
        sentences.append(f"Limits: {'; '.join(limits)}")
    if source.guesses:
        sentences.append(f"It rests on guesses: {', '.join(source.guesses)}")
    judgement = replace(judgement, text=". ".join(sentences), shows_reach=verdict.shows_reach)

    if judgement.standing is Standing.DOUBTFUL:
        return judgement
    if faults:
        return replace(judgement, exact=False, standing=Standing.DOUBTFUL, headline="Doubtful")
    if source.guesses:
        return replace(judgement, exact=False, standing=Standing.DOUBTFUL, headline="Unconfirmed")
    return judgement


def _by_focus(checks: Checks, *, has_tissue: bool) -> Judgement:
    focus = checks.focus
    if focus is None:
        return _neutral("Checking…", "The focus is being checked")
    if focus.problem:
        return _neutral("Not checked", f"The focus cannot be checked: {focus.problem.removesuffix('.')}")
    if focus.agreement is NoCheck.NO_OPPOSITE_VIEWS:
        return _neutral("Not checked", "This layout has no opposite views, so the focus cannot be checked")
    if isinstance(focus.better_speed, float):
        speed = float(f"{focus.better_speed:.4g}")
        text = f"Out of focus: opposite views agree better at {speed:g} m/s"
        if has_tissue:
            text += " in the water, unless the tissue's speed is the wrong one"
        return Judgement(False, Standing.DOUBTFUL, "Out of focus", text, better_speed=speed)
    return _by_agreement(focus)


def _by_agreement(focus: FocusCheck) -> Judgement:
    agreement = focus.agreement
    if not isinstance(agreement, Agreement) or agreement.finest is None:
        text = "Opposite views agree no better than by chance"
        return Judgement(False, Standing.DOUBTFUL, "No agreement", text)
    finest = f"{agreement.finest * 1e3:.2g} mm"
    text = f"Opposite views agree {agreement.headline:.0%}, down to detail of {finest}"
    if isinstance(focus.better_speed, NoCheck):
        text += ", but single out no sound speed"
    return _neutral(f"Detail to {finest}", text)


def _neutral(headline: str, text: str) -> Judgement:
    return Judgement(None, Standing.NEUTRAL, headline, text)
