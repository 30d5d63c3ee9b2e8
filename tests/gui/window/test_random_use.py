"""Hundreds of seeded actions, none of which waits for the jobs that the others started."""

import random
import threading

import numpy as np
from driver import CONTROL, Key
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.report.pictures import pictures_of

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


def test_random_use_ends_on_the_pictures_of_a_fresh_run(user):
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
            comparison.difference,
        )
        if (box := chance.choice(lists)).isVisible():
            QTest.keyClick(box, chance.choice([Key.Key_Down, Key.Key_Down, Key.Key_Up]))

    def type_a_number():
        path = chance.choice(list(NUMBERS))
        user.set(f"setup.{path}", chance.randint(*NUMBERS[path]))

    actions = (
        lambda: user.slide(
            user.control(f"setup.{chance.choice(SLIDERS)}").slider, chance.random(), chance.random(), steps=2
        ),
        lambda: user.set(f"setup.{chance.choice(SWITCHES)}", chance.random() < 0.5),
        lambda: user.key(chance.choice(SHORTCUTS), CONTROL),
        lambda: user.key(chance.choice(TABS), CONTROL),
        lambda: user.key(chance.choice([Key.Key_Escape, Key.Key_Delete])),
        drag_on_a_tile,
        click_a_tool,
        step_a_list,
        step_a_list,
        type_a_number,
    )
    while_busy = 0
    for _ in range(400):
        while_busy += user.live.is_busy
        chance.choice(actions)()
        QApplication.processEvents()
    user.key(Key.Key_1, CONTROL)
    user.set("setup.noise.seed", 77)
    window.study.jobs.cancel()

    fresh = pictures_of(Pipeline().run(user.settings))
    assert while_busy > 40
    assert not user.document.is_dragging
    for index, (shown, expected) in enumerate(zip(user.pictures, fresh, strict=True)):
        assert (shown.label, shown.verdict, shown.scale) == (expected.label, expected.verdict, expected.scale)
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
