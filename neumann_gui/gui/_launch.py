"""Starting the window, or saying why it cannot start."""

from __future__ import annotations

import gc
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from . import _diagnosis

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from neumann_gui.gui.window import MainWindow

# The GUI thread waits this long for the GIL at each of its many calls into Python.
_GIL_SWITCH_SECONDS = 0.0005


def launch(file: Path | None) -> int:
    """Run the window until it closes, and return the exit status."""
    if _diagnosis.lacks_display():
        print(f"neumann-gui: {_diagnosis.no_display_advice()}", file=sys.stderr)
        return 1
    try:
        application = start_application()
    except ImportError as error:
        print(f"neumann-gui: {_diagnosis.failure_advice(str(error))}", file=sys.stderr)
        return 1
    window = open_window(file)
    sys.excepthook = window.report_crash
    # Unsaved work stays in the recovery file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = application.exec()
    window.shut_down()
    return status


def start_application() -> QApplication:
    """Create the Qt application. If Qt aborts, say why and end the process."""
    # Collecting is left to the GUI thread, by a timer: in a worker it would destroy widgets there.
    gc.disable()
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    messages: list[str] = []

    def explain_abort(kind: QtMsgType, _: object, message: str) -> None:
        messages.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print(f"neumann-gui: {_diagnosis.failure_advice(messages[0].strip())}", file=sys.stderr, flush=True)
            os._exit(1)

    qInstallMessageHandler(explain_abort)
    application = QApplication(["neumann-gui"])
    qInstallMessageHandler(None)
    application.setApplicationName("neumann-gui")
    application.setOrganizationName("neumann-gui")
    sys.setswitchinterval(_GIL_SWITCH_SECONDS)
    return application


def open_window(file: Path | None) -> MainWindow:
    from neumann_gui.gui.state import Preferences
    from neumann_gui.gui.window import Collector, MainWindow

    window = MainWindow(Preferences())
    Collector(window)
    window.show()
    window.start(file)
    return window
