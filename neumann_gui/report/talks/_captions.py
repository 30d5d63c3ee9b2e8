"""The words at a picture on a slide."""

from dataclasses import dataclass

from neumann_gui.report.pictures import Picture, Standing, joined

_MARKS = {Standing.GOOD: "✓", Standing.NEUTRAL: "●", Standing.DOUBTFUL: "▲"}
_SEPARATOR = " · "


@dataclass(frozen=True)
class Caption:
    title: str
    # What the picture is, in one line.
    line: str = ""
    # The mark and the headline of the verdict, and one figure of merit.
    summary: str = ""
    standing: Standing = Standing.NEUTRAL
    # All that the window says of the picture, as paragraphs.
    whole: tuple[str, ...] = ()
    # Why there is no image.
    problem: str = ""


def caption_of(picture: Picture) -> Caption:
    verdict = f"{_MARKS[picture.standing]} {picture.headline}" if picture.headline else ""
    first_figure = picture.figures.split(_SEPARATOR)[0]
    paragraphs = (picture.details, picture.pin, picture.verdict, picture.figures, picture.scale_warning)
    return Caption(
        title=picture.title,
        line=picture.pin or picture.details,
        summary=joined([verdict, first_figure]),
        standing=picture.standing,
        whole=tuple(paragraph for paragraph in paragraphs if paragraph),
        problem=picture.problem,
    )
