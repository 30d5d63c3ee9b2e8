"""Settings small enough for quick tests, a recording made from the closed form, and a pipeline to share."""

import numpy as np
from closed_form import Gaussian, image_of, traces_of

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import picture_phantom
from neumann_gui.experiment.settings import POLYGONS, SHAPES, Blob, Recording, Settings, Square, Stored, Stroke, Tile
from neumann_gui.report.pictures import pictures_of

SMALLER = {"setup.view.size": 65, "setup.detectors.count": 200}
SMALL = Settings().changed_by_name({**SMALLER, "setup.detectors.duration": 2.4})

SOURCES = [Gaussian(0.003, 0.001, 5e-4), Gaussian(-0.002, -0.004, 7e-4, 0.5)]
RING = core.Acquisition(core.Circle(0.012).detectors(128), 1 / 10e6, 180, 1480.0)
RECORDED = traces_of(SOURCES, RING).dirichlet
FIELD = core.Grid(65, 0.012)
RECORDED_TRUTH = image_of(SOURCES, FIELD)


def with_recording(**fields):
    recording = Recording(values=Stored(RECORDED), name="scan.npy", sampling_rate=10e6, radius=0.012, **fields)
    return SMALL.changed_by_name(
        {"setup.recording": recording, "setup.sound_speed": 1480, "tiles": (Tile(formula="ubp"),)}
    )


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


AWKWARD_NAME = "=1+1 $\\frac{ <b>x</b> '\"\nimport os.png"


MARKS = (
    Stroke(points=((-0.3, 0.1), (0.2, 0.3)), radius=0.05, value=2.0),
    Blob(kind="ellipse", center=(0.1, -0.3), semi_axes=(0.2, 0.1), angle=0.5, value=0.5),
)


EVERYTHING = SMALL.changed_by_name(
    {
        "setup.phantom": picture_phantom(letter_f()[::-1] / 255, AWKWARD_NAME).changed_by_name({"marks": MARKS}),
        "setup.boundary": {"shape": "curve", "points": SHAPES["Egg"], "angle": 0.2, "x": 0.001},
        "setup.noise": {"level": 0.05, "seed": 7},
        "setup.processing": {"smoothing": 0.5, "total_variation": True, "nonnegative": True},
        "tiles": (
            Tile(formula="combined"),
            Tile(formula="ubp", data="dirichlet", options={"correct": True}, shows="error"),
            Tile(formula="ubp", data="dirichlet", shows="predicted"),
            Tile(formula="mean", options={"scheme": "paper"}),
            Tile(
                formula="neumann",
                pinned=SMALL.setup.changed_by_name(
                    {"view.size": 40, "noise.unit": "snr", "band": {"on": True, "center": 1e6}}
                ),
            ),
            Tile(formula="ubp", pinned=with_recording(band_pass=True, band_high=2e6, mute_until=1e-6).setup),
        ),
    }
)


POSITIONED = with_recording(
    positions=Stored(RING.detectors.positions * 1e3),
    position_unit=1e-3,
    reference=Stored(RECORDED_TRUTH),
    reference_place=Square(x=0, y=0, half_side=0.012),
)


PHYSICS = SMALL.changed_by_name(
    {
        "setup.view.size": 49,
        "setup.detectors.count": 120,
        "setup.medium": {"source": "fat", "loss": {"decibels": 150}},
        "setup.elements": {"width": 8e-4, "response": "ringing", "ringing_center": 5e5},
        "tiles": (
            Tile(formula="ubp", data="dirichlet"),
            Tile(ignores_speeds=True, ignores_loss=True, ignores_response=True),
            Tile(formula="speed-map"),
        ),
    }
)


ARC = SMALL.changed_by_name(
    {"setup.detectors.span": 4.0, "setup.boundary.shape": "ellipse", "setup.data.derivative": "central"}
)


PIPELINE = Pipeline()
EGG = {"setup.boundary.shape": "curve", "setup.boundary.points": SHAPES["Egg"]}


def pictures(settings):
    return pictures_of(PIPELINE.run(settings))


LINE = {"setup.boundary.shape": "line", "setup.detectors.count": 64, "setup.detectors.duration": 2.8}
SLICES = SMALL.changed_by_name(
    {
        **LINE,
        "setup.spreading": "spherical",
        "tiles": (
            Tile(formula="ubp", data="dirichlet", spreading="cylindrical", envelope=True),
            Tile(formula="delay-and-sum", options={"acceptance": 0.6, "coherence": True}, decibels=30),
            Tile(
                formula="mean",
                pinned=SMALL.setup.changed_by_name({"boundary": {"shape": "polygon", "points": POLYGONS["Hexagon"]}}),
            ),
            Tile(formula="ubp", pinned=with_recording(line=True, left_out=(3, 50)).setup),
            Tile(
                formula="ubp",
                pinned=with_recording(
                    positions=Stored(RING.detectors.positions * (1 + 0.3 * (np.arange(128)[:, None] % 3))),
                    facing=(0, 0),
                ).setup,
            ),
        ),
    }
)
