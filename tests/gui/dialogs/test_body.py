"""Outlining a recorded body, and finding the speeds of water and tissue."""

import numpy as np
import pytest
from chords import Tissue, points_in
from closed_form import SAMPLES, needs_samples
from discs import RING, SPEED
from driver import CONTROL, Key
from scans import fill, start_import
from small import with_recording

from neumann_gui import core
from neumann_gui.experiment.recordings import Scanners
from neumann_gui.experiment.settings import (
    Boundary,
    Medium,
    Recording,
    Settings,
    Setup,
    SpeedRegion,
    Stored,
    Tile,
    View,
    paths,
)

SCAN = core.Acquisition(RING.detectors(64), 1e-7, 240, SPEED)
BODY = Tissue(0.001, 0, 0.007, 1570.0)


def outlined(launch, traces):
    """A user who has opened these traces and laid a disc on the body."""
    recording = Recording(values=Stored(traces), sampling_rate=1e7, radius=RING.radius)
    setup = Setup(recording=recording, sound_speed=1540, view=View(size=49, automatic=False, width=0.02))
    user = launch(Settings(setup=setup, tiles=(Tile(formula="ubp"),)))
    user.click(user.top.recorded_medium.regions.adders["circle"])
    user.set("region.x", 1)
    user.set("region.radius", 7)
    return user


def test_autofocus_sets_both_speeds_in_one_step(launch):
    user = outlined(launch, points_in(BODY, SCAN).values)
    before = user.settings
    assert before.setup.medium.regions[0].speed == 1540
    assert user.control("setup.sound_speed").label.text() == "Speed in water"
    user.click(user.top.timing.autofocus)
    (picture,) = user.pictures
    setup = user.settings.setup
    assert (setup.sound_speed, setup.medium.regions[0].speed) == pytest.approx((SPEED, BODY.speed), abs=8)
    assert "with the best single speed" in user.top.timing.finding.text()
    assert [outline.label for outline in picture.outlines] == [f"{setup.medium.regions[0].speed:g} m/s"]

    user.tile_menu(0, "Assume water")
    assert user.checked()[0].better_speed > SPEED + 20
    assert user.top.messages.texts() == {}
    for _ in range(2):
        user.key(Key.Key_Z, CONTROL)
    assert user.settings == before


@pytest.mark.usefixtures("no_checks")
def test_points_in_the_middle_give_neither_speeds_nor_an_outline(launch):
    user = outlined(launch, points_in(BODY, SCAN, 3, share=0.2).values)
    before = user.settings
    user.click(user.top.timing.autofocus)
    user.settle()
    assert user.top.timing.finding.text().startswith("No clear answer")
    user.click(user.top.recorded_medium.body.fit)
    user.settle()
    assert "draw" in " ".join(user.top.messages.texts().values()).lower()
    assert user.settings == before


def test_scanner_does_not_lay_one_bodys_outline_on_the_next(tmp_path):
    region = SpeedRegion(outline=Boundary(radius=0.007), speed=1570)
    scanners = Scanners(tmp_path)
    scanners.keep("ring", with_recording().changed(paths.MEDIUM.to(Medium(source="own", regions=(region,)))))
    assert scanners.load("ring").setup.medium == Medium()


@needs_samples
@pytest.mark.usefixtures("no_starting_points", "no_checks")
def test_mouse_in_a_disc_is_faster_than_its_water(user, tmp_path):
    traces = np.fromfile(SAMPLES / "mouse" / "Scan_9.bin", "<u2").reshape(256, 2030)
    angles = np.radians(np.linspace(-44.473, 224.473, 256))
    positions = 0.0405 * np.column_stack([np.cos(angles), np.sin(angles)])
    np.savez(tmp_path / "mouse.npz", data=traces, positions=positions, fs=4e7, c=1470)
    dialog = start_import(user, tmp_path / "mouse.npz")
    fill(dialog, view__automatic=False, view__width=24)
    dialog.click(dialog.top.medium.regions.adders["circle"])
    dialog.set("region.x", 1)
    dialog.set("region.radius", 9.5)
    dialog.settle()
    dialog.click(dialog.top.timing.autofocus)
    dialog.click(dialog.top.accept_button)
    dialog.settle()
    setup = user.settings.setup
    assert 40 < setup.medium.regions[0].speed - setup.sound_speed < 110

    user.click(user.top.recorded_medium.body.fit)
    user.settle()
    (fitted,) = user.settings.setup.medium.regions
    assert (fitted.outline.shape, fitted.speed) == ("curve", setup.medium.regions[0].speed)
    assert (fitted.outline.x, fitted.outline.y, fitted.outline.radius) == pytest.approx((1e-3, 0, 9.5e-3), abs=1e-3)
