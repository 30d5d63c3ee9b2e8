"""Writing slides to a file, in the format that its suffix names."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.slides import Slide
from neumann_gui.files.access import PathLike, atomic_write
from neumann_gui.report.exports import OutputGuard

from ._html import HtmlWriter
from ._pdf import PdfWriter
from ._writer import SIGNATURE, Writer

_WRITERS: dict[str, type[Writer]] = {".html": HtmlWriter, ".htm": HtmlWriter, ".pdf": PdfWriter}
TALK_SUFFIXES = tuple(_WRITERS)
# Most mail servers refuse a larger attachment.
_LARGEST_ATTACHMENT = 18e6
# An HTML file has its signature near the start, and a PDF before the table of objects at its end.
_SIGNED_BYTES = 2**20


class TalkOutcome(NamedTuple):
    # A sentence for each slide or tile that has failed, with its name and the cause. The file shows the cause too.
    problems: list[str]
    # What else the user should know about the file.
    remarks: list[str]


def write_talk(
    path: PathLike, slides: Sequence[Slide], pipeline: Pipeline, progress: core.Progress | None = None
) -> TalkOutcome:
    """Compute the slides one by one, and write them as a PDF or an HTML file.

    If this is cancelled or raises, an earlier file stays as it was. A slide that fails does not stop the others.
    """
    writer_type = _writer_for(Path(path))
    if not slides:
        raise ValueError("There are no slides to write.")
    progress = progress or core.Progress()
    count = len(slides)
    outcome = TalkOutcome([], [])
    with atomic_write(path) as stream:
        writer = writer_type(stream, slides[0].settings.title or Path(path).stem, count)
        for index, slide in enumerate(slides):
            step = progress.part(index / count, (index + 1) / count, f"Slide {index + 1} of {count}")
            step.report(0)
            findings = writer.add(slide, index + 1, pipeline, step)
            name = _name_of(slide, index + 1)
            outcome.problems.extend(f"{name}: {problem}" for problem in findings.problems)
            outcome.remarks.extend(f"{name}: {remark}" for remark in findings.remarks)
        writer.finish()
        progress.report(1)
        size = stream.tell()
    if size > _LARGEST_ATTACHMENT:
        outcome.remarks.append(f"The file has {size / 1e6:.0f} MB, which may be too much for an email.")
    return outcome


def check_talk_path(path: Path, slides: Sequence[Slide], inputs: Sequence[Path]) -> None:
    """Raise ValueError if a talk at `path` would harm an input, or replace a file that is not an earlier talk."""
    _writer_for(path)
    for slide in slides:
        harm = OutputGuard(slide.settings, inputs).harm_to_inputs(path)
        if harm:
            raise ValueError(f"{harm} Choose another name.")
    if os.path.isfile(path) and not _is_talk(path):
        raise ValueError(f"{path} would be replaced, but it is not an earlier export of slides. Choose another name.")


def _writer_for(path: Path) -> type[Writer]:
    suffix = path.suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"Cannot write {path.name}: the name must end in .html or .pdf.")
    return _WRITERS[suffix]


def _is_talk(path: Path) -> bool:
    try:
        with open(path, "rb") as stream:
            start = stream.read(_SIGNED_BYTES)
            stream.seek(max(0, path.stat().st_size - _SIGNED_BYTES))
            end = stream.read()
    except OSError:
        return False
    is_page = f'<meta name="generator" content="{SIGNATURE}">'.encode() in start
    is_pdf = f"/Creator ({SIGNATURE})".encode() in end
    return is_page or is_pdf


def _name_of(slide: Slide, number: int) -> str:
    title = " ".join(slide.settings.title.split())
    return f"Slide {number} (“{title}”)" if title else f"Slide {number}"
