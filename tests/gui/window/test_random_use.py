"""Seeded random actions, none of which waits for the jobs that the others started."""

import random
import threading
import time

import numpy as np
import pytest
from closed_form import error
from driver import CONTROL, Key
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox
from scans import import_scan, save_scan, stack_of
from small import RECORDED, SMALL

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.settings import Tile
from neumann_gui.report.pictures import pictures_of

COARSE = SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 48})
SLIDERS = (
    "noise.level",
    "data.b",
    "detectors.count",
    "detectors.duration",
    "detectors.span",
    "phantom.size",
    "processing.smoothing",
)
NUMBERS = {
    "view.size": (8, 90),
    "boundary.radius": (5, 15),
    "noise.seed": (0, 9),
    "data.a": (0, 2),
    "boundary.x": (-3, 3),
}
SWITCHES = ("processing.total_variation", "processing.nonnegative", "view.automatic")
SHORTCUTS = (
    Key.Key_Z,
    Key.Key_Z,
    Key.Key_Y,
    Key.Key_P,
    Key.Key_L,
    Key.Key_D,
    Key.Key_BracketRight,
    Key.Key_0,
    Key.Key_Minus,
)
TABS = (Key.Key_1, Key.Key_1, Key.Key_1, Key.Key_1, Key.Key_2, Key.Key_3, Key.Key_4)


def test_random_use_ends_on_the_pictures_of_a_fresh_run(launch):
    user = launch(COARSE)
    chance, window = random.Random(20), user.top
    comparison = window.comparison

    def drag_on_a_tile():
        if canvases := [tile.canvas for tile in comparison.grid.tiles if tile.isVisible()]:
            canvas = chance.choice([canvases[0], chance.choice(canvases)])
            start, end = (QPoint(chance.randrange(canvas.width()), chance.randrange(canvas.height())) for _ in range(2))
            boundary = user.settings.setup.boundary.curve()
            user.drag(
                canvas.viewport(), chance.choice([start, user.on(canvas, boundary.outline[0] * 1e3)]), end, steps=2
            )

    def click_a_tool():
        tools = (
            comparison.show_profile,
            comparison.show_region,
            comparison.show_wipe,
            *comparison.drawing.tools.values(),
        )
        if (button := chance.choice([*tools, *window.formulas.findChildren(QCheckBox)])).isVisible():
            user.click(button)

    def step_a_list():
        lists = (
            window.phantom.source,
            window.detectors.shape,
            window.formulas.formula,
            window.formulas.data,
            user.control("tile.scheme").box,
        )
        if (box := chance.choice(lists)).isVisible():
            QTest.keyClick(box, chance.choice([Key.Key_Down, Key.Key_Down, Key.Key_Up]))

    def subtract():
        if comparison.difference.isVisible():
            user.tool_menu(comparison.difference, chance.choice(["Show images", "Against"]))

    def flip_a_switch():
        if not (control := user.control(f"setup.{chance.choice(SWITCHES)}")).isHidden():
            user.click(control.box)

    def drag_a_slider():
        if not (control := user.control(f"setup.{chance.choice(SLIDERS)}")).isHidden():
            user.slide(control.slider, chance.random(), chance.random(), steps=2)

    def type_a_number():
        path = chance.choice(list(NUMBERS))
        if not user.control(f"setup.{path}").isHidden():
            user.set(f"setup.{path}", chance.randint(*NUMBERS[path]))

    actions = (
        drag_a_slider,
        flip_a_switch,
        lambda: user.key(chance.choice(SHORTCUTS), CONTROL),
        lambda: user.key(chance.choice(TABS), CONTROL),
        lambda: user.key(chance.choice([Key.Key_Escape, Key.Key_Delete])),
        drag_on_a_tile,
        click_a_tool,
        step_a_list,
        step_a_list,
        subtract,
        type_a_number,
    )
    act_at_random(user, chance, actions, rounds=9)
    user.key(Key.Key_1, CONTROL)
    user.set("setup.noise.seed", 77)
    assert_ends_as_a_fresh_run(user)


