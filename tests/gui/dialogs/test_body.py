"""Outlining a recorded body, and finding the speeds of water and tissue."""

import numpy as np
import pytest
from chords import Tissue, points_in
from closed_form import SAMPLES, needs_samples
from discs import RING, SPEED
from driver import CONTROL, Key
from scans import fill, start_import

from neumann_gui import core
from neumann_gui.experiment.settings import Recording, Settings, Setup, Stored, Tile, View

SCAN = core.Acquisition(RING.detectors(96), 1e-7, 240, SPEED)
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
    user.click(user.top.timing.autofocus)
    (picture,) = user.pictures
    setup = user.settings.setup
    assert (setup.sound_speed, setup.medium.regions[0].speed) == pytest.approx((SPEED, BODY.speed), abs=8)
    assert "with the best single speed" in user.top.timing.finding.text()
    assert [outline.label for outline in picture.outlines] == [f"{setup.medium.regions[0].speed:g} m/s"]
    user.key(Key.Key_Z, CONTROL)
    assert user.settings == before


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


@needs_samples
def test_mouse_is_faster_than_its_water(user, tmp_path):
    traces = np.fromfile(SAMPLES / "mouse" / "Scan_9.bin", "<u2").reshape(256, 2030)
    angles = np.radians(np.linspace(-44.473, 224.473, 256))
    positions = 0.0405 * np.column_stack([np.cos(angles), np.sin(angles)])
    np.savez(tmp_path / "mouse.npz", data=traces, positions=positions, fs=4e7, c=1470)
    dialog = start_import(user, tmp_path / "mouse.npz")
    fill(dialog, view__size=65, view__automatic=False, view__width=24)
    dialog.click(dialog.top.medium.body.fit)
    dialog.settle()
    dialog.click(dialog.top.timing.autofocus)
    dialog.click(dialog.top.accept_button)
    dialog.settle()
    setup = user.settings.setup
    assert 40 < setup.medium.regions[0].speed - setup.sound_speed < 110
