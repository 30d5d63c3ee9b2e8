import numpy as np
import pytest
from closed_form import error
from small import RECORDED, RECORDED_TRUTH, RING, SMALL, with_recording

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, preview_of
from neumann_gui.experiment.projects import picture_phantom, preset, preset_titles
from neumann_gui.experiment.settings import SETUP, SHAPES, Quantity, Settings, Stored, Tile
from neumann_gui.report.pictures import pictures_of

PIPELINE = Pipeline()
EGG = {"setup.boundary.shape": "curve", "setup.boundary.points": SHAPES["Egg"]}


def pictures(settings):
    return pictures_of(PIPELINE.run(settings))


def errors_of(name):
    return [picture.metrics and picture.metrics.relative_l2 for picture in pictures(preset(name))[1:]]


def test_default_is_the_papers_experiment():
    scene = PIPELINE.scene(Settings().setup, core.Progress())
    acquisition = scene.geometry.acquisition
    assert (scene.grid.size, len(acquisition.detectors), acquisition.samples) == (301, 943, 2401)
    assert acquisition.time_step * acquisition.sound_speed == pytest.approx(scene.grid.spacing)
    assert scene.weights("mixed") == pytest.approx((1, 2 * scene.grid.spacing))


@pytest.mark.parametrize(
    ("name", "makes_its_point"),
    [
        ("experiment", lambda e: max(e) < 0.011),
        ("paper-exact", lambda e: max(e[0], e[1], e[5]) < 0.1 and e[3] == pytest.approx(1, abs=0.01)),
        ("paper-noise-20", lambda e: e[1] < e[4]),
        ("range-condition", lambda e: e[0] == pytest.approx(1, abs=1e-3) and e[2] < 0.011),
        ("ubp-mixed-circle", lambda e: e[2] < 1e-4 and e[1] == pytest.approx(1, abs=1e-3)),
        ("ubp-mixed-ellipse", lambda e: e[0] < 1e-4 and e[2] > 0.1),
        ("ellipse", lambda e: max(e[0], e[2]) < 0.011 and e[1] > 0.5),
        ("egg", lambda e: e[2] > 0.01 and max(e[3], e[4]) < 1e-4),
        ("short-recording", lambda e: e[0] > 1 and e[1] < 0.011),
        ("few-detectors", lambda e: min(e) > 0.1),
        ("limited-arc", lambda e: min(e) > 0.3 and e[1] == max(e)),
        ("less-noise", lambda e: e[2] < 0.6 * min(e[:2])),
    ],
)
def test_presets_show_what_their_notes_say(name, makes_its_point):
    assert makes_its_point(errors_of(name))


def test_paper_presets_use_the_papers_methods():
    for name, level in (("paper-exact", 0), ("paper-noise-10", 0.1), ("paper-noise-20", 0.2), ("paper-data", 0.1)):
        settings = preset(name)
        assert (settings.setup.noise.level, settings.setup.data.derivative) == (level, "central")
        assert [tile.scheme for tile in settings.tiles] == ["paper"] * 6
    assert [name for name in preset_titles() if preset(name).note.count(". ") not in (1, 2)] == []


def test_only_what_changed_is_computed_again(monkeypatch):
    calls, simulate, pipeline = [], core.simulate, Pipeline()
    monkeypatch.setattr(core, "simulate", lambda *args, **options: calls.append(1) or simulate(*args, **options))
    first = pipeline.run(SMALL)
    for changes in ({"setup.noise.level": 0.1}, {"setup.data.b": 5}, {"setup.band.on": True}, {"tiles": (Tile(),)}):
        pipeline.run(SMALL.changed(changes))
    assert len(calls) == 1
    assert pipeline.run(SMALL.changed({"setup.data.b": 7})).tiles[0].image is first.tiles[0].image


@pytest.mark.parametrize("path", SETUP)
def test_no_setting_is_ignored_or_lost_in_the_cache(path):
    if path.startswith("recording."):
        positions = Stored(RING.detectors.positions) if path == "recording.position_unit" else None
        base = with_recording(band_pass="band" in path, band_high=2e6, full_ring=False, positions=positions, b=1e-4)
        base = base.changed({"tiles": (Tile(formula="combined"),), "setup.recording.values": Stored(RECORDED + 0.1)})
    else:
        base = SMALL.changed(
            {
                "setup.phantom": picture_phantom(np.arange(12.0).reshape(3, 4), "ramp"),
                "setup.boundary.shape": "ellipse",
                "setup.band": {"on": True, "center": 6e5},
                "setup.noise": {"level": 0.1, "unit": "snr" if path == "noise.snr" else "percent"},
                "setup.processing.total_variation": True,
                "setup.view": {"size": 33, "automatic": False, "width": 0.025},
            }
        )
    setting, value = SETUP[path], base.setup.at(path)
    if isinstance(setting, Quantity):
        other = value + 1 if setting.whole else 0.8 * value or 3 * setting.factor
    else:
        other = next(name for name in setting.names if name != value) if setting.names else not value
    before, changed = PIPELINE.run(base), base.changed({f"setup.{path}": other})
    after, fresh = PIPELINE.run(changed), Pipeline().run(changed)
    assert not all(np.array_equal(x.image, y.image) for x, y in zip(before.tiles, after.tiles, strict=True))
    assert all(np.array_equal(x.image, y.image) for x, y in zip(fresh.tiles, after.tiles, strict=True))


