"""A talk as a PDF, with a 16:9 page for each slide."""

from typing import Any, BinaryIO

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.slides import Slide
from neumann_gui.report.drawing import Box, characters_without_font, font_families, own_style
from neumann_gui.report.pictures import joined

from ._content import Content, content_of
from ._paper import DPI, HEIGHT, MUTED, WARNING, WIDTH, Font, Paper, one_line
from ._pdf_pictures import draw_pictures
from ._writer import SIGNATURE, Findings, Writer

# In inches.
_MARGIN = 0.5
_GAP = 0.12
_TITLE = Font(24, is_bold=True)
_NOTE = Font(13, MUTED)
_LONG_NOTE = Font(10, MUTED)
_FOOTER = Font(10, MUTED)
_FAILURE = Font(16, WARNING)
_MOST_TITLE_LINES = 2
_MOST_NOTE_LINES = 4
_MOST_LONG_NOTE_LINES = 12
_STYLE = {
    "font.size": 10,
    # A dollar sign in a user's text starts no equation.
    "text.parse_math": False,
    # Text stays text, which can be searched and copied.
    "pdf.fonttype": 42,
    # Otherwise the two sides of a wipe would be merged into one image.
    "image.composite_image": False,
}


class PdfWriter(Writer):
    def __init__(self, stream: BinaryIO, title: str, slide_count: int) -> None:
        from matplotlib.backends.backend_pdf import PdfPages

        self._pages: Any = PdfPages(stream, metadata={"Title": one_line(title), "Creator": SIGNATURE})
        self._slide_count = slide_count

    def add(self, slide: Slide, number: int, pipeline: Pipeline, progress: core.Progress) -> Findings:
        content = content_of(slide.settings, slide.view, pipeline, progress)
        findings = Findings(content.problems, [])
        text = _all_text(slide, content)
        with own_style(_STYLE | {"font.family": font_families(text)}):
            paper = Paper()
            top = _write_heading(paper, slide, findings)
            bottom = _write_footer(paper, slide, content, f"{number} / {self._slide_count}")
            room = Box(_MARGIN, top + _GAP, WIDTH - 2 * _MARGIN, bottom - top - 2 * _GAP)
            if content.failure:
                message = f"This slide could not be computed.\n{content.failure}"
                paper.write(message, room._replace(top=room.top + room.height / 3), _FAILURE, 8, is_centred=True)
            else:
                draw_pictures(paper, content, room)
            self._pages.savefig(paper.figure, dpi=DPI, facecolor="white")
        missing = characters_without_font(text)
        if missing:
            findings.remarks.append(f"No installed font has the characters {missing}, so the page shows boxes.")
        return findings

    def finish(self) -> None:
        with own_style(_STYLE):  # The fonts are embedded now.
            self._pages.close()


def _write_heading(paper: Paper, slide: Slide, findings: Findings) -> float:
    """Write the title and the note, and return where they end."""
    title = slide.settings.title
    note = slide.settings.note
    room = Box(_MARGIN, 0.8 * _MARGIN, WIDTH - 2 * _MARGIN, HEIGHT)
    if len(paper.lines(title, room.width, _TITLE)) > _MOST_TITLE_LINES:
        findings.remarks.append("Its title is too long for the page, and is cut short.")
    room = room._replace(top=paper.write(title, room, _TITLE, _MOST_TITLE_LINES) + _GAP / 2)
    if len(paper.lines(note, room.width, _NOTE)) <= _MOST_NOTE_LINES:
        return paper.write(note, room, _NOTE, _MOST_NOTE_LINES)
    if len(paper.lines(note, room.width, _LONG_NOTE)) > _MOST_LONG_NOTE_LINES:
        findings.remarks.append("Its note is too long for the page, and is cut short.")
    return paper.write(note, room, _LONG_NOTE, _MOST_LONG_NOTE_LINES)


def _write_footer(paper: Paper, slide: Slide, content: Content, page_number: str) -> float:
    """Write the sliders' values, the notice and the page's number, and return where they begin."""
    values = []
    for setting in slide.slider_settings:
        value = setting.get(slide.settings)
        if value is not None:
            values.append(f"{setting.quantity.label} {setting.quantity.text(value)}")
    number_width = 0.9
    room = Box(_MARGIN, HEIGHT - _MARGIN, WIDTH - 2 * _MARGIN - number_width, _MARGIN)
    paper.write(joined([*values, content.notice]), room, _FOOTER, 2)
    paper.write(page_number, Box(room.right, room.top, number_width, room.height), _FOOTER, 1, is_centred=True)
    return room.top


def _all_text(slide: Slide, content: Content) -> str:
    """Return all that can hold a user's words, run together."""
    texts = [slide.settings.title, slide.settings.note, content.failure, content.notice]
    if content.chart:
        texts += [curve.label for curve in content.chart.curves]
    for item in content.items:
        for caption in item.captions:
            texts += [caption.title, caption.line, caption.summary, caption.problem]
    return "".join(texts)
