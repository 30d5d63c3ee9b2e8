import gc
import sys
from functools import cache

import pytest
from driver import Driver
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QThread, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox
from small import SMALL

from neumann_gui.gui.panels import _equation
from neumann_gui.gui.state import Preferences
from neumann_gui.gui.window import Application, MainWindow


@pytest.fixture(scope="session")
def qapp_cls():
    return Application


@pytest.fixture(scope="session", autouse=True)
def typeset_each_equation_once():
    """Typesetting costs more than building a window, and nearly all windows show the same equation."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_equation, "render_equation", cache(_equation.render_equation))
        yield


def close_unanswered_questions():
    """A question that no test answers would wait for ever."""
    timer = QTimer(interval=10_000)
    last_dialog = None

    def look():
        nonlocal last_dialog
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox | QFileDialog | QInputDialog) and dialog is last_dialog:
            dialog.reject()
            raise AssertionError(f"Nothing answered {dialog.windowTitle()!r}")
        last_dialog = dialog

    timer.timeout.connect(look)
    timer.start()
    return timer


@pytest.fixture
def launch(qapp, qtbot, tmp_path):
    """Opens windows as the application does, and checks that each leaves no thread and no failure behind."""
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    gc.disable()
    windows = []
    watchdog = close_unanswered_questions()

    def open_window(settings=SMALL, file=None):
        window = MainWindow(Preferences(tmp_path / "home"), settings)
        windows.append(window)
        if not window.preferences.contains("layout/geometry"):
            window.resize(1366, 768)
        window.show()
        window.start(file)
        driver = Driver(window)
        driver.activate()
        driver.settle()
        return driver

    yield open_window
    watchdog.stop()
    for window in windows:
        window.shut_down()
        assert not any(thread.isRunning() for thread in window.findChildren(QThread))
        assert not any("Something went wrong" in text for text in window.messages.texts().values())
        window.hide()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # Qt objects must be collected in this thread, and later tests collect in any.
    gc.collect()
    gc.freeze()
    gc.enable()
    sys.setswitchinterval(interval)


@pytest.fixture
def user(launch):
    return launch()
