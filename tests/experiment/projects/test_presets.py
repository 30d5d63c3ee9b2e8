import pytest
from small import PIPELINE

from neumann_gui import core
from neumann_gui.experiment.projects import holds_own_work, outdated_words, preset
from neumann_gui.experiment.settings import Settings, Tile
from neumann_gui.report.pictures import pictures_of


def tile_pictures(settings):
    _truth, *tiles = pictures_of(PIPELINE.run(settings, checks=False))
    return tiles


def errors_of(name):
    return [picture.metrics and picture.metrics.relative_l2 for picture in tile_pictures(preset(name))]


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
        ("short-recording", lambda e: e[0] > 1 and max(e[1], e[3]) < 0.011),
        ("few-detectors", lambda e: min(e[:3]) > 0.1 > e[3]),
        ("limited-arc", lambda e: min(e[:3]) > 0.3 and e[1] == max(e) and e[3] < 0.12),
        ("star", lambda e: min(e[:2]) > 0.05 and e[2] < 1e-4),
        ("linear-probe", lambda e: e[0] > 0.5),
        ("thin-slice", lambda e: e[0] is None and e[1] < 0.02),
        ("less-noise", lambda e: e[2] < 0.6 * min(e[:2])),
    ],
)
def test_presets_show_what_their_notes_say(name, makes_its_point):
    assert makes_its_point(errors_of(name))


def test_paper_presets_use_the_papers_methods():
    for name, level in (("paper-exact", 0), ("paper-noise-10", 0.1), ("paper-noise-20", 0.2), ("paper-data", 0.1)):
        settings = preset(name)
        assert (settings.setup.noise.level, settings.setup.data.derivative) == (level, "central")
        assert [tile.options["scheme"] for tile in settings.tiles] == ["paper"] * 6


def errors_on_smaller_grid(name, size, detectors):
    settings = preset(name).changed_by_name({"setup.view.size": size, "setup.detectors.count": detectors})
    return [picture.metrics.relative_l2 for picture in tile_pictures(settings)]


def test_straight_rays_and_time_reversal_cure_the_lens_of_fat():
    as_water, along_rays, reversed_in_time = errors_on_smaller_grid("fat-lens", 65, 200)
    assert as_water > 3 * along_rays
    assert along_rays > 1.5 * reversed_in_time


def test_undoing_the_loss_brings_the_vessels_back():
    left_in, undone = errors_of("attenuation")
    assert left_in > 0.3
    assert undone < 0.5 * left_in


def test_model_based_cures_the_wide_transducer():
    setup = preset("wide-transducer").setup
    assert (setup.elements.width, setup.noise.level) == (pytest.approx(0.3 * setup.boundary.radius), 0.01)
    ubp, model_based = errors_on_smaller_grid("wide-transducer", 101, 200)
    assert ubp > 0.35
    assert model_based < 0.07


def test_ringing_is_undone_to_within_two_percent():
    assert preset("ringing-detector").setup.noise.level == 0.005
    left_in, undone = errors_of("ringing-detector")
    assert left_in > 0.7
    assert undone < 0.02


@pytest.mark.parametrize(
    ("changes", "removed"),
    [
        ({"setup.noise.level": 0.1}, set()),
        ({"setup.detectors.count": 30}, {"title", "note", "hint"}),
        ({"setup.detectors.count": 30, "title": "Mine"}, {"note", "hint"}),
        ({"setup.detectors.count": 30, "note": "Mine"}, set()),
    ],
)
def test_only_a_presets_own_words_go_out_of_date(changes, removed):
    settings = preset("experiment").changed_by_name(changes)
    assert {change.path for change in outdated_words(settings)} == removed


@pytest.mark.parametrize("typed", [{"title": "Mine"}, {"note": "Mine"}, {"tiles": (Tile(name="Mine"),)}])
def test_typed_words_are_work_worth_asking_about(typed):
    assert not holds_own_work(preset("experiment"))
    assert holds_own_work(preset("experiment").changed_by_name(typed))
