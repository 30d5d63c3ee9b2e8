"""Measures the real window in a process of its own, and prints the figures as JSON.

Usage: python -m benchmarks.window launch | live | fit | medium | size N | drag MINUTES | stack FILE | slides
"""

from __future__ import annotations

import json
import math
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from neumann_gui.experiment.settings import Change, PhantomSource, Setting, Tile, paths, with_fields
from neumann_gui.gui import open_window, start_application

if TYPE_CHECKING:
    from neumann_gui.gui.window import MainWindow


def wait_until(condition: Callable[[], object]) -> float:
    """Run the event loop until then, and return its longest stall in seconds."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer = QEventLoop(), QTimer(interval=4, timerType=Qt.TimerType.PreciseTimer)
    last, longest = time.perf_counter(), 0.0

    def tick() -> None:
        nonlocal last, longest
        now = time.perf_counter()
        last, longest = now, max(longest, now - last)
        if condition():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return longest


def pause(seconds: float) -> None:
    end = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() > end)


def until_drawn(window: MainWindow, act: Callable[[], object]) -> tuple[float, float]:
    """Seconds from the act until its pictures are painted, and the longest stall on the way."""
    from PySide6.QtWidgets import QApplication

    start, before = time.perf_counter(), window.live.snapshot
    act()
    acting = time.perf_counter() - start
    stall = wait_until(lambda: window.live.snapshot is not before and not window.live.is_computing)
    finishing = time.perf_counter()
    QApplication.processEvents()
    end = time.perf_counter()
    return end - start, max(acting, stall, end - finishing)


def cancel(window: MainWindow) -> float:
    """Seconds from a click on Cancel until all work has stopped."""
    start = time.perf_counter()
    window.activity.cancel.click()
    wait_until(lambda: not window.live.is_busy)
    return time.perf_counter() - start


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return float(psutil.Process().memory_info().peak_wset / 1e6)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 976.6)


def live(window: MainWindow) -> dict[str, float]:
    from PySide6.QtWidgets import QWidget

    from neumann_gui.gui.widgets import Slider

    def drag(setting: Setting[Any], positions: range) -> list[tuple[float, float]]:
        control = window.findChild(QWidget, setting.path)
        slider = control.findChild(Slider) if control else None
        assert slider is not None
        slider.grabbed.emit()
        steps = [until_drawn(window, partial(slider.setValue, position)) for position in positions]
        slider.dropped.emit()
        wait_until(lambda: not window.live.is_busy)
        return steps

    noise = drag(paths.NOISE_LEVEL, range(10, 310, 10))
    detectors = drag(paths.DETECTOR_COUNT, range(390, 290, -10))
    edits = [
        paths.DETECTOR_COUNT.to(943),
        paths.BOUNDARY_SHAPE.to("ellipse"),
        paths.PHANTOM_SOURCE.to("vessels"),
    ]
    stalls = [until_drawn(window, partial(window.document.edit, edit))[1] for edit in edits]
    cancels = []
    for attempt in range(1, 9):
        window.document.edit(paths.BOUNDARY_ANGLE.to(0.1 * attempt))
        pause(0.03 * attempt)
        cancels.append(cancel(window))
    return {
        "noise": statistics.median(seconds for seconds, _ in noise),
        "preview": statistics.median(seconds for seconds, _ in detectors),
        "stall": max(*stalls, *(stall for _, stall in noise + detectors)),
        "cancel": max(cancels),
    }


def in_medium(window: MainWindow) -> dict[str, float]:
    """The paper's experiment in tissue with fat, and with a further tile of time reversal."""
    from PySide6.QtWidgets import QApplication

    document = window.document
    editor = window.comparison.regions

    def is_previewed() -> bool:
        snapshot = window.live.snapshot
        return snapshot is not None and snapshot.results.settings.setup.medium == document.settings.setup.medium

    def drag(steps: list[Callable[[], object]]) -> float:
        document.begin_drag()
        seconds = []
        for step in steps:
            start = time.perf_counter()
            step()
            wait_until(is_previewed)
            QApplication.processEvents()
            seconds.append(time.perf_counter() - start)
        document.end_drag()
        wait_until(lambda: not window.live.is_busy)
        return statistics.median(seconds)

    def move_lens(x: float) -> None:
        editor.reshape(lambda: with_fields(editor.regions[1].outline, x=x))

    document.edit(paths.MEDIUM_SOURCE.to("fat"))
    wait_until(lambda: not window.live.is_busy)
    editor.select(1)
    region = drag([partial(move_lens, 2e-4 * step) for step in range(12)])
    loss = drag([partial(document.edit, paths.ATTENUATION.to(10.0 * step)) for step in range(1, 13)])
    document.undo()
    document.add_tile(Tile(formula="time-reversal"))
    beside_reversal = drag([partial(move_lens, 1e-4 + 2e-4 * step) for step in range(12)])
    cancels = []
    for attempt in range(1, 9):  # The pauses end in the simulation, in the formulas and in time reversal.
        move_lens(-2e-4 * attempt)
        pause(0.04 * attempt**2)
        cancels.append(cancel(window))
    return {"region": region, "beside_reversal": beside_reversal, "loss": loss, "cancel": max(cancels)}


