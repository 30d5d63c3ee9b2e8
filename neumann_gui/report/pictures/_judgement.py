"""How far a picture can be trusted."""

from dataclasses import dataclass
from enum import Enum, auto

from neumann_gui.core.methods.description import Fit

# Where noise is more than this share of the data, a wrong model leaves no more than a right one.
_TOO_NOISY = 0.5


class Standing(Enum):
    GOOD = auto()
    # Nothing is known against the picture, or its error is large though its method is right.
    NEUTRAL = auto()
    DOUBTFUL = auto()

    @property
    def mark(self) -> str:
        """A sign that tells the standings apart without colour."""
        return {Standing.GOOD: "✓", Standing.NEUTRAL: "●", Standing.DOUBTFUL: "▲"}[self]


@dataclass(frozen=True)
class Judgement:
    # Whether the method is exact for these data in theory, or None if that is not known. No recording's is True.
    exact: bool | None
    standing: Standing
    # Two or three words, for where there is no room for the text.
    headline: str
    text: str
    # Whether the text refers to the outline of the region that reaches every detector in time.
    shows_reach: bool = False
    # The sound speed that the text offers in place of the present one.
    better_speed: float | None = None


def judge_fit(fit: Fit) -> Judgement:
    """Whether an image leaves more of the data unexplained than their noise does."""
    residual = _percent(fit.residual)
    if fit.exceeds_noise:
        text = f"Does not fit: a residual of {residual}, where the noise explains {_percent(fit.noise_residual)}"
        return Judgement(False, Standing.DOUBTFUL, "Does not fit", text)
    if fit.noise_residual > _TOO_NOISY:
        return Judgement(None, Standing.NEUTRAL, "Too noisy to judge", "The data are too noisy to judge the fit")
    is_left_by_pixels = fit.noise_residual < fit.residual / 2
    if is_left_by_pixels:
        return Judgement(None, Standing.NEUTRAL, "Fits", f"Fits the data to {residual}")
    return Judgement(None, Standing.NEUTRAL, "Fits", "Fits the data within their noise")


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.1 else f"{share:.1%}"
