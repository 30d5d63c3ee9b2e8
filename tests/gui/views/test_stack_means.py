"""The region's mean along a stack whose frames are one recording times known factors."""

import csv
import math
import threading

import h5py
import numpy as np
import pytest
from driver import Key, wait_until
from scans import import_scan, save_scan, stack_of
from small import RECORDED, RING

from neumann_gui import core, files
from neumann_gui.experiment.pipeline import Pipeline, _kept_frames
from neumann_gui.experiment.settings import paths
from neumann_gui.report.exports import Framing, figure_parts
from neumann_gui.report.pictures import _stack_means, pictures_of, stack_means

# It holds 13 by 13 pixels of 0.375 mm, round the source of height 1 and standard deviation 0.5 mm at (3, 1) mm.
REGION = ((0.6 / 12, -1.3 / 12), (5.4 / 12, 3.5 / 12))
MEAN = 2 * math.pi * 0.25 / (13 * 0.375) ** 2


@pytest.fixture
def reconstructed(monkeypatch):
    """The positions of the frames that are reconstructed for the plot. `gate` holds up the third."""

    class Positions(list):
        gate = threading.Event()

    positions = Positions()
    positions.gate.set()
    images_at = _stack_means._images_at

    def counted(origin, settings, pipeline, progress):
        positions.append(origin.position)
        while len(positions) == 3 and not positions.gate.wait(0.01):
            progress.check()
        return images_at(origin, settings, pipeline, progress)

    monkeypatch.setattr(_stack_means, "_images_at", counted)
    return positions


def open_stack(user, path):
    import_scan(user, path)
    user.document.edit(paths.REGION.to(REGION), paths.VIEW_AUTOMATIC.to(False), paths.VIEW_WIDTH.to(0.024))
    user.document.edit(paths.VIEW_X.to(0.0), paths.VIEW_Y.to(0.0), paths.VIEW_HEIGHT.to(None))
    user.settle()
    user.press("Stack")
    return user.top.comparison.means


def curve(user):
    user.settle()
    return user.top.comparison.means.curves[0].getData()


def figure(settings):
    pipeline = Pipeline()
    results = pipeline.run(settings, checks=False)
    return figure_parts(pipeline, results, pictures_of(results), Framing(), core.Progress())


def test_means_follow_the_factors_and_a_failed_frame_is_a_named_gap(user, tmp_path, reconstructed):
    factors = np.array([1, 3, np.nan, -2])
    view = open_stack(user, save_scan(tmp_path / "stack.npz", stack_of(*factors)))
    frames, means = curve(user)
    assert frames.tolist() == [1, 2, 3, 4]
    assert means == pytest.approx(MEAN * factors, rel=0.03, nan_ok=True)
    assert "Gap at frame 3 of 4" in view.notice.text()

    user.click_plot(view.plot, 2.2, 0)
    wait_until(lambda: user.settings.setup.recording.origin.position == (1,))
    assert user.pictures[0].region.mean == pytest.approx(means[1])
    assert view.marker.value() == 2
    user.drag_on(user.tile(0).canvas, (3, 1), (-2, -4))  # Onto the source of half the height and 0.7 mm.
    assert curve(user)[1] == pytest.approx(0.5 * 1.4**2 * means, rel=0.1, nan_ok=True)
    assert [position for position in reconstructed if position != (2,)] == [(0,), (1,), (3,)]

    user.will_choose_file(tmp_path / "means.csv")
    user.press("CSV…")
    _, means = curve(user)
    with (tmp_path / "means.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["tile"] == "1"]
    assert [float(row["mean"] or "nan") for row in rows] == pytest.approx(means, nan_ok=True)
    assert [bool(row["remark"]) for row in rows] == [False, False, True, False]
    chart = figure(user.settings).chart
    assert chart.curves[0].y == pytest.approx(means, nan_ok=True)
    assert chart.labels.x == "Frame; gap at frame 3 of 4"

    user.set("setup.recording.invert", True)
    assert curve(user)[1] == pytest.approx(-means, nan_ok=True)
    (tmp_path / "stack.npz").unlink()
    assert "which is gone" in figure(user.settings).panels[0].caption[-1]
    user.set("setup.recording.invert", False)
    user.settle()
    assert ("which is gone" in view.notice.text(), view.curves[0].isVisible()) == (True, False)


def test_curve_fills_in_stops_and_goes_on(user, tmp_path, reconstructed, monkeypatch):
    monkeypatch.setattr("neumann_gui.gui.views.tiles._means._SECONDS_BETWEEN_DRAWINGS", 0)
    reconstructed.gate.clear()
    view = open_stack(user, save_scan(tmp_path / "stack.npz", stack_of(1, 2, 3, 4)))
    wait_until(lambda: len(reconstructed) == 3 and view.means and view.means.frames[1])
    user.key(Key.Key_Escape)
    assert curve(user)[1] == pytest.approx([MEAN, 2 * MEAN, np.nan, np.nan], rel=0.03, nan_ok=True)
    wait_until(lambda: "Stopped" in view.notice.text())
    user.press("Go on")
    assert curve(user)[1] == pytest.approx(MEAN * np.arange(1, 5), rel=0.03)
    assert reconstructed[3:] == [(2,), (3,)]

    # With room for one frame's images, the others are reconstructed again only for another region.
    pipeline = Pipeline()
    monkeypatch.setattr(_kept_frames, "_CAPACITY", 8 * 65**2 * len(user.settings.tiles))
    for region, count in ((REGION, 4), (REGION, 0), (((0, 0), (0.5, 0.5)), 3)):
        reconstructed[:] = [None] * 3
        stack_means(
            pipeline, pipeline.run(user.settings.changed(paths.REGION.to(region)), checks=False), core.Progress()
        )
        assert len(reconstructed) - 3 == count


def test_spectrum_is_plotted_against_nanometres_in_order(user, tmp_path):
    path = tmp_path / "stack.hdf5"
    files.write_ipasc(path, core.Measurement(RECORDED, RING, 1, 0))
    with h5py.File(path, "a") as file:
        del file["binary_time_series_data"], file["meta_data/sizes"]
        file["binary_time_series_data"] = np.multiply.outer(RECORDED, [[1, 10], [2, 20], [3, 30]])
        file["meta_data"].pop("acquisition_wavelengths", None)
        file["meta_data/acquisition_wavelengths"] = [800e-9, 700e-9, 850e-9]
    view = open_stack(user, path)
    user.choose(view.axis, "By frame")
    assert curve(user)[1] == pytest.approx([MEAN, 10 * MEAN], rel=0.03)
    user.click_plot(view.plot, 2, 5 * MEAN)
    wait_until(lambda: user.settings.setup.recording.origin.position == (0, 1))
    user.choose(view.axis, "By wavelength")
    wavelengths, means = curve(user)
    assert wavelengths.tolist() == [700, 800, 850]
    assert means == pytest.approx(MEAN * np.array([20, 10, 30]), rel=0.03)
    user.click_plot(view.plot, 710, 20 * MEAN)
    wait_until(lambda: user.settings.setup.recording.origin.position == (1, 1))
    user.press("Region")
    assert not view.isVisible()
