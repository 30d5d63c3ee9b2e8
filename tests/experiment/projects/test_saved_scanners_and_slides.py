"""What else releases have saved beside a project's settings."""

from pathlib import Path

import numpy as np
from closed_form import error
from small import PIPELINE, RECORDED, RECORDED_TRUTH

from neumann_gui.experiment.projects import load_with_slides
from neumann_gui.experiment.recordings import Scanners, read_like

SAVED = Path(__file__).parent / "saved"


def test_scanner_of_format_2_reads_a_new_file(tmp_path):
    scanners = Scanners(SAVED / "scanners-2")
    assert scanners.names() == ["Ring"]
    np.save(tmp_path / "scan.npy", RECORDED)
    _, settings = read_like(tmp_path / "scan.npy", scanners.load("Ring"))
    # The scanner was kept with a file that stated 1490 m/s in place of its own speed.
    assert settings.setup.sound_speed == 1480
    assert error(PIPELINE.run(settings, checks=False).tiles[0].image, RECORDED_TRUTH) < 1e-3


def test_slides_of_format_3_open():
    with_slider, with_wipe = load_with_slides(SAVED / "version-3.neumann").slides
    assert (with_slider.settings.title, with_slider.sliders) == ("Noise", ("setup.noise.level",))
    assert with_wipe.view.wipe.right == 1
    # The closed form is computed afresh, and its last bit varies with the build of NumPy.
    assert error(with_wipe.settings.setup.recording.values.values, RECORDED) < 1e-12
