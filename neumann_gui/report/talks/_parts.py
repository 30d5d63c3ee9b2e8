"""The data of the HTML file: images and JSON values, each written once and then named by its number."""

import base64
import hashlib
import io
import json
from collections.abc import Callable
from functools import cache
from typing import BinaryIO

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import colour_map

_COLOUR_COUNT = 256
# A movie has too many frames to be stored without loss. Its images are for the eye, and no figure is taken from them.
_MOVIE_QUALITY = 90
# How hard the encoder tries. More gains little for its time.
_LOSSLESS_EFFORT = 25


class Parts:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._numbers: dict[bytes, int] = {}

    def value(self, value: object) -> int:
        """Store a JSON value, and return its number."""
        text = _json(value)
        return self._number(text.encode(), lambda: text)

    def named(self, name: str, value: object) -> None:
        """Store a JSON value that the page's script asks for by name."""
        self._write(name, _json(value))

    def image(self, indices: Array, colours: str, *, is_exact: bool = True) -> int:
        """Store an image of indices into a colour map, with row 0 at the bottom, and return its number."""
        identity = f"{indices.shape} {colours} {is_exact}".encode() + indices.tobytes()
        return self._number(identity, lambda: _json(_data_url(indices, colours, is_exact)))

    def _number(self, identity: bytes, text: Callable[[], str]) -> int:
        digest = hashlib.sha256(identity).digest()
        if digest not in self._numbers:
            self._numbers[digest] = len(self._numbers)
            self._write(f"part-{self._numbers[digest]}", text())
        return self._numbers[digest]

    def _write(self, name: str, text: str) -> None:
        self._stream.write(f'<script type="application/json" id="{name}">{text}</script>\n'.encode("ascii"))


@cache
def colour_table(colours: str) -> Array:
    """Return a colour map as bytes, indexed [level, RGB]."""
    rgba = colour_map(colours)(np.arange(_COLOUR_COUNT))
    return np.asarray(np.round(255 * rgba[:, :3]), np.uint8)


def _json(value: object) -> str:
    """Return JSON in ASCII and with no "<", so that no text in it can end its script element."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _data_url(indices: Array, colours: str, is_exact: bool) -> str:
    from PIL import Image

    image = Image.fromarray(colour_table(colours)[indices[::-1]])
    stream = io.BytesIO()
    image.save(stream, "WEBP", lossless=is_exact, quality=_LOSSLESS_EFFORT if is_exact else _MOVIE_QUALITY, method=3)
    return "data:image/webp;base64," + base64.b64encode(stream.getvalue()).decode("ascii")
