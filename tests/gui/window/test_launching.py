"""Starting from the desktop: a double-clicked file, and no terminal to write to."""

import logging
import signal
import sys
from pathlib import Path

import pytest
from driver import CONTROL, Driver, Key, wait_until
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox
from small import SMALL

from neumann_gui.experiment.projects import save_project
from neumann_gui.gui import _launch

PROJECT = SMALL.changed_by_name({"setup.noise.seed": 42})


def double_click(path):
    QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(str(path)))


@pytest.fixture
def project(tmp_path):
    save_project(tmp_path / "a.neumann", PROJECT)
    return tmp_path / "a.neumann"


@pytest.fixture
def run_app(launch, qapp, monkeypatch, tmp_path):
    """Runs `gui.launch` without a terminal, on the tests' application. `act` takes the place of the event loop."""
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(logging.getLogger("neumann_gui"), "handlers", [])
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(_launch, "start_application", lambda: qapp)

    def run(act):
        windows = []

        def open_window(file):
            windows.append(launch(file=file).top)
            return windows[0]

        with monkeypatch.context() as patch:
            patch.setattr(_launch, "open_window", open_window)
            patch.setattr(qapp, "exec", lambda: act(Driver(windows[0])))
            patch.setattr(sys, "excepthook", sys.excepthook)
            patch.setattr(sys, "stdout", None)
            patch.setattr(sys, "stderr", None)
            return _launch.launch(None)

    yield run
    qapp.open_files_with(None)


def test_file_that_is_double_clicked_before_the_window_is_up_opens(run_app, project, tmp_path):
    def act(user):
        user.settle()
        assert (user.settings, user.document.path) == (PROJECT, project)

    double_click(project)
    run_app(act)
    assert not (tmp_path / "neumann-gui.log").exists()


def test_double_clicked_file_asks_about_unsaved_work_and_waits_for_an_open_question(run_app, project):
    def act(user):
        user.set("setup.noise.level", 7)
        user.will_answer("Cancel")
        double_click(project)
        user.settle()
        assert user.settings.setup.noise.level == 0.07

        def double_click_and_cancel(question):
            double_click(project)
            assert not user.live.is_busy
            question.reject()
            user.will_answer("Discard")

        user.will_see(QMessageBox, double_click_and_cancel)
        user.key(Key.Key_N, CONTROL)
        wait_until(lambda: user.settings == PROJECT)

    run_app(act)


def test_crash_without_a_terminal_is_shown_and_logged(run_app, tmp_path):
    def act(user):
        sys.excepthook(KeyError, KeyError("lost"), None)
        assert "KeyError" in user.top.messages.texts()["crash"]
        user.press("✕")

    run_app(act)
    assert "KeyError: 'lost'" in (tmp_path / "neumann-gui.log").read_text("utf-8")


def test_failure_to_start_without_a_terminal_is_logged(run_app, tmp_path, monkeypatch):
    monkeypatch.setattr(_launch._diagnosis, "lacks_display", lambda: True)
    assert run_app(act=None) == 1
    assert "There is no display" in (tmp_path / "neumann-gui.log").read_text("utf-8")
