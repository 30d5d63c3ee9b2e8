"""The words at a picture on a slide."""

from dataclasses import dataclass

from neumann_gui.report.pictures import Picture, Standing, joined


@dataclass(frozen=True)
class Caption:
    title: str
    # What the picture is, in one line.
    line: str = ""
    # The mark and the headline of the verdict.
    headline: str = ""
    # One figure of merit.
    merit: str = ""
    standing: Standing = Standing.NEUTRAL
    # All that the window says of the picture, as paragraphs.
    whole: tuple[str, ...] = ()
    # Why there is no image.
    problem: str = ""

    @property
    def summary(self) -> str:
        """The headline and the figure of merit, on one line."""
        return joined([self.headline, self.merit])


def caption_of(picture: Picture) -> Caption:
    return Caption(
        title=picture.title,
        line=picture.line,
        headline=picture.marked_headline,
        merit=picture.merit.text if picture.merit else "",
        standing=picture.standing,
        whole=tuple(picture.whole_caption),
        problem=picture.problem,
    )
