"""Decode text files, whatever their encoding and line ends."""

import codecs
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from neumann_gui.files.access import PathLike, Problem, reading

# A file's format and encoding are told from this many of its first bytes.
HEAD_BYTES = 65536
MAX_LINE_LENGTH = 2**23
_LONGEST_LINE_SHOWN = 300

# UTF-32's mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# The end-of-file mark of DOS, which some programs still write.
_END_OF_FILE = "\x1a"
# No text holds these. Tabs, line ends and the end-of-file mark are not among them.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PLAIN_CHARACTERS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "\xa0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "\u3000": " ",
        "’": "'",
        "“": '"',
        "”": '"',
    }
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")  # invisible marks
)


class TextLine(NamedTuple):
    """A line without its line end, and its number in the file, counted from 1."""

    number: int
    text: str


def text_encoding(head: bytes) -> str | None:
    """Return the encoding of a file that begins with `head`, or None if it is not text.

    A legacy code page passes as UTF-8. `numbered_lines` tells the two apart line by line.
    """
    if not any(head):
        return None
    for encoding in _possible_encodings(head):
        text = head.decode(encoding, "replace").lstrip("\ufeff").rstrip("\0")
        if _looks_like_text(text):
            return encoding
    return None


def _possible_encodings(head: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return [encoding]
    return ["utf-8", "utf-16-le", "utf-16-be"]


def _looks_like_text(text: str) -> bool:
    if _CONTROL_CHARACTER.search(text):
        return False
    # Line ends are good evidence of text, so with them most of it may be in another script.
    has_lines = "\n" in text or "\r" in text
    least_ascii_share = 0.2 if has_lines else 0.9
    ascii_count = len(text.encode("ascii", "ignore"))
    return ascii_count >= least_ascii_share * len(text)


def numbered_lines(path: PathLike) -> Iterator[TextLine]:
    """Yield the file's lines, with typographic signs and spaces made plain."""
    with open(path, "rb") as binary:
        encoding = text_encoding(binary.read(HEAD_BYTES)) or "utf-8"
    # Surrogates keep the bytes that are no UTF-8, so that they can be decoded another way.
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    with open(path, encoding=encoding, errors=errors) as stream:
        for number in itertools.count(1):
            line = stream.readline(MAX_LINE_LENGTH)
            if not line:
                return
            if len(line) == MAX_LINE_LENGTH:
                raise Problem(f"line {number} is longer than the limit of {MAX_LINE_LENGTH:,} characters")
            if not line.isascii():
                line = _from_legacy_code_page(line).translate(_PLAIN_CHARACTERS)
            yield TextLine(number, line.rstrip("\n" + _END_OF_FILE))


def _from_legacy_code_page(line: str) -> str:
    """Decode a line that is no valid UTF-8 as Western Windows text.

    Numbers are the same in every code page, so taking the wrong one can only garble a caption.
    """
    stored = line.encode("utf-8", "surrogateescape")
    try:
        return stored.decode("utf-8")
    except UnicodeDecodeError:
        return stored.decode("cp1252", "replace")


def first_lines(path: PathLike, count: int) -> list[str]:
    """Return the first lines of a text file for a preview. Long ones are cut short."""
    with reading(path):
        lines = itertools.islice(numbered_lines(path), count)
        return [line.text[:_LONGEST_LINE_SHOWN] for line in lines]
