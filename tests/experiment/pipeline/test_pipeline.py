import numpy as np
import pytest
from small import PIPELINE, RECORDED, RING, SMALL, with_recording

from neumann_gui import core
from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.pipeline import Pipeline, preview_of
from neumann_gui.experiment.projects import picture_phantom
from neumann_gui.experiment.settings import Settings, Stored, Tile, paths


def test_only_what_changed_is_computed_again(monkeypatch):
    calls, simulate, pipeline = [], core.simulate, Pipeline()
    monkeypatch.setattr(core, "simulate", lambda *args, **options: calls.append(1) or simulate(*args, **options))
    first = pipeline.run(SMALL)
    for changes in ({"setup.noise.level": 0.1}, {"setup.data.b": 5}, {"setup.band.on": True}, {"tiles": (Tile(),)}):
        pipeline.run(SMALL.changed_by_name(changes))
    assert len(calls) == 1
    assert pipeline.run(SMALL.changed_by_name({"setup.data.b": 7})).tiles[0].image is first.tiles[0].image


@pytest.mark.parametrize("described", paths.described_within(paths.SETUP), ids=lambda setting: setting.path)
def test_no_setting_is_ignored_or_lost_in_the_cache(described):
    path = described.path_in_setup
    if path.startswith("recording."):
        needs_positions = path in ("recording.position_unit", "recording.sensor_order")
        positions = Stored(RING.detectors.positions) if needs_positions else None
        base = with_recording(band_pass="band" in path, band_high=2e6, full_ring=False, positions=positions, b=1e-4)
        extras = {
            "setup.recording.line": path == "recording.pitch",
            "setup.recording.sensor_order": "matlab" if path == "recording.sensor_order" else None,
            "setup.recording.time_gain": Stored(np.full((1, 180), 2)),
        }
        base = base.changed_by_name(
            {**extras, "tiles": (Tile(formula="combined"),), "setup.recording.values": Stored(RECORDED + 0.1)}
        )
    else:
        base = SMALL.changed_by_name(
            {
                "setup.phantom": picture_phantom(np.arange(12.0).reshape(3, 4), "ramp"),
                "setup.boundary.shape": "line" if path == "boundary.depth" else "ellipse",
                "setup.band": {"on": True, "center": 6e5},
                "setup.noise": {"level": 0.1, "unit": "snr" if path == "noise.snr" else "percent"},
                "setup.processing.total_variation": True,
                "setup.view": {"size": 33, "automatic": False, "width": 0.025, "height": 0.022},
            }
        )
    if path.startswith(("medium.", "elements.")):
        medium = {"source": "fat" if path == "medium.contrast" else "water", "loss": {"decibels": 300}}
        base = base.changed_by_name(
            {"setup.medium": medium, "setup.elements": {"response": "ringing", "ringing_center": 4e5}}
        )
    if path.startswith("medium.map."):
        speeds = Stored(np.pad(np.full((3, 3), 1600.0), 2, constant_values=1500))
        base = base.changed_by_name({"setup.medium": {"source": "own", "map": {"values": speeds, "width": 0.008}}})
    setting, value = described.description, described.of(base)
    if isinstance(setting, Quantity):
        other = value + 1 if setting.whole else 0.8 * value or 3 * setting.factor
    else:
        other = next(name for name in setting.names if name != value) if setting.names else not value
    changed = base.changed(described.to(other))
    before = PIPELINE.run(base, checks=False)
    after = PIPELINE.run(changed, checks=False)
    fresh = Pipeline().run(changed, checks=False)
    assert not all(np.array_equal(x.image, y.image) for x, y in zip(before.tiles, after.tiles, strict=True))
    assert all(np.array_equal(x.image, y.image) for x, y in zip(fresh.tiles, after.tiles, strict=True))


def test_loss_and_response_follow_their_controls_without_simulating(monkeypatch):
    lossy = SMALL.changed(paths.ATTENUATION.to(100), paths.RESPONSE.to("ringing"), paths.RINGING_CENTER.to(5e5))
    pipeline = Pipeline()
    first = pipeline.run(lossy)
    monkeypatch.delattr(core, "simulate")
    later = pipeline.run(lossy.changed(paths.ATTENUATION.to(250), paths.ATTENUATION_POWER.to(1.1)))
    assert later.scene.geometry.detectors is first.scene.geometry.detectors
    assert not np.array_equal(later.tiles[0].image, first.tiles[0].image)


def test_loss_and_regions_are_previewed():
    in_fat = Settings().changed_by_name({"setup.medium.source": "fat"})
    assert preview_of(in_fat.changed_by_name({"setup.medium.contrast": 0.5}), in_fat).setup.view.size < 110
    assert preview_of(Settings().changed_by_name({"setup.medium.loss.decibels": 50}), Settings()).setup.view.size < 130


def test_preview_is_used_only_where_full_size_is_slow():
    full = Settings()
    assert preview_of(full.changed_by_name({"setup.noise.level": 0.1}), full) is None
    preview = preview_of(full.changed_by_name({"setup.detectors.count": 900}), full).setup
    assert (preview.view.size < 200, preview.detectors.count) == (True, 3 * (preview.view.size - 1))
    assert preview.data.b / (preview.view.size - 1) == pytest.approx(2 / 300)


def test_cache_stays_within_its_bound():
    pipeline = Pipeline()
    for step in range(60):
        pipeline.run(
            Settings().changed_by_name({"setup.view.size": 101, "setup.detectors.count": 300, "setup.data.b": 1 + step})
        )
    assert 0.8 * pipeline.cache.capacity < pipeline.cache.used <= pipeline.cache.capacity < 50e6
