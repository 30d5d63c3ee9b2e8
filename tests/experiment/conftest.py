import pytest

from neumann_gui._shared.parallel import serial_blas


@pytest.fixture(autouse=True, scope="module")
def _one_blas_thread():
    """BLAS's idle threads spin for longer than most of these tests take, here and in the processes that they start."""
    with serial_blas(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        yield
