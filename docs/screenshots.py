"""Makes the pictures of the README and the guide again, from the real window: `python docs/screenshots.py`."""

import os
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE.parent), str(HERE.parent / "tests")]


def main(scratch: Path) -> None:
    import numpy as np
    from driver import Driver, wait_until
    from PySide6.QtGui import QImage
    from PySide6.QtWidgets import QWidget

    from neumann_gui import core
    from neumann_gui.experiment.projects import preset
    from neumann_gui.experiment.settings import paths
    from neumann_gui.gui import start_application
    from neumann_gui.gui.state import Preferences
    from neumann_gui.gui.window import MainWindow

    application = start_application()
    window = MainWindow(Preferences(scratch))
    window.set_theme("light")
    window.resize(1366, 768)
    window.show()
    window.start()
    user = Driver(window)

    def shoot(name: str, widget: QWidget = window) -> None:
        user.checked()
        wait_until(lambda: not window.formulas.equation.is_typesetting)
        if widget is window and (focused := application.focusWidget()):
            focused.clearFocus()
        for _ in range(3):
            application.processEvents()
        image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        image.save(str(HERE / "images" / f"{name}.png"), quality=0)

    user.set("setup.noise.level", 3)
    shoot("window")
    user.menu("File", "Export", "Print")
    user.choose(window.exports.figure_dialog.widths, "Two columns")
    user.set("page.letters", True)
    user.set("page.verdicts", False)
    shoot("figure", window.exports.figure_dialog)
    user.press("Close", window.exports.figure_dialog)
    user.tab("Wave")
    shoot("wave")
    user.tab("Study")
    shoot("study")
    user.menu("Presets", "Reconstructions with 10%")
    shoot("paper")
    window.set_theme("dark")
    user.menu("Presets", "A limited arc")
    shoot("arc")
    window.set_theme("light")

    user.menu("Presets", "The paper's experiment")
    user.choose(window.medium.source, "Tissue with fat")
    for _ in range(2):
        user.tile_menu(1, "Remove")
    user.tool_menu(window.comparison.add, "The same data with", "Water alone")
    user.tool_menu(window.comparison.add, "Speed map")
    shoot("tissue")
    user.press("Medium")

    user.menu("Presets", "A ringing detector")
    user.set("setup.elements.width", 1.5)
    shoot("detector", window.elements)
    user.press("Each detector")

    # A made-up scan: vessels inside a three-quarter ring, with an offset and noise.
    grid = core.Grid(301, 0.012)
    detectors = core.Circle(0.025).detectors(384, -np.pi / 4, 1.5 * np.pi)
    traces = core.simulate(core.phantom("vessels", grid), grid, core.Acquisition(detectors, 1 / 40e6, 1300, 1485.0))
    frames = [2000 + 900 * core.add_noise(traces.measure(), 0.02, seed).values for seed in range(12)]
    np.save(scratch / "scan.npy", frames)
    window.project.open_recording(scratch / "scan.npy")
    wait_until(lambda: window.project.import_dialog)
    dialog = Driver(window.project.import_dialog)
    dialog.top.resize(window.size())
    ring = {"radius": 25, "full_ring": False, "first_angle": -45, "last_angle": 225, "sampling_rate": 40}
    for name, value in ring.items():
        dialog.set(f"setup.recording.{name}", value)
    starting_points = dialog.top.starting_points.chooser
    wait_until(lambda: starting_points.is_fresh)
    dialog.press("2D model")
    dialog.set("setup.view.automatic", False)
    dialog.set("setup.view.width", 24)
    dialog.press("Autofocus")
    dialog.settle()
    wait_until(lambda: starting_points.is_fresh)
    dialog.checked()
    shoot("import", dialog.top)
    dialog.press("These are right")
    dialog.press("Import")
    user.settle()
    user.menu("Tools", "Add tile", "Model-based")
    user.menu("Tools", "Region")
    window.document.edit(paths.SHOW_PROFILE.to(True))
    user.slide(window.frames.sliders[0], 0, 0.4)
    shoot("stack")

    # A talk of this recording and two presets.
    window.document.edit(paths.TITLE.to("A scan of vessels"))
    user.menu("Slides", "Add this view")
    for name in ("attenuation", "fat-lens"):
        window.document.start_from(preset(name), is_saved=False)
        user.settle()
        user.menu("Slides", "Add this view")
    thumbnails_drawn = time.monotonic() + 8
    wait_until(lambda: time.monotonic() > thumbnails_drawn)
    shoot("slides")
    window.shut_down()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    (HERE / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