@pytest.mark.parametrize(
    ("changes", "tile", "verdict"),
    [
        ({}, {}, "Exact for these data"),
        ({}, {"formula": "ubp"}, "Exact for these data"),
        ({}, {"formula": "ubp", "data": "neumann"}, "Neumann data give 0 in theory"),
        ({}, {"formula": "neumann"}, "made for Neumann data"),
        ({}, {"data": "dirichlet"}, "divides by b"),
        ({}, {"scheme": "paper"}, "needs a recording of 8 radii"),
        ({"setup.detectors.duration": 16}, {"scheme": "paper"}, "Exact formula, paper's numerics"),
        ({"setup.boundary.shape": "ellipse"}, {}, "mixed data need a circle"),
        ({"setup.boundary.shape": "ellipse", "setup.data.a": 0}, {}, "Exact"),
        (EGG, {"formula": "neumann", "data": "neumann"}, "needs a circle or an ellipse"),
        (EGG, {"formula": "neumann", "data": "neumann", "correct": True}, "Exact"),
        (EGG, {"formula": "ubp", "correct": True}, "mixed data need a circle"),
        (EGG, {"formula": "mean"}, "Exact"),
        ({"setup.phantom.size": 1.3}, {}, "reaches outside"),
        ({"setup.detectors.span": np.pi}, {}, "cover 50%"),
        ({"setup.detectors.count": 20}, {}, "pixels apart"),
        ({"setup.detectors.step": 3}, {}, "samples are 3 pixels apart"),
        ({"setup.detectors.duration": 1.4}, {}, "only the dashed region"),
        ({"setup.detectors.duration": 0.8}, {}, "no point"),
        ({"setup.detectors.duration": 1.6, "setup.phantom.size": 0.4}, {}, "Exact"),
        ({"setup.band.on": True}, {}, "band"),
    ],
)
def test_verdicts(changes, tile, verdict):
    picture = pictures(SMALL.changed({**changes, "tiles": (Tile(**tile),)}))[1]
    assert verdict in picture.verdict
    assert picture.exact == verdict.startswith("Exact")


def test_covered_region_is_what_all_detectors_reach():
    covered = pictures(SMALL.changed({"setup.detectors.duration": 1.5}))[1].covered
    np.testing.assert_allclose(np.hypot(*covered.T), 0.005, rtol=1e-3)


@pytest.mark.parametrize(
    "shape",
    [{}, {"shape": "ellipse", "angle": 0.6, "x": 0.1}, *({"shape": "curve", "points": p} for p in SHAPES.values())],
)
def test_pictures_fit_inside_with_their_proportions(shape):
    phantom = picture_phantom(np.full((88, 216), 7.0), "wide")
    setup = SMALL.changed({"setup.phantom": phantom, "setup.boundary": shape, "setup.view.size": 301}).setup
    scene = PIPELINE.scene(setup, core.Progress())
    assert scene.outside < 1e-4
    assert scene.truth.max() == pytest.approx(7)
    assert scene.truth.sum(1).max() / scene.truth.sum(0).max() == pytest.approx(216 / 88, rel=0.01)
    assert scene.truth.sum(1).max() / 7 > 200


def test_array_that_fits_is_used_pixel_for_pixel():
    values = -40 * core.phantom("letter-f", core.Grid(65, 1.0))
    np.testing.assert_allclose(
        pictures(SMALL.changed({"setup.phantom": picture_phantom(values, "f")}))[0].image, values, atol=1e-9
    )


def test_recording_has_metrics_only_with_a_reference():
    (alone,) = pictures(with_recording())
    assert (alone.metrics, alone.figures) == (None, "")
    assert error(alone.image, RECORDED_TRUTH) < 1e-3
    assert pictures(with_recording(reference=Stored(RECORDED_TRUTH)))[1].metrics.relative_l2 < 1e-3


def test_clockwise_arc_is_the_same_arc_backward():
    angles = {"setup.recording.full_ring": False, "setup.recording.values": Stored(RECORDED[:97])}
    forward = with_recording(last_angle=1.5 * np.pi).changed(angles)
    backward = with_recording(first_angle=1.5 * np.pi, last_angle=0, clockwise=True)
    backward = backward.changed({**angles, "setup.recording.values": Stored(RECORDED[96::-1])})
    assert error(pictures(backward)[0].image, pictures(forward)[0].image) < 1e-5


def test_preview_is_used_only_where_full_size_is_slow():
    full = Settings()
    assert preview_of(full.changed({"setup.noise.level": 0.1}), full) is None
    preview = preview_of(full.changed({"setup.detectors.count": 900}), full).setup
    assert (preview.view.size < 200, preview.detectors.count) == (True, 3 * (preview.view.size - 1))
    assert preview.data.b / (preview.view.size - 1) == pytest.approx(2 / 300)


def test_cache_stays_within_its_bound():
    pipeline = Pipeline()
    for step in range(60):
        pipeline.run(
            Settings().changed({"setup.view.size": 101, "setup.detectors.count": 300, "setup.data.b": 1 + step})
        )
    assert 0.8 * pipeline.cache.capacity < pipeline.cache.used <= pipeline.cache.capacity < 50e6
