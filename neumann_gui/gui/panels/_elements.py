"""The section on what each detector is like: its width, its response and its band, beside a picture of it."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.recordings import ResponseOffer, loaded_response, offer_response, response_changes
from neumann_gui.experiment.settings import Settings, paths
from neumann_gui.gui.prompts import ARRAYS, Kinds, file_to_open, read_in_background
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Text, button, holder, row

from ._controls import Binding, Control, control, path_binding
from ._detector_picture import DetectorPlots
from ._response_dialog import RESPONSE_RATE, TIME_ZERO, ResponseDialog, response_text
from ._sections import Section

_RESPONSES: Kinds = {"Impulse responses": (".irf", *ARRAYS["Arrays and tables"])}


def _is_ringing(settings: Settings) -> bool:
    return settings.setup.elements.response == "ringing"


def _is_measured(settings: Settings) -> bool:
    return settings.setup.elements.response == "measured"


class ElementSection(Section):
    """A recording has no band here, since its band-pass is a filter of the Signal section."""

    def __init__(self, live: LiveResults, *, for_recording: bool = False) -> None:
        super().__init__(live.document, "Each detector", is_open=False)
        self._jobs = live.new_thread()
        self.add(paths.ELEMENT_WIDTH)
        stored = path_binding(self.document, paths.RESPONSE)
        self.add(control(self.document, Binding(stored.name, stored.description, stored.read, self._choose_response)))
        self.add(paths.RINGING_CENTER, _is_ringing)
        self.add(paths.RINGING_WIDTH, _is_ringing)
        self._add_measured_response()
        if not for_recording:
            self.add(paths.BAND_ON)
            self.add(paths.BAND_CENTER, paths.BAND_ON.of)
            self.add(paths.BAND_WIDTH, paths.BAND_ON.of)
        self.picture = DetectorPlots(self.document)
        self.add(self.picture)

    def _add_measured_response(self) -> None:
        self.file_text = Text(role=MUTED, wrap=True)
        self.file_text.setMinimumWidth(10)  # A long name must not widen the sidebar.
        self.open = button("Open…", "Read another response: one for all detectors, or one for each.", self._choose_file)
        line = row(self.file_text, self.open)
        line.setStretch(0, 1)
        self.add(holder(line), _is_measured)
        self.add(self._rate_control(), _is_measured)
        self.add(self._zero_control(), _is_measured)

    @property
    def _loaded(self) -> ResponseOffer | None:
        return loaded_response(self.document.settings.setup)

    def _retime(self, change: Callable[[ResponseOffer, float], ResponseOffer], value: float) -> None:
        if loaded := self._loaded:
            self.document.edit(*response_changes(self.document.settings, change(loaded, value)))

    def _rate_control(self) -> Control:
        binding = Binding(
            f"{paths.MEASURED_RESPONSE.path}.sampling_rate",
            RESPONSE_RATE,
            read=lambda: self._loaded.response.sampling_rate if self._loaded else None,
            write=partial(self._retime, ResponseOffer.with_rate),
            is_guess=lambda: self._loaded is not None and self._loaded.is_rate_guessed,
        )
        return control(self.document, binding)

    def _zero_control(self) -> Control:
        binding = Binding(
            f"{paths.MEASURED_RESPONSE.path}.zero_sample",
            TIME_ZERO,
            read=lambda: self._loaded.response.zero_sample if self._loaded else None,
            write=partial(self._retime, ResponseOffer.with_zero),
            is_guess=lambda: self._loaded is not None and self._loaded.is_zero_guessed,
        )
        return control(self.document, binding)

    def _choose_response(self, kind: Literal["flat", "ringing", "measured"]) -> None:
        if kind == "measured" and self._loaded is None:
            self.refresh()  # The list shows what holds until a file has been read.
            self._choose_file()
        else:
            self.document.edit(*with_consequences(self.document.settings, paths.RESPONSE.to(kind)))

    def _choose_file(self) -> None:
        if path := file_to_open(self, "Open an impulse response", _RESPONSES):
            read = partial(offer_response, path, self.document.settings.setup)
            read_in_background(self, self._jobs, read, self._use)

    def _use(self, offer: ResponseOffer) -> None:
        if offer.is_guess:
            dialog = ResponseDialog(self, offer)
            is_accepted = dialog.exec()
            offer = dialog.offer
            dialog.deleteLater()
            if not is_accepted:
                return
        self.document.edit(*response_changes(self.document.settings, offer))

    def refresh(self) -> None:
        if loaded := self._loaded:
            self.file_text.setText(response_text(loaded.response))
        super().refresh()
