"""Keys go where the user has turned to, and no number box is left blank."""

from driver import CONTROL, LEFT, Key, wait_until
from PySide6.QtTest import QTest

from neumann_gui.gui.panels import Fold


def type_noise(user, text):
    box = user.control("setup.noise.level").box
    user.click(box)
    box.selectAll()
    QTest.keyClicks(box, text)
    return box


def test_space_plays_the_wave_after_a_number_was_entered(user):
    box = type_noise(user, "5")
    user.key(Key.Key_Return)
    user.tab("Wave")
    assert not box.hasFocus()
    user.key(Key.Key_Space)
    play = user.top.wave.player.button
    assert (box.text(), play.text()) == ("5%", "Pause")

    type_noise(user, "6")
    user.key(Key.Key_Return)
    user.key(Key.Key_Space)
    assert (box.text(), play.text()) == ("6%", "Play")


def test_number_box_gives_up_the_keys_when_the_user_moves_on(user):
    ways_to_move_on = (
        lambda: user.press("Region"),
        lambda: QTest.mouseClick(user.top.comparison.profile, LEFT),
        lambda: user.tab("Reconstructions"),
        lambda: user.key(Key.Key_2, CONTROL),
    )
    for percent, move_on in enumerate(ways_to_move_on, 1):
        box = type_noise(user, str(percent))
        move_on()
        assert not box.hasFocus()
        assert user.settings.setup.noise.level == percent / 100


def test_emptied_number_box_gets_its_number_back(user):
    user.set("setup.noise.level", 5)
    for leave in (Key.Key_Return, Key.Key_Tab):
        box = type_noise(user, "")
        user.key(Key.Key_Delete)
        assert box.text() == "%"
        user.key(leave)
        assert (box.text(), user.settings.setup.noise.level) == ("5%", 0.05)


def test_f6_and_enter_reach_the_controls_and_bring_them_into_sight(user):
    window = user.top
    user.key(Key.Key_M, CONTROL)
    for fold in window.side.findChildren(Fold):
        fold.set_open(True)
    scroll_bar = window.side.verticalScrollBar()
    wait_until(scroll_bar.maximum)
    scroll_bar.setValue(scroll_bar.maximum())
    user.key(Key.Key_F6)
    heading = window.focusWidget()
    assert (heading.text(), heading.visibleRegion().isEmpty()) == ("Phantom", False)
    user.key(Key.Key_Return)
    assert not heading.is_open
    user.key(Key.Key_F6)
    assert window.strip.cards.hasFocus()
    user.key(Key.Key_F6)
    passed = []
    while not window.strip.cards.hasFocus() and len(passed) < 50:
        passed.append(window.focusWidget())
        user.key(Key.Key_Tab)
    assert all(tile.menu_button in passed for tile in window.comparison.grid.tiles)