def at_size(window: MainWindow, size: int) -> dict[str, float]:
    def redraw(*changes: Change) -> float:
        return until_drawn(window, partial(window.document.edit, *changes))[0]

    count = math.ceil(math.pi * (size - 1))
    redraw(paths.GRID_SIZE.to(size), paths.DETECTOR_COUNT.to(count), paths.NOISE_LEVEL.to(0.1))
    sources: tuple[PhantomSource, ...] = ("vessels", "shepp-logan", "resolution")
    return {
        "everything": statistics.median(redraw(paths.PHANTOM_SOURCE.to(source)) for source in sources),
        "noise": statistics.median(redraw(paths.NOISE_LEVEL.to(level)) for level in (0.11, 0.12, 0.13)),
    }


def endless_drag(window: MainWindow, minutes: float) -> dict[str, float]:
    """Megabytes in use in the second quarter of the time, when the caches are full, and in the last."""
    import random

    import psutil

    chance, start = random.Random(0), time.perf_counter()
    moves: dict[Setting[Any], Callable[[], float]] = {
        paths.NOISE_LEVEL: lambda: chance.uniform(0, 0.4),
        paths.WEIGHT_B: lambda: chance.uniform(0.5, 20),
        paths.DETECTOR_COUNT: lambda: chance.randint(600, 1200),
        paths.DURATION: lambda: chance.uniform(1.5, 16),
    }
    quarters: list[list[float]] = [[], [], [], []]
    while (share := (time.perf_counter() - start) / (60 * minutes)) < 1:
        path = chance.choice(list(moves))
        window.document.begin_drag()
        for _ in range(20):
            window.document.edit(path.to(moves[path]()))
            pause(0.02)
        window.document.end_drag()
        wait_until(lambda: not window.live.is_busy)
        quarters[int(4 * share)].append(psutil.Process().memory_info().rss / 1e6)
    return {"early": statistics.median(quarters[1]), "late": statistics.median(quarters[3])}


def browse(window: MainWindow, path: Path) -> dict[str, float]:
    """Seconds until the import shows its first image, and for each step through the frames."""
    start = time.perf_counter()
    window.project.open_recording(path)
    wait_until(lambda: window.project.import_dialog and window.project.import_dialog.live.snapshot)
    opening, dialog = time.perf_counter() - start, window.project.import_dialog
    assert dialog is not None
    until_drawn(window, dialog.accept)
    steps = [until_drawn(window, partial(window.frames.step_frame, 7))[0] for _ in range(140)]

    def is_mean() -> bool:
        origin = paths.ORIGIN.get(window.document.settings)
        return origin is not None and origin.is_mean

    window.frames.mean.click()
    wait_until(lambda: is_mean() and not window.live.is_busy)
    return {"opening": opening, "frame": statistics.median(steps)}


def talk(window: MainWindow) -> dict[str, float]:
    """Seconds to make six slides ready, and from an arrow key until the next slide is painted."""
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from neumann_gui.experiment.projects import preset
    from neumann_gui.experiment.settings import Tile
    from neumann_gui.experiment.slides import Slide, StudyPlan, Viewpoint

    plain = preset("experiment")
    noisy = plain.changed(paths.NOISE_LEVEL.to(0.1))
    study = StudyPlan(path=paths.NOISE_LEVEL.path, values=(0.0, 0.1, 0.2), seeds=2)
    slides = [
        Slide(settings=plain, sliders=(paths.NOISE_LEVEL.path,)),
        Slide(settings=preset("limited-arc")),
        Slide(settings=plain.changed(paths.TILES.to((Tile(data="dirichlet", formula="time-reversal"),)))),
        Slide(settings=noisy, view=Viewpoint(tab="wave", moment=0.3)),
        Slide(settings=noisy, view=Viewpoint(tab="data")),
        Slide(settings=plain, view=Viewpoint(tab="study", study=study)),
    ]
    start = time.perf_counter()
    window.slides.append(slides)
    wait_until(lambda: not window.preparer.is_working)
    preparing = time.perf_counter() - start
    window.presentation.toggle()
    window.activateWindow()
    pause(0.5)
    steps = []
    there_and_back = [Qt.Key.Key_Right] * (len(slides) - 1) + [Qt.Key.Key_Left] * (len(slides) - 1)
    for key in there_and_back * 2:
        before = window.document.deck.current
        start = time.perf_counter()
        QTest.keyClick(window, key)
        assert window.document.deck.current != before
        if window.live.is_busy:
            wait_until(lambda: not window.live.is_busy)
        for _ in range(2):  # The first lays out, and the second paints.
            QApplication.processEvents()
        steps.append(time.perf_counter() - start)
        pause(0.1)
    return {"preparing": preparing, "step": statistics.median(steps), "slowest step": max(steps)}


def main(task: str, amount: str = "0") -> None:
    application = start_application()
    window = open_window(None)
    application.processEvents()
    figures = {"shown": time.time()}
    wait_until(lambda: window.live.snapshot)
    application.processEvents()
    figures["pictures"] = time.time()
    if task != "launch":
        wait_until(lambda: not window.formulas.equation.image.isNull())
    if task == "live":
        figures |= live(window)
    elif task == "fit":
        window.project.load_preset("limited-arc")
        wait_until(lambda: not window.live.is_busy)
    elif task == "medium":
        figures |= in_medium(window)
    elif task == "size":
        figures |= at_size(window, int(amount))
    elif task == "stack":
        figures |= browse(window, Path(amount))
    elif task == "slides":
        figures |= talk(window)
    elif task == "drag":
        figures |= endless_drag(window, float(amount))
    window.shut_down()
    print(json.dumps(figures | {"megabytes": peak_megabytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
