"""Read a text table: find its separator, then its block of numbers, then the captions round that."""

from collections.abc import Sequence
from dataclasses import dataclass

from neumann_gui.files.access import PathLike, Problem, excerpt
from neumann_gui.files.entries import Captions, Entry

from ._block import Block
from ._captions import column_captions, find_heading, notes_on_columns, row_captions
from ._extent import data_range, number_columns
from ._lines import TableText, load_text
from ._separators import find_separator
from ._text import TextLine


@dataclass(frozen=True)
class TableLayout:
    """What to take as given about a text table. Whatever is None is found from its content.

    `header` is the number of lines above the numbers, and `columns` are those to read, counted from 0.
    The `separator` " " stands for any run of spaces and tabs.
    """

    header: int | None = None
    separator: str | None = None
    columns: tuple[int, ...] | None = None


def table_entry(
    path: PathLike, decimal: str | None, layout: TableLayout | None = None, *, allows_nan: bool = False
) -> Entry:
    """Return the table's numbers as an entry [row, column]. They are parsed when it is loaded.

    `decimal` is the decimal mark, or None to find it from the numbers.
    """
    layout = layout or TableLayout()
    _check_options(decimal, layout)
    text = load_text(path)
    block = _find_block(text, decimal, layout, allows_nan)
    captions = _find_captions(text, block, layout)
    return Entry("", block.shape, lambda: block.read(decimal), captions=captions)


def _check_options(decimal: str | None, layout: TableLayout) -> None:
    if decimal not in (None, ".", ","):
        raise Problem(f'the decimal mark must be "." or ",", not {decimal!r}')
    if layout.separator is not None and len(layout.separator) != 1:
        raise Problem(f"the separator must be one character, not {layout.separator!r}")
    if layout.columns is not None and (len(layout.columns) == 0 or min(layout.columns) < 0):
        raise Problem("the columns to read must be one or more, counted from 0")


def _find_block(text: TableText, decimal: str | None, layout: TableLayout, allows_nan: bool) -> Block:
    stated_header = layout.header or 0
    lines = [line for line in text.lines if line.number > stated_header]
    if not lines:
        raise Problem(f"it holds nothing below its header of {layout.header} lines")
    separator = layout.separator or find_separator(lines, text.declared_separator, decimal)
    extent = data_range(lines, separator)
    # Below a header that the user has stated, the data begin at once.
    start = extent.start if layout.header is None else 0
    data = lines[start : extent.stop]
    columns = layout.columns or number_columns(data, separator)
    return Block(data, separator, columns, allows_nan, has_stated_columns=bool(layout.columns))


def _find_captions(text: TableText, block: Block, layout: TableLayout) -> Captions:
    first_line_number = block.lines[0].number
    lines_above = [line for line in text.lines if line.number < first_line_number]
    comments_above = [line for line in text.comments if line.number < first_line_number]
    lines_below = [line for line in text.lines if line.number > block.lines[-1].number]

    heading = find_heading(sorted(lines_above + comments_above), block)
    columns = column_captions(heading, block)
    rows = row_captions(block)

    notes = notes_on_columns(heading, block)
    if layout.header is None and _may_hide_data(lines_above, columns):
        notes.append(f"The numbers begin in line {first_line_number}; the lines above were read as a heading.")
    if lines_below:
        footer = lines_below[0]
        notes.append(f"Line {footer.number} ({excerpt(footer.text)}) and all below it were left out.")
    return Captions(columns, rows, tuple(notes))


def _may_hide_data(lines_above: Sequence[TextLine], captions: Sequence[str]) -> bool:
    """Whether more was skipped above the numbers than one line of captions that are not mere digits."""
    has_named_columns = any(not caption.isdigit() for caption in captions)
    if has_named_columns:
        return len(lines_above) > 1
    return len(lines_above) > 0
