"""Files as other programs save them, of one Gaussian whose traces are a closed form."""

import h5py
import numpy as np
import pytest
import scipy.io
from closed_form import Gaussian, traces_of

from neumann_gui import core, files
from neumann_gui._shared.cache import Cache
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.recordings import first_settings
from neumann_gui.experiment.sources import source_of
from neumann_gui.files.recordings import open_traces

FIELD = core.Grid(25, 0.006)
ANGLES = np.arange(48) * 2 * np.pi / 48
RING = 0.012 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
# k-Wave's grid.
STEP = 5e-4
X, Y = np.meshgrid((np.arange(60) - 30) * STEP, (np.arange(55) - 27) * STEP, indexing="ij")
RING_IN_SPACE = np.insert(RING, 2, 0, axis=1)


def traces_at(points, source=(0.004, 0.001), samples=190, start=0.0):
    somewhere = core.Detectors(points, np.tile((1, 0), (len(points), 1)), np.ones(len(points)), core.Circle(1))
    return traces_of([Gaussian(*source, 6e-4)], core.Acquisition(somewhere, 1e-7, samples, 1500, start)).dirichlet


TRACES = traces_at(RING)


def masked(points, order):
    """The mask of the cells nearest to the points, and their traces in NumPy's order "F" or "C"."""
    mask = np.zeros(X.shape)
    mask[tuple((np.round(points / STEP).astype(int) + np.array([30, 27])).T)] = 1
    is_sensor = mask.ravel(order) == 1
    cells = np.column_stack([X.ravel(order)[is_sensor], Y.ravel(order)[is_sensor]])
    return {"sensor": {"mask": mask}, "sensor_data": traces_at(cells)}


def save_mat(path, **variables):
    scipy.io.savemat(path, variables)
    return path


def save_hdf5(path, tree, attributes=()):
    with h5py.File(path, "w") as file:
        file.update(tree)
        for name, key, value in attributes:
            file[name].attrs[key] = value
    return path


def save_workspace(path, medium=(), sensor=(), **variables):
    """A k-Wave workspace of `TRACES`."""
    workspace = {"sensor_data": TRACES, "dt": 1e-7, "dx": 5e-4} | variables
    medium = {"sound_speed": 1500.0} | dict(medium)
    return save_mat(path, medium=medium, sensor={"mask": RING.T} | dict(sensor), **workspace)


def save_patato(path, raw_data, **fields):
    attributes = [("raw_data", "fs", 1e7), ("raw_data", "speedofsound", 1500)]
    return save_hdf5(path, {"raw_data": raw_data, "GEOMETRY": RING_IN_SPACE} | fields, attributes)


def imported(path, *changes, position=()):
    """The settings after an import in the window, and after the user's changes."""
    settings = first_settings(open_traces(path), position)
    for change in changes:
        settings = settings.changed(*with_consequences(settings, change))
    return settings


def data_of(settings):
    return source_of(settings.setup).clean("mixed", Cache(2**26), core.Progress())


def guesses_of(settings):
    return source_of(settings.setup).guesses


def by_both_routes(path, *changes, position=(), **keywords):
    """The measurement that a script gets with the keywords, and the one that the window gets with the changes."""
    return files.read_recording(path, **keywords), data_of(imported(path, *changes, position=position))


def assert_peak(data, place=(0.004, 0.001), height=1.0, grid=FIELD):
    image = core.reconstruct(data, grid)
    row, column = np.unravel_index(image.argmax(), image.shape)
    assert (grid.x[column], grid.y[row]) == pytest.approx(place, abs=1e-6)
    if height is not None:
        assert image.max() == pytest.approx(height, rel=0.02)
