"""Prints every speed and memory figure beside its target, as Markdown tables."""

import argparse
import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import neumann_gui
from neumann_gui.gui import lacks_display

from .incomplete import method_rows, simulation_rows
from .medium import medium_rows
from .numerics import Row
from .numerics import rows as numeric_rows
from .reversal import reversal_rows
from .rows import at_most, print_header, print_row

_SIZES = (151, 301, 501, 701, 1001)


def in_window(*arguments: object, first_launch: bool = False) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        environment = os.environ | {"XDG_DATA_HOME": scratch}
        if lacks_display():
            environment["QT_QPA_PLATFORM"] = "offscreen"
        if first_launch:
            environment["NUMBA_CACHE_DIR"] = scratch
        command = [sys.executable, "-m", "benchmarks.window", *map(str, arguments)]
        start = time.time()
        figures: dict[str, float] = json.loads(
            subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL)
        )
    return figures | {name: figures[name] - start for name in ("shown", "pictures")}


def window_rows() -> Iterator[Row]:
    compileall.compile_dir(Path(neumann_gui.__file__).parent, quiet=1)  # As installing does.
    first = in_window("launch", first_launch=True)
    live = in_window("live")
    launches = [in_window("launch") for _ in range(5)]
    yield at_most("Noise slider, until redrawn", 1e3 * live["noise"], 100, "ms")
    yield "Detector slider, until the preview is drawn", f"{1e3 * live['preview']:.0f} ms", "", None
    yield at_most("Longest stall of the event loop", 1e3 * live["stall"], 50, "ms")
    yield at_most("Cancel, until idle", 1e3 * live["cancel"], 200, "ms")
    talk = in_window("slides")
    yield at_most("A step to the next slide, until painted", 1e3 * talk["step"], 100, "ms")
    yield "The slowest such step", f"{1e3 * talk['slowest step']:.0f} ms", "", None
    yield at_most("Launch, until the window shows", statistics.median(each["shown"] for each in launches), 1.5, "s")
    yield at_most("Launch, until the first pictures", statistics.median(each["pictures"] for each in launches), 3, "s")
    yield at_most("Very first launch, until the first pictures", first["pictures"], 15, "s")
    yield at_most("Peak memory", live["megabytes"], 600, "MB")


def medium_window_rows() -> Iterator[Row]:
    figures = in_window("medium")
    yield at_most("Dragging a region, until the preview is drawn", 1e3 * figures["region"], 200, "ms")
    yield at_most("The same beside a time-reversal tile", 1e3 * figures["beside_reversal"], 200, "ms")
    yield "Attenuation slider in tissue, until the preview is drawn", f"{1e3 * figures['loss']:.0f} ms", "", None
    yield at_most("Cancel in tissue, until idle", 1e3 * figures["cancel"], 200, "ms")
    yield at_most("Peak memory in tissue with a time-reversal tile", figures["megabytes"], 900, "MB")


def stack_rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        path, shape = Path(scratch) / "stack.npy", (1000, 256, 2030)
        frame = np.random.default_rng(0).integers(2000, 2100, shape[1:], np.uint16)
        with path.open("wb") as stream:  # Frame by frame, or the child would inherit this peak of memory.
            np.lib.format.write_array_header_1_0(
                stream, {"descr": frame.dtype.str, "fortran_order": False, "shape": shape}
            )
            for number in range(shape[0]):
                stream.write((frame + number).tobytes())
        figures = in_window("stack", path)
    yield at_most("Opening 1000 frames of 256 × 2030", figures["opening"], 2, "s")
    yield "The next frame, until redrawn", f"{1e3 * figures['frame']:.0f} ms", "", None
    yield at_most("Peak memory, browsing and averaging them", figures["megabytes"], 1000, "MB")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--drag", type=float, default=1, metavar="MINUTES", help="how long to drag (default: 1)")
    arguments = parser.parse_args()
    print_header()
    # The window goes first: on Linux a child process starts out with its parent's peak memory.
    for row in (*window_rows(), *medium_window_rows(), *stack_rows()):
        print_row(row)
    sizes = {size: in_window("size", size) for size in _SIZES}
    print_row(at_most("Peak memory at N = 1001", sizes[1001]["megabytes"], 2000, "MB"))
    drag = in_window("drag", arguments.drag)
    growth = f"{drag['early']:.0f} MB early, {drag['late']:.0f} MB late"
    print_row(
        (f"Memory over {arguments.drag:g} min of dragging", growth, "no growth", drag["late"] <= 1.05 * drag["early"])
    )
    print_row(at_most("Peak memory with a model-based tile", in_window("fit")["megabytes"], 800, "MB"))
    print_row(("A new phantom, until redrawn", f"{1e3 * sizes[301]['everything']:.0f} ms", "", None))
    for row in (*numeric_rows(), *simulation_rows(), *method_rows(), *medium_rows(), *reversal_rows()):
        print_row(row)
    print("\n| N | New phantom | New noise level | Peak memory |\n|---|---|---|---|")
    for size, each in sizes.items():
        print(f"| {size} | {each['everything']:.2f} s | {1e3 * each['noise']:.0f} ms | {each['megabytes']:.0f} MB |")


if __name__ == "__main__":
    main()
