import pytest
from programs import RING, assert_peak, data_of, masked, save_workspace
from scans import start_import


@pytest.mark.usefixtures("no_starting_points", "no_checks")
def test_the_order_of_k_waves_sensors_is_chosen_in_the_dialog(user, tmp_path):
    dialog = start_import(user, save_workspace(tmp_path / "k.mat", **masked(RING, "C")))
    control = dialog.control("setup.recording.sensor_order")
    assert control.label.text() == "Sensor order (guess)"
    dialog.set("setup.recording.sensor_order", "k-wave-python 0.6")
    dialog.settle()
    assert control.label.text() == "Sensor order"
    dialog.press("Import")
    assert_peak(data_of(user.settings))
