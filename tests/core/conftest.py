import numpy as np
import pytest


@pytest.fixture(params=range(8))
def chance(request):
    return np.random.default_rng(request.param)
