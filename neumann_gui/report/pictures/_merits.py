"""The one figure that a short caption gives for a picture."""

import math

from neumann_gui import core
from neumann_gui.core.focus import Agreement
from neumann_gui.experiment.pipeline import Checks

from ._picture import Merit, RegionFigures
from ._words import percent


def error_merit(metrics: core.Metrics, *, is_against_truth: bool, in_region: bool) -> Merit | None:
    """Return the relative error, or the largest one where the reference is zero."""
    name = "error" if is_against_truth else "difference"
    if in_region:
        name = f"region {name}"
    if not math.isnan(metrics.relative_l2):
        return Merit(name, percent(metrics.relative_l2))
    if not math.isnan(metrics.max_error):
        return Merit(f"max {name}", f"{metrics.max_error:.2g}")
    return None


def region_merit(region: RegionFigures) -> Merit:
    """Return the contrast-to-noise ratio, or the mean where the surroundings do not vary."""
    if math.isnan(region.contrast_to_noise):
        return Merit("mean", f"{region.mean:.3g}")
    return Merit("CNR", f"{region.contrast_to_noise:.3g}")


def agreement_merit(checks: Checks) -> Merit | None:
    """Return how well a recording's opposite views agree, once that is known."""
    if checks.focus and isinstance(checks.focus.agreement, Agreement):
        return Merit("agreement", f"{checks.focus.agreement.headline:.0%}")
    return None