def test_random_use_of_new_methods_and_layouts(launch):
    tiles = (Tile(formula="model-based", options={"steps": 6}), Tile(formula="series"), Tile(formula="delay-and-sum"))
    user = launch(COARSE.changed_by_name({"tiles": tiles}))
    chance, window = random.Random(4), user.top

    def choose_a_shape():
        user.choose(window.detectors.shape, chance.choice(["Circle", "Circle", "Line", "Star", "Square"]))

    actions = (
        choose_a_shape,
        lambda: user.slide(user.control("setup.noise.level").slider, chance.random(), chance.random(), steps=2),
        lambda: user.set("setup.detectors.count", chance.randint(3, 80)),
        lambda: QTest.keyClick(user.control("setup.spreading").box, chance.choice([Key.Key_Down, Key.Key_Up])),
        lambda: user.menu("Tools", chance.choice(["Edges", "Region", "Profile", "Ruler", "Region's mean"])),
        lambda: user.key(chance.choice([Key.Key_Z, Key.Key_Y, Key.Key_BracketRight]), CONTROL),
        lambda: user.key(Key.Key_Escape),
    )
    act_at_random(user, chance, actions, rounds=5)
    user.set("setup.noise.seed", 77)
    user.set("setup.detectors.count", 81)
    assert_ends_as_a_fresh_run(user)


def test_random_use_of_real_detectors(launch):
    tiles = (Tile(formula="model-based", options={"steps": 6}), Tile(formula="ubp", data="dirichlet"))
    tuned = {"setup.elements.ringing_center": 4e5, "setup.band.center": 5e5}
    user = launch(COARSE.changed_by_name({"tiles": tiles, **tuned}))
    chance = random.Random(11)
    user.reveal(user.top.elements.picture)
    plots = user.top.elements.picture.plots

    actions = (
        lambda: QTest.keyClick(user.control("setup.elements.width").slider, Key.Key_PageUp),
        lambda: QTest.keyClick(user.control("setup.elements.width").slider, Key.Key_Left),
        lambda: user.set("setup.elements.response", chance.choice(["Flat", "Ringing"])),
        lambda: user.click(user.control("setup.band.on").box),
        lambda: user.click_plot(plots.gain, chance.random(), 0.01),
        lambda: user.key(chance.choice([Key.Key_Z, Key.Key_Y, Key.Key_BracketRight]), CONTROL),
    )
    act_at_random(user, chance, actions, rounds=3)
    user.set("setup.elements.response", "Ringing")
    assert plots.detector.width == user.settings.setup.elements.width
    assert_ends_as_a_fresh_run(user)


def test_random_use_of_slides(launch):
    user = launch(COARSE)
    chance, window, document = random.Random(11), user.top, user.document
    cards = window.strip.cards
    set_aside = []

    def work():
        return user.settings, document.deck, document.is_modified

    def present_or_leave():
        if not window.is_presenting and document.deck.slides:
            # Pictures that are on their way may be fewer, and so change what is enlarged or wiped.
            set_aside.append((work(), None if user.live.is_behind else document.viewpoint()))
            user.key(Key.Key_F5)
        elif window.is_presenting:
            user.key(Key.Key_Escape)
            work_before, view_before = set_aside.pop()
            assert work() == work_before
            assert view_before in (None, document.viewpoint())

    def click_or_drag_a_card():
        if cards.isVisible():
            start, end = (user.card(chance.randrange(cards.count())) for _ in range(2))
            user.drag(cards.viewport(), start, chance.choice([start, start, end]), steps=1)

    def change_the_view():
        if window.is_presenting:
            user.key(chance.choice([Key.Key_Right, Key.Key_Left, Key.Key_End]))
        elif chance.random() < 0.3:
            user.menu("Tools", "Wipe")
        else:
            user.set("setup.noise.level", chance.randint(0, 9))

    actions = (
        lambda: user.key(Key.Key_M, CONTROL),
        lambda: user.key(Key.Key_M, CONTROL | Qt.KeyboardModifier.ShiftModifier),
        lambda: user.key(chance.choice([Key.Key_Z, Key.Key_Y, Key.Key_L, Key.Key_Minus]), CONTROL),
        lambda: user.key(chance.choice([Key.Key_1, Key.Key_1, Key.Key_2, Key.Key_3]), CONTROL),
        lambda: user.key(chance.choice([Key.Key_Delete, Key.Key_Left, Key.Key_Right])),
        click_or_drag_a_card,
        change_the_view,
        change_the_view,
        present_or_leave,
    )
    act_at_random(user, chance, actions, rounds=8)
    if window.is_presenting:
        present_or_leave()
    assert len(document.deck.slides) > 1
    for index, slide in enumerate(document.deck.slides):
        user.show_slide(index)
        assert user.settings == slide.settings
        assert slide.view.looks_like(document.viewpoint())
    user.key(Key.Key_1, CONTROL)
    assert_ends_as_a_fresh_run(user)


