"""Messages cover no control, and move no picture."""

from itertools import combinations

import pytest
from driver import wait_until
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QTabBar, QWidget
from scans import import_scan, save_scan, stack_of

from neumann_gui.gui.prompts._placement import lowest_room

CONTROLS = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QTabBar)


def area_of(widget):
    return QRect(widget.mapToGlobal(QPoint()), widget.size())


def shown_messages(user):
    return [message for message in user.top.messages._messages.values() if message.isVisible()]


def covered_controls(user):
    covered = []
    for widget in user.top.findChildren(QWidget):
        if isinstance(widget, CONTROLS) and widget.isVisible() and widget.parent() not in shown_messages(user):
            covered += [widget for message in shown_messages(user) if area_of(message).intersects(area_of(widget))]
    return covered


def test_two_messages_leave_every_control_free_and_the_pictures_in_place(user, tmp_path):
    import_scan(user, save_scan(tmp_path / "a.npz", stack_of(1, 2, 3)))
    picture_area = area_of(user.tile(0).canvas)
    user.set("setup.view.size", 9999)
    user.drop(tmp_path / "gone.png")
    assert area_of(user.tile(0).canvas) == picture_area
    assert len(shown_messages(user)) == 2
    assert covered_controls(user) == []

    for size in ((1366, 768), (960, 540)):
        user.top.resize(*size)
        for title in ("Data", "Wave", "Study", "Reconstructions"):
            user.tab(title)
            wait_until(lambda: not covered_controls(user), seconds=5)
            messages = shown_messages(user)
            assert len(messages) >= 2
            assert all(message.height() >= message.heightForWidth(message.width()) for message in messages)
            assert not any(area_of(one).intersects(area_of(other)) for one, other in combinations(messages, 2))


@pytest.mark.parametrize(
    ("height", "top", "granted"),
    [(20, 128, 20), (50, 47, 50), (70, 108, 70), (500, 102, 76)],
    ids=["above a message", "above a control", "over a message", "cut off"],
)
def test_message_takes_the_lowest_room_that_the_controls_leave(height, top, granted):
    controls = [QRect(0, 180, 50, 20), QRect(0, 0, 50, 40), QRect(60, 99, 9, 1), QRect(200, 0, 50, 200)]
    room = lowest_room(QRect(0, 0, 100, 200), height, controls, messages=[QRect(0, 150, 100, 28)])
    assert (room.top(), room.height()) == (top, granted)
