"""Find the captions of a table's columns and rows."""

from collections.abc import Sequence
from itertools import zip_longest

from neumann_gui.files.access import excerpt

from ._block import Block
from ._cells import SPACES, cells_of, split_captions
from ._numerals import count_numbers, stands_for_number
from ._text import TextLine

_LINES_TO_SEARCH = 3
# One line of names, and one of units.
_MOST_HEADING_LINES = 2


def find_heading(lines_above: Sequence[TextLine], block: Block) -> list[str]:
    """Return a caption for each column of the file, read or not, or none at all.

    A line of names is joined with a line of units below it.
    """
    width = len(cells_of(block.lines[0], block.separator))
    heading_rows: list[list[str]] = []
    for line in reversed(lines_above[-_LINES_TO_SEARCH:]):
        captions = split_captions(line.text, block.separator)
        if len(captions) > width and block.separator != SPACES:  # The last columns have captions but no values.
            heading_rows.insert(0, captions)
            continue
        captions = _fitted_to_width(line, captions, block, width)
        # Above the heading of two columns, a line such as "Record Length, 340" has the right width by chance.
        is_setting = len(heading_rows) > 0 and width == 2 and count_numbers(captions) > 0
        if len(captions) == width and not is_setting:
            heading_rows.insert(0, captions)
        elif heading_rows:
            break
    parts_by_column = zip_longest(*heading_rows[-_MOST_HEADING_LINES:], fillvalue="")
    return [" ".join(parts).strip() for parts in parts_by_column]


def _fitted_to_width(line: TextLine, captions: list[str], block: Block, width: int) -> list[str]:
    """Try to make a line's captions as many as the cells in a row. The result may still have another length."""
    missing = width - len(captions)
    if missing == 0:
        return captions
    if missing == 1 and block.columns[0] == 1:  # R gives the column of row names no caption.
        return ["", *captions]
    if missing > 0 and block.columns[-1] < len(captions):  # Only the text to the right of the numbers has none.
        return captions + [""] * missing
    # NumPy's savetxt writes its heading as given, whatever separates the numbers.
    own_separator = "," if "," in line.text else SPACES
    return split_captions(line.text, own_separator)


def column_captions(heading: Sequence[str], block: Block) -> tuple[str, ...]:
    """Return the caption of each column that is read, or none if the heading is too short."""
    if len(heading) < block.width:
        return ()
    return tuple(heading[column] for column in block.columns)


def row_captions(block: Block) -> tuple[str, ...]:
    """Return the text to the left of the numbers in each row, or nothing if the first row has none."""
    first_number = block.columns[0]
    if not any(column < first_number for column in _text_columns(block)):
        return ()
    return tuple("".join(cells_of(line, block.separator)[:first_number]) for line in block.lines)


def notes_on_columns(heading: Sequence[str], block: Block) -> list[str]:
    """Return a note for the user on each column that is left out."""
    text_columns = _text_columns(block)
    notes = [f"Column {column + 1} holds text and was left out." for column in text_columns]
    if block.has_stated_columns:
        return notes
    for column, caption in enumerate(heading):
        if caption and column not in block.columns and column not in text_columns:
            notes.append(f"Column {column + 1} ({excerpt(caption)}) holds no numbers and was left out.")
    return notes


def _text_columns(block: Block) -> list[int]:
    first_row = cells_of(block.lines[0], block.separator)
    return [column for column, cell in enumerate(first_row) if cell and not stands_for_number(cell)]
