"""Settings small enough for quick tests, and a recording made from the closed form."""

import numpy as np
from closed_form import Gaussian, image_of, traces_of

from neumann_gui import core
from neumann_gui.experiment.settings import Recording, Settings, Stored, Tile

SMALLER = {"setup.view.size": 65, "setup.detectors.count": 200}
SMALL = Settings().changed({**SMALLER, "setup.detectors.duration": 2.4})

SOURCES = [Gaussian(0.003, 0.001, 5e-4), Gaussian(-0.002, -0.004, 7e-4, 0.5)]
RING = core.Acquisition(core.Circle(0.012).detectors(128), 1 / 10e6, 180, 1480.0)
RECORDED = traces_of(SOURCES, RING).dirichlet
FIELD = core.Grid(65, 0.012)
RECORDED_TRUTH = image_of(SOURCES, FIELD)


def with_recording(**fields):
    recording = Recording(values=Stored(RECORDED), name="scan.npy", sampling_rate=10e6, radius=0.012, **fields)
    return SMALL.changed({"setup.recording": recording, "setup.sound_speed": 1480, "tiles": (Tile(formula="ubp"),)})


def letter_f(height=88, width=60):
    """As a viewer shows it, with row 0 on top."""
    picture = np.zeros((height, width), np.uint8)
    rows, columns = np.ogrid[0 : 1 : height * 1j, 0 : 1 : width * 1j]
    picture[(columns < 0.3) | (rows < 0.2) | ((abs(rows - 0.5) < 0.08) & (columns < 0.7))] = 255
    return picture


def is_upright_f(top_first):
    """Of the corners of the bright shape's box, only the lower right is dark; the longer arm is on top."""
    bright = top_first > (top_first.max() + np.median(top_first)) / 2
    rows, columns = (np.flatnonzero(bright.sum(axis) > 0.1 * bright.sum(axis).max()) for axis in (1, 0))
    box = bright[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    at = [
        box[int(y * len(box)), int(x * box.shape[1])] for y, x in ((0.1, 0.15), (0.1, 0.85), (0.9, 0.15), (0.9, 0.85))
    ]
    return at == [True, True, True, False]
