"""The words at a picture on a slide."""

from dataclasses import dataclass

from neumann_gui.report.pictures import Picture, Standing, joined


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
    return Caption(
        title=picture.title,
        line=picture.line,
        summary=joined([picture.marked_headline, picture.merit.text if picture.merit else ""]),
        standing=picture.standing,
        whole=tuple(picture.whole_caption),
        problem=picture.problem,
    )
