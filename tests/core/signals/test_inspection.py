import numpy as np
import pytest

from neumann_gui.core.signals import pick_up_end, suspect_channels

RANDOM = np.random.default_rng(0)


def pulses(arrivals, samples=400):
    lag = (np.arange(samples) - arrivals[:, None]) / 4
    return -lag * np.exp(-(lag**2))


ON_A_RING = pulses(200 + 80 * np.cos(np.linspace(0, 2 * np.pi, 128, endpoint=False)))


@pytest.mark.parametrize(
    ("dead", "noise"),
    [
        (range(80, 112), 0),
        (range(32), 1e-3),
        (range(64, 128), 1e-3),
        (range(20, 116), 0),
        ([*range(20), *range(110, 128)], 0),
    ],
)
def test_a_dead_block_of_any_width_is_found(dead, noise):
    values = ON_A_RING.copy()
    values[dead] = 0
    assert suspect_channels(values + RANDOM.normal(0, noise, values.shape)) == dict.fromkeys(dead, "dead")


def test_sound_that_fades_along_the_array_is_no_fault():
    assert suspect_channels(ON_A_RING * np.geomspace(1, 1e-4, 128)[::-1, None].clip(max=0.05)) == {}
    arrives_too_late = pulses(np.linspace(300, 440, 128))
    assert suspect_channels(arrives_too_late + RANDOM.normal(0, 3e-3, (128, 400))) == {}


def test_early_sound_is_neither_pick_up_nor_a_dead_channel():
    values = pulses(np.hypot(150, np.linspace(-100, 400, 128)), samples=3000)
    assert (pick_up_end(values), suspect_channels(values)) == (0, {})
    values[:, 5:8] += 3
    assert pick_up_end(values) == 10
