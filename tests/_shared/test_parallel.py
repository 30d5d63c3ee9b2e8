"""The threads of native libraries: BLAS is held to one from any thread, and none breaks a forked child."""

import _thread
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np  # noqa: F401 (loads BLAS)
import pytest
from threadpoolctl import ThreadpoolController

from neumann_gui._shared import parallel


def blas_threads():
    return {library["num_threads"] for library in ThreadpoolController().select(user_api="blas").info()}


@pytest.fixture
def serial_blas():
    """A fresh one, with BLAS on two threads, and with no thread in control of BLAS."""
    libraries = ThreadpoolController().select(user_api="blas")
    if not libraries.lib_controllers:
        pytest.skip("this BLAS cannot be controlled")
    with ThreadPoolExecutor(1) as short_lived:
        limit = short_lived.submit(libraries.limit, limits=2).result()
    yield parallel._SerialBlas()
    with ThreadPoolExecutor(1) as short_lived:
        short_lived.submit(limit.restore_original_limits).result()


def test_blas_is_serial_after_use_by_a_thread_that_python_did_not_start(serial_blas):
    """Python holds such a thread, as it does a QThread, to be alive for ever."""
    finished = threading.Event()

    def work():
        with serial_blas():
            pass
        finished.set()

    _thread.start_new_thread(work, ())
    assert finished.wait(30)
    with serial_blas():
        assert blas_threads() == {1}
    assert blas_threads() == {2}


def test_last_thread_to_leave_restores_blas_though_another_limited_it(serial_blas):
    first_user = serial_blas()
    with ThreadPoolExecutor(1) as other_thread:
        other_thread.submit(first_user.__enter__).result()
        with serial_blas():
            other_thread.submit(first_user.__exit__, None, None, None).result()
            assert blas_threads() == {1}
        assert blas_threads() == {2}


FORKING_SCRIPT = """
import multiprocessing, numpy as np
from neumann_gui import core

def images():
    grid, acquisition = core.Grid(65, 1.0), core.Acquisition(core.Circle(1).detectors(200), 1 / 32, 70)
    source = np.exp(-20 * (grid.x**2 + grid.y[:, None] ** 2))
    data = core.simulate(source, grid, acquisition).measure()
    return [core.reconstruct(data, grid, "series"), core.reconstruct(data, grid, "model-based", steps=2)]

in_parent = images()
with multiprocessing.get_context("fork").Pool(1) as pool:  # Leaving it ends a child that hangs.
    in_child = pool.apply_async(images).get(timeout=30)
np.testing.assert_allclose(in_child, in_parent, atol=1e-6)
"""


@pytest.mark.skipif(
    sys.platform == "darwin" or "fork" not in multiprocessing.get_all_start_methods(), reason="forking is not safe here"
)
def test_forked_child_computes_what_its_parent_has_computed_before():
    environment = os.environ | {"OMP_NUM_THREADS": "2"}
    outcome = subprocess.run(
        [sys.executable, "-c", FORKING_SCRIPT], capture_output=True, text=True, timeout=110, env=environment
    )
    assert outcome.returncode == 0, outcome.stderr
