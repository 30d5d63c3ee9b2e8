"""A talk as one HTML file, with its style, its script and all its results inside."""

import base64
import hashlib
import html
from collections.abc import Mapping, Sequence
from string import Template
from typing import BinaryIO

from neumann_gui import core
from neumann_gui._shared.resources import resource
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.slides import Slide

from ._content import Content, content_of
from ._encoding import Encoder, Json
from ._parts import Parts
from ._sliders import Slider, positions_of, settings_at, sliders_of
from ._writer import SIGNATURE, Findings, Writer

# They share one scope, and each may use what those before it define.
_SCRIPTS = ("basics.js", "axes.js", "chart.js", "picture.js", "gestures.js", "stage.js", "talk.js")
# In the template, this stands where the stored parts go.
_PLACE_OF_PARTS = "<!-- parts -->\n"


class HtmlWriter(Writer):
    def __init__(self, stream: BinaryIO, title: str, slide_count: int) -> None:
        self._stream = stream
        self._parts = Parts(stream)
        self._encoder = Encoder(self._parts)
        self._slides: list[Json] = []
        start, self._end = _page(title).split(_PLACE_OF_PARTS)
        stream.write(start.encode("utf-8", "replace"))

    def add(self, slide: Slide, number: int, pipeline: Pipeline, progress: core.Progress) -> Findings:
        sliders = sliders_of(slide)
        own_position = tuple(slider.start for slider in sliders)
        positions = list(positions_of(sliders))
        findings = Findings([], _sliders_left_out(slide, sliders))
        contents: dict[tuple[int, ...], int] = {}
        failed_steps: dict[str, Sequence[int]] = {}
        for position, step in zip(positions, progress.split([1] * len(positions)), strict=True):
            step.report(0)
            content = _content_at(slide, sliders, position, pipeline, step)
            contents[position] = self._encoder.content(content)
            if position == own_position:
                findings.problems.extend(content.problems)
            for problem in content.problems:
                failed_steps.setdefault(problem, position)
        for problem, failed_position in failed_steps.items():
            if problem not in findings.problems:
                findings.remarks.append(f"With {_position_text(sliders, failed_position)}, it shows: {problem}")
        findings.remarks.extend(_sliders_without_effect(sliders, contents))
        self._slides.append(
            {
                "title": _with_plain_breaks(slide.settings.title),
                "note": _with_plain_breaks(slide.settings.note),
                "sliders": [_slider(slider) for slider in sliders],
                "contents": {",".join(map(str, position)): part for position, part in contents.items()},
            }
        )
        return findings

    def finish(self) -> None:
        self._parts.named("slides", self._slides)
        self._stream.write(self._end.encode("utf-8"))


def _content_at(
    slide: Slide, sliders: Sequence[Slider], position: Sequence[int], pipeline: Pipeline, progress: core.Progress
) -> Content:
    try:
        settings = settings_at(slide.settings, sliders, position)
    except ValueError as error:
        return Content(failure=str(error))
    return content_of(settings, slide.view, pipeline, progress)


def _slider(slider: Slider) -> Json:
    quantity = slider.setting.quantity
    steps = [quantity.text(value) for value in slider.values]
    return {"label": quantity.label, "tip": quantity.tip, "steps": steps, "start": slider.start}


def _position_text(sliders: Sequence[Slider], position: Sequence[int]) -> str:
    texts = []
    for slider, step in zip(sliders, position, strict=True):
        quantity = slider.setting.quantity
        texts.append(f"“{quantity.label}” at {quantity.text(slider.values[step])}")
    return " and ".join(texts)


def _sliders_left_out(slide: Slide, sliders: Sequence[Slider]) -> list[str]:
    kept = [slider.setting for slider in sliders]
    left_out = [setting for setting in slide.slider_settings if setting not in kept]
    return [f"The slider “{setting.quantity.label}” does not apply to it, and is left out." for setting in left_out]


def _sliders_without_effect(sliders: Sequence[Slider], contents: Mapping[tuple[int, ...], int]) -> list[str]:
    """Return a remark for each slider whose steps all show the same. `contents` holds the part of each position."""
    remarks = []
    for index, slider in enumerate(sliders):
        parts_at_first_step = [contents[*position[:index], 0, *position[index + 1 :]] for position in contents]
        if parts_at_first_step == list(contents.values()):
            remarks.append(f"The slider “{slider.setting.quantity.label}” changes nothing that is in sight.")
    return remarks


def _with_plain_breaks(text: str) -> str:
    """Return the text with newlines for all kinds of line break, since browsers break only at those."""
    return "\n".join(text.splitlines())


def _page(title: str) -> str:
    style = _source("talk.css")
    script = "\n".join(['"use strict";', *map(_source, _SCRIPTS)])
    # Only this style and this script may act, and only images that are inside the file may be shown.
    policy = (
        f"default-src 'none'; img-src data:; style-src {_hash_source(style)}; script-src {_hash_source(script)}; "
        "base-uri 'none'; form-action 'none'"
    )
    template = Template(_source("talk.html"))
    return template.substitute(policy=policy, generator=SIGNATURE, title=html.escape(title), style=style, script=script)


def _source(name: str) -> str:
    return resource(f"talk/{name}").read_text("utf-8")


def _hash_source(text: str) -> str:
    digest = hashlib.sha256(text.encode("utf-8")).digest()
    return f"'sha256-{base64.b64encode(digest).decode('ascii')}'"
