"""Scripts and the window take a file by one route, and differ only in what they do with a guess."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from neumann_gui import files
from neumann_gui.experiment.projects import load_project, save_project, settings_json
from neumann_gui.experiment.recordings import first_settings, read_like
from neumann_gui.experiment.sources import saved_path, source_of
from neumann_gui.files.recordings import open_traces
from neumann_gui.files.recordings.facts import Aspect

VALUES = np.random.default_rng(0).normal(size=(12, 50))
ANGLES = np.linspace(0, 5, 12)
ARC = 0.01 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
EVEN_RING = 0.01 * np.exp(2j * np.pi * np.arange(12) / 12)
PROBE = np.column_stack([(np.arange(12) - 5.5) * 3e-4, np.zeros(12)])


def save(path, values=VALUES, **variables):
    np.savez(path, data=values, **{"fs": 1e7, "c": 1480, **variables})
    return path


@pytest.mark.parametrize(
    ("geometry", "positions"),
    [
        ({"positions": ARC}, ARC),
        ({"angles": ANGLES, "radius_mm": 10}, ARC),
        ({"radius_mm": 10}, np.column_stack([EVEN_RING.real, EVEN_RING.imag])),
        ({"pitch_mm": 0.3}, PROBE),
    ],
)
def test_scripts_and_the_window_get_the_recording_that_was_saved(tmp_path, geometry, positions):
    values = VALUES.copy()
    values[4, 7] = np.nan
    path = save(tmp_path / "a.npz", values, t0=2e-6, **geometry)
    scripted = files.read_recording(path)
    source = source_of(first_settings(open_traces(path)).setup)
    for used, acquisition in (
        (scripted.values, scripted.acquisition),
        (source.used_values, source.geometry().acquisition),
    ):
        assert_array_equal(used, np.delete(VALUES, 4, axis=0))
        assert_allclose(acquisition.detectors.positions, np.delete(positions, 4, axis=0), atol=1e-12)
        assert (acquisition.time_step, acquisition.start_time, acquisition.sound_speed) == (1e-7, 2e-6, 1480)


@pytest.mark.parametrize(
    ("variables", "refusal", "mark"),
    [
        ({"positions": ARC, "fs": 10}, "pass sampling_rate", "sampling rate"),
        ({"positions": ARC, "c": 1.5}, "pass sound_speed", "sound speed"),
        ({"positions": 1e3 * ARC}, "no unit", "unit of the positions"),
        ({"positions_m": PROBE}, "facing", "object's side"),
        ({"angles": ANGLES}, "pass radius", "radius"),
        ({"pitch": 0.3}, "pass positions", "pitch"),
    ],
)
def test_what_a_script_refuses_the_window_marks(tmp_path, variables, refusal, mark):
    path = save(tmp_path / "a.npz", **variables)
    with pytest.raises(files.FileError, match=refusal):
        files.read_recording(path)
    guesses = source_of(first_settings(open_traces(path)).setup).guesses
    assert set(guesses) - {"time axis"} == {mark, "2D model"}


def test_each_aspect_is_saved_under_a_path_of_its_own():
    assert len({saved_path(aspect) for aspect in Aspect}) == len(Aspect)


def test_a_scanners_own_values_keep_their_saved_key(tmp_path):
    model = first_settings(open_traces(save(tmp_path / "a.npz", positions=ARC)))
    _, settings = read_like(save(tmp_path / "b.npz", positions=ARC, c=1520), model)
    assert '"displaced": [["sound_speed", 1480.0]]' in settings_json(settings)
    save_project(tmp_path / "b.neumann", settings)
    assert load_project(tmp_path / "b.neumann") == settings
