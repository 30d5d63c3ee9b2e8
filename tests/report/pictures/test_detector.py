"""The picture of one detector, and the strokes of flat elements."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of
from PIL import Image
from small import PIPELINE, SMALL, with_recording

from neumann_gui import core
from neumann_gui.experiment.settings import MeasuredResponse, Stored, Tile
from neumann_gui.report.exports import Exporter, Framing, figure_parts
from neumann_gui.report.pictures import DetectorPicture, detector_picture, element_strokes, pictures_of

# SMALL has 64 pixels across 20 mm, and a sample for each.
PIXEL = 0.02 / 64
RATE = 1500 / PIXEL


def picture_with(changes, tile=None, detector=0):
    return detector_picture(SMALL.changed_by_name(changes).setup, tile or Tile(), detector)


def test_sensitivity_is_that_of_a_simulated_far_source():
    """All elements are equally far from the source, and each is turned away from it by another angle."""
    angles = np.radians([0, 15, 30, 45, 60, 85])
    ring = core.Circle(3).detectors(len(angles))
    directions = np.arctan2(ring.normals[:, 1], ring.normals[:, 0]) + angles
    turned = replace(ring, normals=np.column_stack([np.cos(directions), np.sin(directions)]))
    grid = core.Grid(33, 0.16)
    image = image_of([Gaussian(0, 0, 0.025)], grid)
    points = core.Acquisition(turned, 0.01, 200, start_time=2.0)
    heard = core.simulate(image, grid, replace(points, element_width=0.15))
    arriving = core.simulate(image, grid, points).dirichlet

    for a, b in ((1, 0), (0, 0.02), (1, 0.03)):
        picture = DetectorPicture("", a, b, 0.15, 1.0, 0.01, None, None)
        for frequency in (4, 9):
            wave = np.hanning(200) * np.exp(-1j * math.tau * frequency * points.times)
            simulated = abs(heard.measure(a, b).values @ wave / (arriving @ wave))
            assert picture.sensitivity(frequency, angles) == pytest.approx(simulated, abs=0.03)


def test_weights_are_those_of_the_tiles_data_or_of_the_recording():
    def weights(picture):
        return picture.title, picture.a, pytest.approx(picture.b)

    assert weights(picture_with({"setup.data.b": 3})) == ("The selected tile's mixed data", 1, 3 * PIXEL)
    assert weights(picture_with({}, Tile(data="dirichlet", formula="ubp"))) == (
        "The selected tile's Dirichlet data",
        1,
        0,
    )
    assert weights(picture_with({}, Tile(data="neumann", formula="neumann"))) == (
        "The selected tile's Neumann data",
        0,
        0.01,
    )
    recorded = detector_picture(with_recording(a=2, b=1e-4).setup, Tile(data="dirichlet"), 0)
    assert weights(recorded) == ("The recording's mixed data", 2, 1e-4)


def test_band_gives_a_gaussian_and_its_wavelet():
    picture = picture_with({"setup.band": {"on": True, "center": 1e6, "width": 0.5}})
    frequencies, gains = picture.gains
    assert frequencies[-1] == pytest.approx(RATE / 2)
    assert np.interp([0.75e6, 1e6, 1.25e6], frequencies, gains) == pytest.approx([0.5, 1, 0.5], abs=1e-3)
    times, values = picture.pulse
    deviation = 0.5e6 / math.sqrt(8 * math.log(2))
    envelope = 2 * math.sqrt(math.tau) * deviation / RATE * np.exp(-((math.tau * deviation * times) ** 2) / 2)
    assert error(values, envelope * np.cos(math.tau * 1e6 * times)) < 1e-3


def test_ringing_and_band_multiply():
    ringing = {"setup.elements": {"response": "ringing", "ringing_center": 5e5, "ringing_width": 0.4}}
    alone = picture_with(ringing)
    assert np.interp(5e5, *alone.gains) == pytest.approx(1, abs=2e-3)
    assert abs(alone.pulse.values[alone.pulse.times < -1e-12]).max() < 1e-9
    both = picture_with({**ringing, "setup.band": {"on": True, "center": 1e6, "width": 1.0}})
    assert np.interp(5e5, *both.gains) == pytest.approx(0.5, abs=2e-3)


def test_measured_response_is_the_picked_detectors_at_its_own_times():
    rows = np.zeros((200, 40))
    rows[:, 10] = 1
    rows[7] = 0
    rows[7, 30] = -3
    measured = MeasuredResponse(values=Stored(rows), sampling_rate=RATE, start_time=-10 / RATE)
    changes = {"setup.elements": {"response": "measured", "measured": measured}}
    for detector, delay, height in ((0, 0, 1), (7, 20, -3)):
        picture = picture_with(changes, detector=detector)
        times, values = picture.pulse
        peak = abs(values).argmax()
        assert (times[peak] * RATE, values[peak]) == pytest.approx((delay, height))
        assert picture.gains.values == pytest.approx(abs(height))
        assert picture.title.endswith(f"detector {detector + 1}")


def test_strokes_are_to_scale_and_across_the_normals():
    detectors = core.Ellipse((1, 0.6)).detectors(12)
    indices, ends = element_strokes(detectors, 0.2)
    along = ends[:, 1] - ends[:, 0]
    assert list(indices) == list(range(12))
    assert ends.mean(1) == pytest.approx(detectors.positions)
    assert np.linalg.norm(along, axis=1) == pytest.approx(0.2)
    assert (along * detectors.normals).sum(1) == pytest.approx(0)
    assert len(element_strokes(detectors, 0).ends) == 0


def test_overlapping_elements_are_drawn_with_gaps():
    ends = element_strokes(core.Circle(1).detectors(943), 0.3).ends
    gaps = np.linalg.norm(np.roll(ends[:, 0], -1, axis=0) - ends[:, 1], axis=1)
    assert len(ends) > 8
    assert 0.15 < gaps.min() <= gaps.max() < 0.4


def test_figures_show_the_elements_on_the_phantom():
    results = PIPELINE.run(SMALL.changed_by_name({"setup.elements.width": 0.002, "setup.detectors.count": 8}))
    phantom, *tiles = figure_parts(PIPELINE, results, pictures_of(results), Framing(), core.Progress()).panels
    assert np.linalg.norm(phantom.elements[:, 1] - phantom.elements[:, 0], axis=1) == pytest.approx([2] * 8)
    assert [tile.elements for tile in tiles] == [None] * 3


def test_figure_of_an_arc_marks_where_its_detectors_are():
    upper_half = {"setup.detectors.span": math.pi, "display.show_profile": False, "page.dpi": 150}
    png = Exporter(PIPELINE, PIPELINE.run(SMALL.changed_by_name(upper_half))).figure_png(Framing(only=0))
    red, _, blue = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int).transpose(2, 0, 1)
    rows, _ = np.nonzero(red - blue > 100)
    is_above = rows < (rows.min() + rows.max()) / 2
    assert is_above.sum() > 1.3 * (~is_above).sum()
