"""Peak widths against those of closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from small import PIPELINE, pictures, with_recording

from neumann_gui import core
from neumann_gui.report.exports import Framing
from neumann_gui.report.exports._framing import figure_parts
from neumann_gui.report.pictures import pictures_of, width_of
from neumann_gui.report.pictures._peaks import NoWidth, measure_peak
from neumann_gui.report.pictures._profiles import Profile

X = np.linspace(0, 12, 401)
WIDTH = 0.7


def peak(center=6.0, width=WIDTH):
    return 0.5 ** (2 * (X - center) / width) ** 2


def plateau(start, end):
    return (np.tanh((X - start) / 0.05) - np.tanh((X - end) / 0.05)) / 2


def noise(seed):
    """Profiles interpolate between the pixels."""
    return np.interp(X, X[::2], np.random.RandomState(seed).normal(size=len(X[::2])))


MEASURABLE = {
    "alone": peak(),
    "on a background": peak() + 3,
    "below zero": peak() - 3,
    "on a disc": peak() + 2 * plateau(3, 9),
    "on a slope": peak() + 0.3 * X,
    "on a hill": peak() + peak(7, 12),
    "negative": -peak(),
    "dip in a slope": 2 - peak() - 0.1 * X,
    "beside a neighbour": peak() + 0.9 * peak(6 + 2 * WIDTH),
    "near the end": peak(1.2),
    "flat-topped": plateau(5, 5 + WIDTH),
    "tiny": 1e-12 * peak(),
}


@pytest.mark.parametrize("name", MEASURABLE)
def test_width_is_taken_above_the_local_baseline(name):
    assert measure_peak(X, MEASURABLE[name]).width == pytest.approx(WIDTH, rel=0.03)


def test_wide_plateaus_are_no_dips():
    assert measure_peak(X, plateau(1, 11)).width == pytest.approx(10, rel=0.01)
    assert measure_peak(X, plateau(1, 5.5) + 0.95 * plateau(6.5, 11)).width == pytest.approx(4.5, rel=0.01)


def test_noise_does_not_bias_the_width():
    widths = [measure_peak(X, peak() + 1 + 0.05 * noise(seed)).width for seed in range(30)]
    assert np.mean(widths) == pytest.approx(WIDTH, rel=0.03)
    assert widths == pytest.approx([WIDTH] * 30, rel=0.15)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        (0 * X, "no peak"),
        (0 * X + 2, "no peak"),
        *((noise(seed), "no peak") for seed in range(3)),
        (peak(0), "line ends"),
        (peak(0.5), "line ends"),
        (peak() + peak(6 + 1.2 * WIDTH), "overlaps"),
        (peak() + 0.8 * peak(6 + 1.5 * WIDTH), "overlaps"),
        (peak()[:5], "too short"),
    ],
)
def test_no_width_comes_with_its_reason(values, reason):
    with pytest.raises(NoWidth, match=reason):
        measure_peak(X[: len(values)], values)


@pytest.mark.usefixtures("no_checks")
def test_decibels_are_measured_as_amplitudes():
    def width(decibels):
        picture = replace(pictures(with_recording())[0], decibels=decibels)
        return width_of(Profile(picture, X / 1e3, np.maximum(20 * np.log10(peak() + 1e-9), -decibels)))

    assert width(60).text == "FWHM 0.7 mm"
    assert width(60).lines[0][:, 1] == pytest.approx(-6.02, abs=0.02)
    assert width(10).text == "no FWHM, as the dB range cuts off its foot"


@pytest.mark.usefixtures("no_checks")
def test_figure_draws_the_width():
    results = PIPELINE.run(with_recording().changed_by_name({"display.profile": ((0, 1 / 12), (0.5, 1 / 12))}))
    (curve,) = figure_parts(PIPELINE, results, pictures_of(results), Framing(), core.Progress()).chart.curves
    assert curve.marks[0][:, 0] == pytest.approx([3 - 0.589, 3 + 0.589], abs=0.06)
