"""Adding noise in stages, so that the noise slider only has to scale and add."""

from typing import NamedTuple

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.signals import WhiteNoise
from neumann_gui.experiment.sources import DataSet


class _SizeInputs(NamedTuple):
    data_set: DataSet
    is_snr: bool


class _DrawInputs(NamedTuple):
    shape: tuple[int, ...]
    seed: int


def with_noise(
    data: core.Measurement, whole: DataSet, noise: WhiteNoise, cache: Cache, progress: core.Progress
) -> core.Measurement:
    """`data` may be the first samples of `whole`. The amount of noise still refers to all of that."""
    size = cache.call(_size_of_data, _SizeInputs(whole, is_snr=noise.snr_db is not None), progress)
    draws = cache.call(_draws, _DrawInputs(data.values.shape, noise.seed), progress)
    return noise.added_to(data, size, draws)


def _size_of_data(inputs: _SizeInputs, cache: Cache, progress: core.Progress) -> float:
    clean = cache.call(DataSet.compute, inputs.data_set, progress)
    any_such_noise = WhiteNoise(level=0.0, seed=0, snr_db=0.0 if inputs.is_snr else None)
    return any_such_noise.yardstick(clean)


def _draws(inputs: _DrawInputs, cache: Cache, progress: core.Progress) -> Array:
    return WhiteNoise(level=0.0, seed=inputs.seed).draws(inputs.shape, progress)
