"""The ruler and the background box, by clicks."""

import math

import numpy as np
import pytest
from driver import pixels
from small import PIPELINE, with_recording

from neumann_gui import core
from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.report.exports import Exporter, Framing, figure_parts, script_of


def exported(settings):
    """The first panel of the figure, and the first row of the metrics."""
    exporter = Exporter(PIPELINE, PIPELINE.run(settings))
    assert exporter.figure_png(Framing(), dpi=50)
    panels, _ = figure_parts(PIPELINE, exporter.results, exporter.pictures, Framing(), core.Progress())
    return panels[0], exporter.metric_rows()[0]


def printed_by_script(settings, folder, capsys):
    script, arrays = script_of(PIPELINE.run(settings), str(folder / "inputs.npz"))
    np.savez(folder / "inputs.npz", **arrays)
    exec(script, {})
    return capsys.readouterr().out.splitlines()[-1].split()


def test_ruler_measures_on_every_tile_and_in_exports(user, tmp_path, capsys):
    before = pixels(user.tile(2).canvas)
    user.press("Ruler")
    assert not np.array_equal(pixels(user.tile(2).canvas), before)
    user.drag_on(user.tile(1).canvas, (-4, 5), (1, 1))  # With the other end at (4, 5), the sides are 3, 4 and 5.
    user.drag_on(user.tile(3).canvas, (2.5, 3), (2.5, 60))  # Pushed against the limit, it keeps its length.
    save_project(tmp_path / "a.neumann", user.settings)
    panel, row = exported(load_project(tmp_path / "a.neumann"))
    assert panel.ruler.end[1] == pytest.approx(0.015)
    assert (row["ruler_length"], row["ruler_angle"]) == pytest.approx((0.005, math.atan2(4, 3)), rel=0.04)
    assert panel.ruler.text == f"{row['ruler_length'] * 1e3:.2f} mm, {math.degrees(row['ruler_angle']):.0f}°"
    assert float(printed_by_script(user.settings, tmp_path, capsys)[2]) == row["ruler_length"]


def test_background_is_moved_resized_and_put_back(launch, tmp_path, capsys):
    # In mm, the region runs from (2, 0) to (4, 2), and its surroundings from (1, −1) to (5, 3).
    display = {"show_region": True, "show_profile": False, "region": ((2 / 12, 0), (4 / 12, 2 / 12))}
    user = launch(with_recording().changed_by_name({"display": display}))
    canvas = user.tile(0).canvas
    surrounded = user.pictures[0].region
    assert exported(user.settings)[0].guides["background"][[0, 2]] == pytest.approx(np.array([(1, -1), (5, 3)]))

    user.drag_on(canvas, (3, 3), (-2, -2))  # Onto the second source.
    picture = user.pictures[0]
    (left, bottom), (right, top) = np.array(user.settings.display.background) * 12
    assert (left, bottom, right, top) == pytest.approx((-4, -6, 0, -2), abs=0.1)
    x, y = 1e3 * picture.scene.grid.x, 1e3 * picture.scene.grid.y
    around = picture.image[np.ix_((y >= bottom) & (y <= top), (x >= left) & (x <= right))]
    expected = (surrounded.mean - around.mean()) / around.std()
    assert (picture.region.contrast_to_noise, picture.region.remark) == (pytest.approx(expected), "")
    assert exported(user.settings)[1]["contrast_to_noise"] == pytest.approx(expected)
    assert float(printed_by_script(user.settings, tmp_path, capsys)[-1]) == pytest.approx(expected, rel=1e-4)

    user.drag_on(canvas, (0, -2), (3, 1))
    assert "the background leaves out the region" in user.pictures[0].figures
    user.drag_on(canvas, (-4, -6), (2.3, 0.2))
    assert "no CNR: the background lies within the region" in user.pictures[0].figures
    user.drag_on(canvas, (3, 1), (11.5, 11.5))
    user.drag_on(canvas, (2.3, 0.2), (10, 10))
    assert "no CNR: the background holds no pixel" in user.pictures[0].figures
    assert exported(user.settings)[1]["background"] == "holds no pixel"
    assert printed_by_script(user.settings, tmp_path, capsys)[-1] == "nan"

    user.tile_menu(0, "Put the background back")
    assert user.pictures[0].region == surrounded


def test_guides_are_placed_by_numbers_and_appear_within_the_zoom(user):
    comparison = user.top.comparison
    user.document.zoom_to(((0.5, 0.6), (0.7, 0.8)))
    assert comparison.profile.widths.text() == "The blue line lies outside the zoom."
    user.press("Ruler")
    assert np.array(user.settings.display.ruler) == pytest.approx(np.array([(0.56, 0.75), (0.64, 0.75)]))
    user.menu("Tools", "Place by numbers")
    for name, millimetres in {"0.0": 1, "0.1": 2, "1.0": 4, "1.1": 6}.items():
        user.set(f"display.ruler.{name}", millimetres)
    assert exported(user.settings)[1]["ruler_length"] == pytest.approx(5e-3)
    assert not user.control("display.region.0.0").isVisible()
