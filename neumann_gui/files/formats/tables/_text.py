"""Decode text files, whatever their encoding and line ends."""

import codecs
import itertools
import re
from collections.abc import Iterator

from neumann_gui.files.access import PathLike, Problem, reading

HEAD_BYTES = 65536
MAX_LINE_LENGTH = 2**23

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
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
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
)


def text_encoding(head: bytes) -> str | None:
    """The encoding of a file that begins with `head`, or None if it is not text."""
    marked = [encoding for mark, encoding in _MARKS if head.startswith(mark)]
    for encoding in marked[:1] or ("utf-8", "utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace").lstrip("\ufeff").rstrip("\0")
        if not text and not any(head):
            return None
        plain = len(text.encode("ascii", "ignore"))
        has_lines = "\n" in text or "\r" in text
        if not _CONTROL.search(text) and plain >= (0.2 if has_lines else 0.9) * len(text):
            return encoding
    return None


def numbered_lines(path: PathLike) -> Iterator[tuple[int, str]]:
    """Lines without their ends, counted from 1, with typographic signs and spaces made plain."""
    with open(path, "rb") as binary:
        encoding = text_encoding(binary.read(HEAD_BYTES)) or "utf-8"
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    with open(path, encoding=encoding, errors=errors) as stream:
        for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_LENGTH), ""), start=1):
            if len(line) == MAX_LINE_LENGTH:
                raise Problem(f"line {number} is longer than the limit of {MAX_LINE_LENGTH:,} characters")
            if not line.isascii():
                line = _from_legacy_code_page(line).translate(_PLAIN_CHARACTERS)
            yield number, line.rstrip("\n\x1a")


def _from_legacy_code_page(line: str) -> str:
    """Numbers are the same in every code page, so taking the wrong one can only garble a caption."""
    stored = line.encode("utf-8", "surrogateescape")
    try:
        return stored.decode("utf-8")
    except UnicodeDecodeError:
        return stored.decode("cp1252", "replace")


def first_lines(path: PathLike, count: int) -> list[str]:
    """To show a user, and so cut short."""
    with reading(path):
        return [line[:300] for _, line in itertools.islice(numbered_lines(path), count)]
