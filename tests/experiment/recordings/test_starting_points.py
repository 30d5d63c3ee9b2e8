"""The starting points for a recording, and the field and the band that they find."""

from dataclasses import replace

import numpy as np
import pytest
from closed_form import Gaussian, traces_of
from small import PIPELINE, RING, with_recording

from neumann_gui import core
from neumann_gui.experiment.recordings import object_field, starting_points
from neumann_gui.experiment.settings import Stored, paths


def recording_of(values, **fields):
    return with_recording(**fields).changed(paths.RECORDED_VALUES.to(Stored(values)), paths.GRID_SIZE.to(101))


def points_for(settings):
    return {point.name: point for point in starting_points(settings, PIPELINE, core.Progress())}


def field_round(*sources):
    return object_field(recording_of(traces_of(sources, RING).dirichlet), PIPELINE, core.Progress())


def test_field_holds_a_faint_source_beside_a_bright_one():
    field = field_round(Gaussian(0.004, 0.002, 4e-4), Gaussian(-0.001, 0.004, 4e-4, 0.15))
    assert field.width < 0.013
    for x, y in ((0.004, 0.002), (-0.001, 0.004)):
        assert max(abs(x - field.x), abs(y - field.y)) + 8e-4 < field.width / 2


def test_no_field_is_fitted_to_a_wide_object_to_noise_or_to_nothing():
    assert field_round(Gaussian(0.008, 0, 4e-4), Gaussian(-0.008, 0, 4e-4, 0.3)) is None
    for values in (np.random.default_rng(0).normal(size=(128, 180)), np.zeros((128, 180))):
        assert object_field(recording_of(values), PIPELINE, core.Progress()) is None


def test_band_ends_where_the_signal_does():
    times = np.arange(512) / 10e6
    pulse = np.sinc(2 * 1e6 * (times - times[256]))  # Its spectrum is flat up to 1 MHz.
    values = pulse + np.random.default_rng(0).normal(scale=0.01, size=(32, 512))
    settings = recording_of(values).changed(paths.VIEW_AUTOMATIC.to(False))
    recording = points_for(settings)["Slice, filtered"].applied_to(settings).setup.recording
    assert recording.band_low == pytest.approx(1480 / 0.02, rel=0.02)
    assert recording.band_high == pytest.approx(1.1e6, rel=0.15)


def test_stated_model_and_given_field_stay():
    settings = with_recording(stated=("spreading",)).changed(paths.VIEW_AUTOMATIC.to(False))
    points = points_for(settings)
    assert list(points) == ["As recorded", "Filtered"]
    for point in points.values():
        setup = point.applied_to(settings).setup
        assert (setup.spreading, setup.view, setup.recording.overruled) == ("cylindrical", settings.setup.view, ())


def test_line_is_offered_the_envelope():
    line = replace(RING, detectors=core.Circle(0.012).detectors(16))
    settings = recording_of(traces_of([Gaussian(0, 0, 5e-4)], line).dirichlet, line=True)
    points = points_for(settings)
    chosen = points["Envelope"].applied_to(settings)
    assert chosen.tiles[0].envelope
    assert [name for name, point in points.items() if point.is_in_use(chosen)] == ["Envelope"]