def test_random_use_of_media(launch):
    tiles = (Tile(formula="ubp", data="dirichlet"), Tile(formula="speed-map"))
    user = launch(COARSE.changed_by_name({"tiles": tiles}))
    chance, window = random.Random(18), user.top
    medium = window.medium

    def drag_a_slider():
        control = user.control(chance.choice(["setup.medium.contrast", "setup.medium.loss.decibels", "region.speed"]))
        if not control.isHidden():
            user.slide(control.slider, chance.random(), chance.random(), steps=2)

    def drag_a_region():
        canvas = window.comparison.grid.tiles[0].canvas
        if regions := window.comparison.regions.regions:
            start = 1e3 * chance.choice(regions).outline.curve().outline[0]
            user.drag_on(canvas, start, (chance.uniform(-12, 12), chance.uniform(-12, 12)), steps=2)

    actions = (
        lambda: user.choose(medium.source, chance.choice(["Water", "Soft", "Tissue", "A layer", "Own"])),
        lambda: user.choose(window.detectors.shape, chance.choice(["Circle", "Line", "Star"])),
        lambda: user.click(chance.choice([*medium.regions.adders.values(), medium.regions.trace])),
        drag_a_slider,
        drag_a_region,
        drag_a_region,
        lambda: user.key(chance.choice([Key.Key_Z, Key.Key_Y]), CONTROL),
        lambda: user.key(chance.choice([Key.Key_Escape, Key.Key_Delete])),
    )
    act_at_random(user, chance, actions, rounds=4)
    user.set("setup.detectors.count", 49)
    assert_ends_as_a_fresh_run(user)


def test_random_use_of_frames_and_files(user, tmp_path):
    for number in range(3):
        save_scan(tmp_path / f"{number}.npz", stack_of(*range(10 * number + 1, 10 * number + 6)))
    import_scan(user, tmp_path / "1.npz")
    chance, frames = random.Random(7), user.top.frames
    keys = (Key.Key_Period, Key.Key_Comma, Key.Key_PageUp, Key.Key_PageDown, Key.Key_Z, Key.Key_Y)

    def press_a_key():
        key = chance.choice(keys)
        user.key(key, CONTROL)
        if user.settings.setup.recording is None:  # The import itself was undone.
            user.key(Key.Key_Y, CONTROL)

    actions = (
        press_a_key,
        press_a_key,
        lambda: user.slide(frames.sliders[0], chance.random(), chance.random(), steps=2),
        lambda: user.click(chance.choice([frames.player.button, frames.mean])),
        lambda: user.key(Key.Key_Escape),
        lambda: time.sleep(0.01),
    )
    act_at_random(user, chance, actions, rounds=10)
    frames.player.pause()
    user.settle()
    user.set("setup.view.size", 66)
    for _ in range(2):  # The frame that was asked for last is read once the one before it shows.
        user.settle()
    recording = user.settings.setup.recording
    frame = 2 if recording.origin.is_mean else recording.origin.position[0]
    assert (frames.mean.isChecked(), frames.sliders[0].value()) == (
        recording.origin.is_mean,
        recording.origin.position[0],
    )
    assert error(recording.values.values, (10 * int(recording.name[0]) + 1 + frame) * RECORDED) < 1e-6
    assert_ends_as_a_fresh_run(user)


def act_at_random(user, chance, actions, rounds):
    """Takes each action `rounds` times, all in a random order."""
    shuffled = list(actions) * rounds
    chance.shuffle(shuffled)
    left_running = 0
    for action in shuffled:
        action()
        # Counted before the events are handled, since a small job may or may not have ended by then.
        if user.live.is_busy:
            left_running += 1
        QApplication.processEvents()
    assert left_running > len(shuffled) / 10


def assert_ends_as_a_fresh_run(user):
    window = user.top
    window.study.jobs.cancel()

    fresh = pictures_of(Pipeline().run(user.settings))
    assert not user.document.is_dragging
    for index, (shown, expected) in enumerate(zip(user.checked(), fresh, strict=True)):
        assert (shown.label, shown.verdict) == (expected.label, expected.verdict)
        assert shown.scale.colours == expected.scale.colours
        # A matrix product rounds otherwise on one thread, to which BLAS is held while a slow tile runs.
        assert (shown.scale.low, shown.scale.high) == pytest.approx((expected.scale.low, expected.scale.high), rel=1e-5)
        np.testing.assert_allclose(
            user.tile(index).canvas.image.image, expected.image, atol=1e-5 * np.abs(expected.image).max()
        )
    user.will_answer("Discard")
    assert window.close()
    assert [
        thread.name
        for thread in threading.enumerate()
        if not thread.daemon and not thread.name.startswith(("Main", "neumann-core"))
    ] == []
