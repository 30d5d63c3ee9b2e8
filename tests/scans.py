"""Files of the closed-form recording, and the clicks that import one."""

from functools import partial
from unittest import mock

import numpy as np
from driver import Driver, wait_until
from small import RECORDED, RING

from neumann_gui.experiment.recordings import _importing
from neumann_gui.experiment.settings import View


def save_scan(path, values=RECORDED, **variables):
    np.savez(path, data=values, **{"positions": RING.detectors.positions, "fs": 1e7, "c": 1480} | variables)
    return path


def stack_of(*factors):
    """Each frame is the recording times its factor."""
    return np.multiply.outer(factors, RECORDED).astype(np.float32)


def coarse_imports():
    """Within this, files open on the 65 pixels of the true image, which is quicker than on the usual 301."""
    return mock.patch.object(_importing, "View", partial(View, size=65))


def start_import(user, path):
    with coarse_imports():
        user.will_choose_file(path)
        user.menu("File", "Import")
        wait_until(lambda: user.top.project.import_dialog or not user.live.is_busy)
    assert user.top.messages.texts() == {}
    dialog = Driver(user.top.project.import_dialog)
    dialog.settle()
    return dialog


def fill(dialog, **values):
    for name, value in values.items():
        dialog.set(f"setup.{name.replace('__', '.')}", value)


def import_scan(user, path, **values):
    """On the grid of the true image."""
    dialog = start_import(user, path)
    fill(dialog, view__size=65, **values)
    dialog.settle()
    dialog.press("Import")
    user.activate()
    user.settle()
