"""A slide's content as the JSON that the page's script reads. Numbers in place of values name stored parts."""

import math
from dataclasses import asdict

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import GUIDE_COLOURS, Chart, Curve, Panel, Scale
from neumann_gui.report.pictures import FRAME_SECONDS, Movie, colour_indices

from ._captions import Caption
from ._content import Content, Item, cursor_of
from ._overlay import OverlayReader
from ._parts import Parts, colour_table

Json = dict[str, object]

# Coordinates keep this many digits of their range, which is finer than any screen.
_DIGITS = 5
# On a ground that is lighter than this, of 255, the scale bar is dark.
_LIGHT_GROUND = 110


class Encoder:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._overlays = OverlayReader()

    def content(self, content: Content) -> int:
        """Store the content, and return the number of its part."""
        shared_scale = content.shared_scale
        return self._parts.value(
            {
                "items": [self._item(item) for item in content.items],
                "keepsCells": content.keeps_cells,
                "sharedScale": self._scale(shared_scale) if shared_scale else None,
                "chart": self._chart(content.chart) if content.chart else None,
                "movie": self._movie(content.movie, content.frame) if content.movie else None,
                "notice": content.notice,
                "failure": content.failure,
            }
        )

    def _item(self, item: Item) -> Json:
        panel = item.panel
        cover = None
        if panel.cover:
            cover = {"x": panel.cover.x, "colour": GUIDE_COLOURS["profile"], **self._image(panel.cover.panel)}
        return {
            **self._image(panel),
            "cell": panel.cell._asdict(),
            "view": (panel.view or panel.extent)._asdict(),
            "axes": panel.axes._asdict() if panel.axes else None,
            "badge": panel.badge,
            "overlay": self._overlay(panel),
            "cover": cover,
            "scales": [self._scale(scale) for scale in item.scales],
            "captions": [_caption(caption) for caption in item.captions],
        }

    def _image(self, panel: Panel) -> Json:
        scale = panel.scale
        indices = colour_indices(np.nan_to_num(panel.image), scale)
        (ground,) = colour_table(scale.colours)[colour_indices(np.array([scale.nothing]), scale)]
        return {
            "image": self._parts.image(indices, scale.colours),
            "extent": panel.extent._asdict(),
            "ground": _hex(ground),
            "isLight": bool(ground.mean() > _LIGHT_GROUND),
        }

    def _scale(self, scale: Scale) -> Json:
        colours = [_hex(colour) for colour in colour_table(scale.colours)]
        return {"low": f"{scale.low:z.3g}", "high": f"{scale.high:z.3g}", "colours": self._parts.value(colours)}

    def _overlay(self, panel: Panel) -> int:
        overlay = self._overlays.overlay_of(panel)
        strokes = []
        for stroke in overlay.strokes:
            strokes.append(
                {
                    "lines": self._parts.value([_numbers(line) for line in stroke.lines]),
                    "colour": stroke.colour,
                    "width": stroke.width,
                    "dashes": stroke.dashes,
                    "isDotted": stroke.is_dotted,
                }
            )
        labels = [
            {
                "text": label.text,
                "x": label.x,
                "y": label.y,
                "colour": label.colour,
                "isBelow": label.is_below,
                "alignment": label.alignment,
            }
            for label in overlay.labels
        ]
        return self._parts.value({"strokes": strokes, "labels": labels})

    def _chart(self, chart: Chart) -> Json:
        is_x_logarithmic, is_y_logarithmic = chart.logarithmic
        return {
            "curves": [self._curve(curve) for curve in chart.curves],
            "labels": chart.labels._asdict(),
            "logarithmic": {"x": bool(is_x_logarithmic), "y": bool(is_y_logarithmic)},
        }

    def _curve(self, curve: Curve) -> Json:
        return {
            "label": curve.label,
            "colour": curve.colour,
            "x": self._parts.value(_numbers(curve.x)),
            "y": self._parts.value(_numbers(curve.y)),
            "spread": None if curve.spread is None else [_numbers(bound) for bound in curve.spread],
            "dots": curve.has_dots,
            "marks": [{"x": _numbers(mark[:, 0]), "y": _numbers(mark[:, 1])} for mark in curve.marks],
        }

    def _movie(self, movie: Movie, start: int) -> int:
        frames = []
        for index, indices in enumerate(movie.frames):
            image = self._parts.image(indices, movie.scale.colours, is_exact=False)
            frames.append({"image": image, "badge": movie.caption(index), "cursor": cursor_of(movie, index)._asdict()})
        colour = GUIDE_COLOURS["boundary"]
        return self._parts.value({"frames": frames, "start": start, "seconds": FRAME_SECONDS, "colour": colour})


def _caption(caption: Caption) -> Json:
    return asdict(caption) | {"standing": caption.standing.name.lower()}


def _hex(colour: Array) -> str:
    return "#" + colour.tobytes().hex()


def _numbers(values: Array) -> list[float | None]:
    """Return values, or points as [point, (x, y)], in one list with few digits. None stands for what is not finite."""
    finite = np.ma.masked_invalid(values)
    digits = _DIGITS
    span = float(np.max(finite.ptp(axis=0))) if finite.count() else 0.0
    if span > 0:  # Values far from zero need more digits to tell them apart.
        digits += max(0, math.ceil(math.log10(abs(finite).max() / span)))
    return [float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in values.ravel().tolist()]
