import numpy as np
import pytest

from neumann_gui._shared.parallel import serial_blas


@pytest.fixture(autouse=True, scope="module")
def _one_blas_thread():
    """BLAS's idle threads spin after each product or norm, for longer than most of these tests take."""
    with serial_blas():
        yield


@pytest.fixture(params=range(8))
def chance(request):
    return np.random.default_rng(request.param)
