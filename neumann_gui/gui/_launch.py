"""Starting the window, or saying why it cannot start."""

from __future__ import annotations

import gc
import logging
import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from . import _diagnosis

if TYPE_CHECKING:
    from neumann_gui.gui.window import Application, MainWindow

# The GUI thread waits this long for the GIL at each of its many calls into Python.
_GIL_SWITCH_SECONDS = 0.0005


class _LogFile(logging.Handler):
    """Takes the place of a missing stderr. The file is not made until there is a failure to record."""

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError, RuntimeError), (Path.home() / "neumann-gui.log").open("a", encoding="utf-8") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), self.format(record), file=file)


def _report_failure(advice: str) -> None:
    if sys.stderr is None:
        logging.getLogger("neumann_gui").error(advice)
    else:
        print(f"neumann-gui: {advice}", file=sys.stderr, flush=True)


def launch(file: Path | None) -> int:
    """Run the window until it closes, and return the exit status."""
    if sys.stderr is None:  # As under pythonw.
        logging.getLogger("neumann_gui").addHandler(_LogFile())
    if _diagnosis.lacks_display():
        _report_failure(_diagnosis.no_display_advice())
        return 1
    try:
        application = start_application()
    except ImportError as error:
        _report_failure(_diagnosis.failure_advice(str(error)))
        return 1
    window = open_window(file)
    sys.excepthook = window.report_crash
    application.open_files_with(window.open_file)
    # Unsaved work stays in the recovery file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = application.exec()
    window.shut_down()
    return status


def start_application() -> Application:
    """Create the Qt application. If Qt aborts, say why and end the process."""
    # Collecting is left to the GUI thread, by a timer: in a worker it would destroy widgets there.
    gc.disable()
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    from neumann_gui.gui.window import Application

    messages: list[str] = []

    def explain_abort(kind: QtMsgType, _: object, message: str) -> None:
        messages.append(message)
        if kind == QtMsgType.QtFatalMsg:
            _report_failure(_diagnosis.failure_advice(messages[0].strip()))
            os._exit(1)

    qInstallMessageHandler(explain_abort)
    # macOS sends the command line's words as files to open, and Qt drops those that it finds among its arguments.
    words = [word for word in sys.orig_argv[1:] if not word.startswith("-")]
    application = Application(["neumann-gui", *words])
    qInstallMessageHandler(None)
    application.setApplicationName("neumann-gui")
    application.setOrganizationName("neumann-gui")
    sys.setswitchinterval(_GIL_SWITCH_SECONDS)
    return application


def open_window(file: Path | None) -> MainWindow:
    from neumann_gui.gui.state import Preferences
    from neumann_gui.gui.window import Collector, HeapTrimmer, MainWindow

    window = MainWindow(Preferences())
    Collector(window)
    HeapTrimmer(window.live)
    window.show()
    window.start(file)
    return window
