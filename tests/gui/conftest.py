import gc
import sys

import pytest
from driver import Driver
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QThread
from small import SMALL

from neumann_gui.gui._preferences import Preferences
from neumann_gui.gui._window import MainWindow


@pytest.fixture
def launch(qapp, qtbot, tmp_path):
    """Opens windows as the application does, and checks that each leaves no thread and no failure behind."""
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    gc.disable()
    windows = []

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
