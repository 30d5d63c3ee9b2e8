"""How numbers and short phrases are written in captions."""

from collections.abc import Iterable

SEPARATOR = " · "


def joined(phrases: Iterable[str], separator: str = SEPARATOR) -> str:
    """Return the phrases that are not empty, on one line."""
    return separator.join(phrase for phrase in phrases if phrase)


def joined_figures(figures: Iterable[str]) -> str:
    """Return figures such as "SD 0.2" on one line, which can wrap only between them."""
    return joined(figure.replace(" ", "\N{NO-BREAK SPACE}") for figure in figures)


def percent(share: float) -> str:
    """Return a share of 1 as a percentage, with three significant digits below 100%."""
    if share >= 1:
        return f"{100 * share:.0f}%"
    digits = f"{100 * share:#.3g}".rstrip(".")
    return f"{digits}%"
