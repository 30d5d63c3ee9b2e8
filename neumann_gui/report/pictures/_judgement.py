"""How far a picture can be trusted."""

from dataclasses import dataclass
from enum import Enum, auto


class Standing(Enum):
    GOOD = auto()
    # Nothing is known against the picture, or its error is large though its method is right.
    NEUTRAL = auto()
    DOUBTFUL = auto()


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
