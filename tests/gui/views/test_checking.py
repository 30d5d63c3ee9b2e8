"""What a recording's own data say, in the window."""

import pytest
from driver import CONTROL, Key
from small import SMALL, with_recording


def test_out_of_focus_recording_offers_its_speed_and_the_plot_shows_the_gain(launch):
    user = launch(with_recording().changed_by_name({"setup.sound_speed": 1558}))
    assert user.checked()[0].headline == "Out of focus"
    offer = f"Use {user.pictures[0].better_speed:g} m/s"
    user.press("Pin")
    user.checked()
    user.press(offer)
    assert user.settings.setup.sound_speed == pytest.approx(1480, abs=5)
    sharp, pinned = user.checked()
    assert (sharp.headline[:9], pinned.headline) == ("Detail to", "Out of focus")
    assert "focus" not in user.top.messages.texts()

    user.press("Agreement")
    user.checked()
    sharp_curve, pinned_curve, chance = (curve.yData for curve in user.top.comparison.agreement.curves)
    assert sharp_curve.mean() > pinned_curve.mean() + 10
    assert sharp_curve.mean() > chance.mean()
    assert not user.top.comparison.profile.isVisible()

    for _ in range(2):
        user.key(Key.Key_Z, CONTROL)
    assert user.checked()[0].headline == "Out of focus"


def test_agreement_of_a_simulation_says_why_a_line_has_none(launch):
    user = launch(SMALL.changed_by_name({"setup.boundary.shape": "line"}))
    user.menu("Tools", "Agreement")
    user.checked()
    assert "no opposite views" in user.top.comparison.agreement.notice.text()
