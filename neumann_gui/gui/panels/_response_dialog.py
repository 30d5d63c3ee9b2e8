"""Asks for the sampling rate and the time zero of an impulse response whose file does not state them."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.recordings import ResponseOffer, zero_candidates
from neumann_gui.experiment.settings import MeasuredResponse
from neumann_gui.gui.plots import Plot, add_curve, add_marker
from neumann_gui.gui.widgets import (
    MUTED,
    PICKED_COLOUR,
    STRETCH,
    WARNING,
    NumberBox,
    Role,
    Text,
    button,
    column,
    curve_colour,
    row,
    tooltip,
)

from ._controls import labelled, number_box, out_of_range

RESPONSE_RATE = Quantity(
    "Its rate",
    "Samples a second in the response. It need not be the rate of the traces.",
    unit="MHz",
    factor=1e6,
    limits=(1e-9, 1e6),
    step=1,
)
TIME_ZERO = Quantity(
    "Time zero after",
    "How many of the response's samples come before the pulse. A wrong one shifts all sound in time, and blurs.",
    unit="samples",
    factor=1,
    limits=(-1e7, 1e7),
    step=1,
)


def response_text(measured: MeasuredResponse) -> str:
    rows, samples = measured.values.values.shape
    owners = f"each of {rows} detectors" if measured.is_for_each else "all detectors"
    return f"{measured.name}: {samples} samples for {owners}"


def _question(offer: ResponseOffer) -> str:
    missing = []
    if offer.is_rate_guessed:
        missing.append("its sampling rate")
    if offer.is_zero_guessed:
        missing.append("its time zero")
    return f"The file does not state {' or '.join(missing)}. Check what is offered here."


def _mark(label: Text, quantity: Quantity, is_guess: bool) -> None:
    label.setText(f"{quantity.label} (guess)" if is_guess else quantity.label)
    label.setForegroundRole(WARNING if is_guess else Role.WindowText)


class ResponseDialog(QDialog):
    """Its `offer` holds what the user has made of the first one. A value that they set is no longer a guess."""

    def __init__(self, parent: QWidget, offer: ResponseOffer) -> None:
        super().__init__(parent)
        self.setWindowTitle("Impulse response")
        self.offer = offer
        self._build_plot()
        self._rate_label = Text(RESPONSE_RATE.label)
        self.rate = self._box(RESPONSE_RATE)
        self.rate.entered.connect(lambda shown: self._set_rate(RESPONSE_RATE.stored(shown)))
        self.rate.confirmed.connect(lambda: self._set_rate(self.offer.response.sampling_rate))
        self._zero_label = Text(TIME_ZERO.label)
        self.zero = self._box(TIME_ZERO)
        self.zero.entered.connect(self._set_zero)
        self.zero.confirmed.connect(lambda: self._set_zero(self.offer.response.zero_sample))
        self.problem = Text(role=WARNING, wrap=True)

        places = [
            button(place.capitalize(), f"Put time zero at the response's {place}.", partial(self._set_zero, sample))
            for place, sample in zero_candidates(offer.response.values.values).items()
        ]
        use = button("Use it", "Give the detectors this response. Both values can be changed later.", self.accept)
        use.setDefault(True)
        layout = column(
            Text(response_text(offer.response), wrap=True, bold=True),
            Text(_question(offer), wrap=True),
            self.plot,
            labelled(self._rate_label, self.rate),
            labelled(self._zero_label, self.zero),
            row(Text("Put time zero at its", MUTED), STRETCH, *places),
            self.problem,
            row(STRETCH, button("Cancel", "Leave the response as it was.", self.reject), use),
            margin=10,
        )
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)
        self.resize(520, 400)
        self._show_offer()

    def _build_plot(self) -> None:
        self.plot = Plot("Sample", "Response", pickable=True)
        self.plot.setToolTip(tooltip("The line is time zero. Click to move it there, and scroll to zoom."))
        self.plot.clicked.connect(self._click_zero)
        self._curve = add_curve(self.plot)
        self._curve.setPen(pg.mkPen(curve_colour(0)))
        self._marker = add_marker(self.plot, 90, PICKED_COLOUR)
        rows = self.offer.response.values.values
        if self.offer.response.is_for_each:
            self.plot.set_label("left", "Detector 1")
        self._curve.setData(np.arange(rows.shape[1]), rows[0])

    def _box(self, quantity: Quantity) -> NumberBox:
        box = number_box(quantity)
        box.refused.connect(lambda shown: self.problem.setText(out_of_range(quantity.label, box, shown)))
        return box

    def _click_zero(self, sample: float, value: float) -> None:
        self._set_zero(round(sample))

    def _set_rate(self, rate: float) -> None:
        self.offer = self.offer.with_rate(rate)
        self._show_offer()

    def _set_zero(self, sample: float) -> None:
        self.offer = self.offer.with_zero(sample)
        self._show_offer()

    def _show_offer(self) -> None:
        response = self.offer.response
        self.rate.show_value(response.sampling_rate / RESPONSE_RATE.factor)
        self.zero.show_value(response.zero_sample)
        self._marker.setPos(response.zero_sample)
        _mark(self._rate_label, RESPONSE_RATE, self.offer.is_rate_guessed)
        _mark(self._zero_label, TIME_ZERO, self.offer.is_zero_guessed)
        self.problem.clear()
