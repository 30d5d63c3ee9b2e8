"""Works the window as a user does, through mouse and key events."""

import time
import warnings
from unittest import mock

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QFileDialog,
    QMessageBox,
    QScrollArea,
    QWidget,
)

from neumann_gui.gui.panels import Fold, Section

LEFT = Qt.MouseButton.LeftButton
NONE = Qt.MouseButton.NoButton
PLAIN = Qt.KeyboardModifier.NoModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
Key = Qt.Key


def wait_until(condition, seconds=90):
    """Sleeps between looks, since Qt's own waiting keeps the GIL from the workers."""
    deadline = time.monotonic() + seconds
    QApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
        QApplication.processEvents()


def pixels(widget):
    """Brightness as drawn on the screen, with row 0 on top."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    return np.array(image.constBits()).reshape(image.height(), -1)[:, : image.width()].astype(float)


class Driver:
    """A user of `top`, which is the main window or the import dialog."""

    def __init__(self, top):
        self.top = top
        self.document = top.document
        self.live = top.live

    @property
    def settings(self):
        return self.document.settings

    @property
    def pictures(self):
        return self.settle().pictures

    def settle(self):
        """Wait until all work is done, and return the snapshot that is shown."""
        wait_until(lambda: not self.live.is_busy)
        return self.live.snapshot

    def checked(self):
        """Wait until the captions have what the data say too, and return the pictures."""
        wait_until(lambda: not self.live.is_busy and not self.live.is_checking)
        return self.pictures

    def reveal(self, widget):
        """Unfold and scroll until the widget is in sight."""
        for fold in self.top.findChildren(Fold):
            if not fold.is_open and fold.body.isAncestorOf(widget):
                self.click(fold)
        for area in self.top.findChildren(QScrollArea):
            if area.isAncestorOf(widget):
                area.ensureWidgetVisible(widget)
        assert widget.isVisible()
        if widget.size().isEmpty():  # It has just appeared, and a user would wait until it is laid out.
            wait_until(lambda: not widget.size().isEmpty())

    def click(self, widget):
        self.reveal(widget)
        place = QPoint(8, widget.height() // 2) if isinstance(widget, QCheckBox) else widget.rect().center()
        QTest.mouseClick(widget, LEFT, PLAIN, place)

    def press(self, text, within=None):
        """Click the visible button with this text."""
        buttons = (within or self.top).findChildren(QAbstractButton)
        self.click(next(button for button in buttons if button.text().strip() == text and button.isVisible()))

    def control(self, path):
        """The control of a setting. Hidden sections are passed over, since the sound speed has a control in two."""
        hidden_sections = [section for section in self.top.findChildren(Section) if section.isHidden()]
        for control in self.top.findChildren(QWidget, path):
            if not any(section.isAncestorOf(control) for section in hidden_sections):
                return control
        raise LookupError(f"No control is shown for {path}")

    def type_in(self, box, value):
        self.reveal(box)
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, str(value))
        QTest.keyClick(box, Key.Key_Return)
        box.clearFocus()

    def choose(self, box, text):
        self.reveal(box)
        index = next(index for index in range(box.count()) if box.itemText(index).startswith(text))
        QTest.mouseClick(box, LEFT)
        view = box.view()
        view.setCurrentIndex(view.model().index(index, 0))
        QTest.keyClick(view, Key.Key_Return)
        QApplication.processEvents()

    def set(self, path, value):
        """Type a number, pick a name, or tick a box."""
        box = self.control(path).box
        if isinstance(value, bool):
            if box.isChecked() != value:
                self.click(box)
        elif hasattr(box, "itemText"):
            self.choose(box, value)
        else:
            self.type_in(box, value)

    def activate(self):
        self.top.activateWindow()
        QApplication.processEvents()

    def key(self, key, modifiers=PLAIN):
        self.activate()
        QTest.keyClick(QApplication.focusWidget() or self.top, key, modifiers)

    def pick(self, menu, *texts):
        """Go through an open menu and its submenus."""
        action = next(
            action
            for action in menu.actions()
            if action.text().replace("&", "").startswith(texts[0]) and not action.isSeparator()
        )
        menu.setActiveAction(action)
        if len(texts) > 1:
            self.pick(QApplication.activePopupWidget(), *texts[1:])
        else:
            QTest.keyClick(menu, Key.Key_Return)
            QApplication.processEvents()

    def menu(self, title, *texts):
        bar = self.top.menuBar()
        action = next(action for action in bar.actions() if action.text().replace("&", "") == title)
        QTest.mouseClick(bar, LEFT, PLAIN, bar.actionGeometry(action).center())
        self.pick(QApplication.activePopupWidget(), *texts)

    def tool_menu(self, button, *texts):
        self.within_menu(button, lambda menu: self.pick(menu, *texts))

    def within_menu(self, button, act):
        """In some versions of Qt, a tool button's menu runs an event loop of its own."""
        timer = self.when(QApplication.activePopupWidget, act)
        self.click(button)
        wait_until(lambda: not timer.isActive())

    def tile_menu(self, index, *texts):
        self.click(self.tile(index).menu_button)
        self.pick(QApplication.activePopupWidget(), *texts)

    def tab(self, title):
        bar = self.top.tabs.tabBar()
        titles = [bar.tabText(index) for index in range(bar.count())]
        index = titles.index(title)
        QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(index).center())
        self.settle()

    def tile(self, index):
        self.settle()
        return self.top.comparison.grid.tiles[index]

    def move(self, widget, point, buttons=NONE):
        point = QPointF(point)
        QApplication.sendEvent(
            widget, QMouseEvent(QMouseEvent.Type.MouseMove, point, widget.mapToGlobal(point), NONE, buttons, PLAIN)
        )

    def drag(self, widget, start, end, *, steps=4, release=True):
        QTest.mousePress(widget, LEFT, PLAIN, start)
        for step in range(1, steps + 1):
            self.move(widget, start + (end - start) * (step / steps), LEFT)
            QApplication.processEvents()
        if release:
            QTest.mouseRelease(widget, LEFT, PLAIN, end)

    def slide(self, slider, start, end, **options):
        """Drag a slider between two shares of its length."""
        self.reveal(slider)
        places = (QPoint(round(8 + share * (slider.width() - 16)), slider.height() // 2) for share in (start, end))
        self.drag(slider, *places, **options)

    def on(self, canvas, millimetres):
        """The position on a canvas of a point of the field."""
        return canvas.to_screen((millimetres[0] / 1e3, millimetres[1] / 1e3)).toPoint()

    def drag_on(self, canvas, start, end, **options):
        self.drag(canvas.viewport(), self.on(canvas, start), self.on(canvas, end), **options)

    def click_plot(self, plot, x, y):
        plot.grab()
        QTest.mouseClick(plot.viewport(), LEFT, PLAIN, plot.box.mapViewToScene(QPointF(x, y)).toPoint())

    def scroll(self, canvas, notches):
        point = QPointF(canvas.rect().center())
        event = QWheelEvent(
            point,
            canvas.mapToGlobal(point),
            QPoint(),
            QPoint(0, 120 * notches),
            NONE,
            PLAIN,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(canvas.viewport(), event)

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        for kind, place in ((QDragEnterEvent, QPoint(600, 300)), (QDropEvent, QPointF(600, 300))):
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Older Qt has only this form.
                event = kind(place, Qt.DropAction.CopyAction, data, LEFT, PLAIN)
            QApplication.sendEvent(self.top, event)

    def when(self, find, act):
        """Act on a dialog or menu once it is there, since opening one does not return until it closes."""
        timer = QTimer(self.top, interval=5)

        def look():
            if popup := find():
                timer.stop()
                try:
                    act(popup)
                except BaseException:
                    popup.close()
                    raise

        timer.timeout.connect(look)
        timer.start()
        return timer

    def will_see(self, kind, act):
        """Act on the next modal dialog of this class."""

        def find():
            dialog = QApplication.activeModalWidget()
            return dialog if isinstance(dialog, kind) else None

        self.when(find, act)

    def will_answer(self, text):
        def answer(box):
            next(button for button in box.buttons() if button.text().replace("&", "").startswith(text)).click()

        self.will_see(QMessageBox, answer)

    def will_choose_file(self, path):
        """Users get their system's dialog, which no test can click, so the next one is answered unseen."""

        def answer(dialog):
            stand_in.stop()
            dialog.selectFile(str(path))
            return QFileDialog.DialogCode.Accepted

        stand_in = mock.patch.object(QFileDialog, "exec", answer)
        stand_in.start()

    def card(self, index):
        """The middle of a slide's card in the strip."""
        cards = self.top.strip.cards
        cards.scrollToItem(cards.item(index))
        return cards.visualItemRect(cards.item(index)).center()

    def show_slide(self, index):
        self.activate()
        QTest.mouseClick(self.top.strip.cards.viewport(), LEFT, PLAIN, self.card(index))
        self.settle()
