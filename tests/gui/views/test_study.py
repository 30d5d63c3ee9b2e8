"""The Study view."""

import csv
from dataclasses import replace
from unittest import mock

from driver import CONTROL, Key, wait_until
from small import SMALL

from neumann_gui.experiment.settings import Tile


def open_study(user):
    """Shows the view without waiting for the study that it starts by itself."""
    tabs = user.top.tabs
    titles = [tabs.tabText(index) for index in range(tabs.count())]
    tabs.setCurrentIndex(titles.index("Study"))
    wait_until(user.top.study.isVisible)
    return user.top.study


def swept(user, label):
    user.choose(user.top.study.parameter, label)
    user.settle()
    return user.top.study.samples


def errors_of(samples, curve):
    return [sample.metrics[curve].relative_l2 for sample in samples]


def test_study_varies_each_setting(launch):
    user = launch(SMALL.changed_by_name({"tiles": (Tile(formula="mixed", data="mixed"),)}))
    user.type_in(open_study(user).count, 4)
    for label, last in (("Detectors", 1024), ("Recording time", 4), ("Weight b", 32), ("Grid size", 401)):
        samples = swept(user, label)
        assert samples[-1].value == last, label
        assert len(set(errors_of(samples, "Mixed formula · Mixed data"))) == 4, label


def test_study_sweeps_the_arc(launch):
    user = launch(SMALL.changed_by_name({"tiles": (Tile(formula="ubp", data="dirichlet"),)}))
    open_study(user)
    errors = errors_of(swept(user, "Arc"), "UBP · Dirichlet data")
    assert len(errors) == 7
    assert errors == sorted(errors, reverse=True)


def test_study_fills_in_exports_and_loads_a_point(user, tmp_path):
    user.tab("Study")
    view = user.top.study
    assert (len(view.samples), len(view.plot.points)) == (1 + 6 * 3, 7 * 3)
    user.will_choose_file(tmp_path / "study.csv")
    user.press("Export CSV…")
    place, percent = view.plot.points[2]
    user.click_plot(view.plot, place.x(), place.y())
    assert (percent, user.settings.setup.noise.level) == (10, 0.1)
    loaded = user.pictures[1].metrics.relative_l2
    with open(tmp_path / "study.csv", encoding="utf-8") as stream:
        rows = [
            row for row in csv.DictReader(stream) if row["Noise (%)"] == "10.0" and row["curve"].startswith("Neumann")
        ]
    assert [row["seed"] for row in rows] == ["0", "1", "2"]
    assert float(rows[0]["relative_l2"]) == loaded != float(rows[1]["relative_l2"])


def test_study_does_not_outlive_its_work(user):
    user.tab("Study")
    user.key(Key.Key_N, CONTROL)
    assert (user.top.study.samples, user.top.study.plot.points) == ([], [])


def test_study_can_be_stopped_and_keeps_its_points(user):
    view = open_study(user)
    view.jobs.cancel()
    user.settle()
    user.type_in(view.count, 200)
    user.type_in(view.seeds, 100)
    user.press("Run")
    wait_until(lambda: len(view.samples) > 2)
    user.press("Stop")
    user.settle()
    assert 2 < len(view.samples) < 5000
    assert view.run.text() == "Run"


def test_a_flood_of_samples_is_drawn_in_a_few_goes(user, monkeypatch):
    user.tab("Study")
    view = user.top.study
    flood = [replace(view.samples[-1], seed=seed) for seed in range(300)]
    monkeypatch.setattr("neumann_gui.gui.views._study.samples_of", lambda *_: flood)
    with mock.patch.object(view.plot, "show_chart", wraps=view.plot.show_chart) as show_chart:
        user.press("Run")
        user.settle()
    assert view.samples == flood
    assert len(view.plot.points) == 3
    assert show_chart.call_count < 30
