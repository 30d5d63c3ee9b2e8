"""Time reversal against the spectral reference, closed forms and another solver's traces."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from closed_form import SAMPLES, Gaussian, error, image_of, needs_samples, traces_of
from spectral import smooth_map, spectral_traces

from neumann_gui import core
from neumann_gui.core.methods import estimates_of, method_named
from neumann_gui.core.methods.description import Case, Request
from neumann_gui.core.methods.time_reversal import reversed_wave

METHOD = method_named("time-reversal")
GRID = core.Grid(65, 0.01, center=(0.003, -0.002))
SPEED = 1480.0
PIXEL = GRID.spacing
MAP = smooth_map(GRID, SPEED)
RING = core.Circle(0.01, GRID.center)


def at(x, y):
    """The point at these shares of the grid's half-width from its centre."""
    return GRID.center[0] + 0.01 * x, GRID.center[1] + 0.01 * y


SOURCES = [
    Gaussian(*at(0.3, 0.2), 1.8 * PIXEL),
    Gaussian(*at(-0.3, -0.1), 3 * PIXEL, 0.7),
    Gaussian(*at(0.05, -0.35), 1.8 * PIXEL, -0.5),
]
IMAGE = image_of(SOURCES, GRID)


def flower():
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    radii = 0.88 + 0.1 * np.cos(5 * angles)
    return core.ClosedCurve.through(np.column_stack(at(radii * np.cos(angles), radii * np.sin(angles))))


LAYOUTS = {
    "circle": RING.detectors(160),
    "ellipse": core.Ellipse((0.01, 0.008), 0.4, GRID.center).detectors(160),
    "flower": flower().detectors(180),
    "arc": RING.detectors(80, 0, np.pi),
    "line": core.Line(at(1, 0.8), at(-1, 0.8)).detectors(64),
    "few": RING.detectors(12),
}


def in_water(layout="circle", **changes):
    return replace(core.Acquisition(LAYOUTS[layout], PIXEL / SPEED, 76, SPEED), **changes)


@cache
def in_medium(layout):
    return spectral_traces(IMAGE, GRID, in_water(layout, speed_map=MAP))


def estimates(data, grid=GRID, rounds=0):
    return list(estimates_of(METHOD, Request((data,), grid, {"rounds": rounds}), core.Progress()))


def image_from(data, grid=GRID, **options):
    return core.reconstruct(data, grid, "time-reversal", **options)


@pytest.mark.parametrize("layout", ["circle", "ellipse"])
@pytest.mark.parametrize(("a", "b"), [(1.5, 0), (0, 0.3), (1, 2 * PIXEL), (-2, 20 * PIXEL)])
def test_it_inverts_the_reference_in_a_medium(layout, a, b):
    assert error(image_from(in_medium(layout).measure(a, b)), IMAGE) < 1e-3


@pytest.mark.parametrize(("a", "b"), [(1, 0), (0, 1), (1, 2 * PIXEL)])
def test_rounds_mend_the_first_pass_on_a_curve_that_is_not_convex(a, b):
    """That pass is far off at the rim, whose fading leaves ripples of two pixels that no round sees."""
    first, *_, last = estimates(in_medium("flower").measure(a, b))
    assert error(first.image, IMAGE) > 0.05
    assert error(last.image, IMAGE) < 3e-3


@pytest.mark.parametrize(("a", "b"), [(1, 0), (0, 1), (1, 2 * PIXEL)])
def test_one_pass_has_the_right_scale(a, b):
    (only,) = estimates(in_medium("circle").measure(a, b), rounds=1)
    assert error(only.image, IMAGE) < 0.02


@needs_samples
@pytest.mark.parametrize("method", ["time-reversal", "model-based"])
def test_another_solvers_traces_are_inverted(method):
    scan = np.load(SAMPLES / "tissue" / "six_points.npz")
    grid = core.Grid(171, 0.0119)
    detectors = core.Detectors.from_positions(scan["positions"])
    values = scan["two_speeds"]
    speed_map = core.SpeedMap(scan["speeds"], grid)
    acquisition = core.Acquisition(detectors, 1 / 40e6, values.shape[1], 1480.0, speed_map=speed_map)
    assert error(core.reconstruct(core.Measurement(values, acquisition), grid, method), scan["image"]) < 0.01


@pytest.mark.parametrize(("step", "start"), [(1, 0), (0.23, -4.1), (1.2, 0.7), (0.8, 5.3)])
def test_any_sampling_will_do_in_water(step, start):
    acquisition = in_water(time_step=step * PIXEL / SPEED, start_time=start * PIXEL / SPEED, samples=round(80 / step))
    assert error(image_from(traces_of(SOURCES, acquisition).measure(1, 2 * PIXEL)), IMAGE) < 1e-3


def test_it_takes_a_slice():
    acquisition = in_water(speed_map=MAP, spreading="spherical", time_step=PIXEL / SPEED / 2, samples=150)
    assert error(image_from(core.simulate(IMAGE, GRID, acquisition).measure()), IMAGE) < 2e-3


@pytest.mark.parametrize("pixels", [17, 120])
def test_sound_from_outside_the_view_does_not_spoil_it(pixels):
    view = core.Grid(pixels, 8 * PIXEL, at(-0.2, -0.15))
    assert error(image_from(in_medium("circle").measure(), view), image_of(SOURCES, view)) < 1e-3


def test_sound_from_behind_the_view_is_explained_under_a_line():
    view = core.Grid(17, 8 * PIXEL, at(0.3, 0.25))
    assert estimates(traces_of(SOURCES, in_water("line")).measure(), view)[-1].fit.residual < 0.05


def test_a_wide_ring_round_a_small_field():
    detectors = core.Circle(0.04, GRID.center).detectors(128)
    acquisition = in_water(detectors=detectors, start_time=0.028 / SPEED, samples=85)
    assert error(image_from(traces_of(SOURCES, acquisition).measure()), IMAGE) < 1e-3


@pytest.mark.parametrize(("layout", "share"), [("arc", 0.5), ("few", 0.7), ("line", 0.9)])
def test_rounds_help_on_a_poor_layout(layout, share):
    """What few detectors or a line have not heard, no round brings back."""
    first, *_, last = estimates(traces_of(SOURCES, in_water(layout)).measure())
    assert error(last.image, IMAGE) < share * error(first.image, IMAGE)


@pytest.mark.parametrize("layout", ["circle", "arc", "line", "few"])
@pytest.mark.parametrize(("a", "b"), [(1, 0), (0, 1)])
@pytest.mark.parametrize("level", [0.05, 0.5])
def test_noise_does_not_make_it_run_away(layout, a, b, level):
    first, *_, last = estimates(core.add_noise(traces_of(SOURCES, in_water(layout)).measure(a, b), level))
    assert error(last.image, IMAGE) < 1.15 * error(first.image, IMAGE)
    assert not last.fit.exceeds_noise


def test_wide_elements_do_not_blow_up_the_noise():
    acquisition = in_water(detectors=RING.detectors(64), speed_map=MAP, element_width=10 * PIXEL)
    first, *_, last = estimates(core.add_noise(core.simulate(IMAGE, GRID, acquisition).measure(), 0.5))
    assert error(last.image, IMAGE) < 1.15 * error(first.image, IMAGE)


def test_a_wrong_map_shows_in_the_fit_and_stops_the_rounds():
    data = core.add_noise(in_medium("circle").measure(), 0.01)
    right = estimates(data)[-1]
    assert right.fit.noise_residual == pytest.approx(right.fit.residual, rel=0.15)
    assert not right.fit.exceeds_noise

    wrong_map = smooth_map(GRID, SPEED, contrast=-0.2)
    first, *rounds = estimates(replace(data, acquisition=replace(data.acquisition, speed_map=wrong_map)))
    assert rounds[-1].fit.exceeds_noise
    assert rounds[-1].status.startswith(("round 1,", "round 2,"))
    assert error(rounds[-1].image, IMAGE) < 1.05 * error(first.image, IMAGE)


def test_data_whose_loss_was_undone_get_no_fit():
    acquisition = in_water(attenuation=core.Attenuation(100, 1e6, 1.5))
    last = estimates(core.simulate(IMAGE, GRID, acquisition).measure())[-1]
    assert last.fit is None
    assert error(last.image, IMAGE) < 0.02


def test_a_given_number_of_rounds_is_kept_to():
    statuses = [estimate.status for estimate in estimates(in_medium("circle").measure(), rounds=5)]
    assert [status.split(",")[0] for status in statuses] == ["round 1", *(f"round {n}" for n in range(1, 6))]
    assert all(", residual 0." in status for status in statuses[1:])


@pytest.mark.parametrize("factor", [0, 1e-60, 1e60])
def test_values_of_any_size_will_do(factor):
    data = in_medium("circle").measure()
    image = image_from(replace(data, values=factor * data.values))
    assert np.abs(image - factor * IMAGE).max() <= 1e-3 * factor


def test_a_recording_that_misses_all_sound_is_refused():
    with pytest.raises(ValueError, match="No sound from the field of view"):
        image_from(replace(in_medium("circle").measure(), acquisition=in_water(start_time=1.0)))


def test_it_can_be_cancelled_between_rounds():
    progress = core.Progress()
    rounds = estimates_of(METHOD, Request((in_medium("circle").measure(),), GRID, {"rounds": 0}), progress)
    next(rounds)
    progress.cancel()
    with pytest.raises(core.Cancelled):
        next(rounds)


@pytest.mark.parametrize(
    ("layout", "rounds", "reason"),
    [("flower", 0, ""), ("arc", 0, "cover 50%"), ("few", 0, "pixels apart"), ("circle", 1, "one pass")],
)
def test_the_verdict_names_what_is_lacking(layout, rounds, reason):
    case = Case(in_water(layout, speed_map=MAP), GRID, 1, 2 * PIXEL, {"rounds": rounds}, distances=(0.003, 0.017))
    verdict = METHOD.verdict(case)
    assert verdict.exact == (reason == "")
    assert reason in verdict.text


@pytest.mark.parametrize("speed_map", [MAP, None])
def test_the_reversed_wave_gathers_into_the_first_pass(speed_map):
    traces = in_medium("circle") if speed_map else traces_of(SOURCES, in_water())
    data = traces.measure(1, 2 * PIXEL)
    times, frames = reversed_wave(data, GRID, 12, core.Progress())
    assert times[0] > times[1] > times[-1] == 0
    assert error(frames[-1], image_from(data, rounds=1)) < 1e-3


def test_the_reversed_wave_retraces_the_wave():
    """By Green's identity, the mean of the waves from both traces is the wave itself."""
    traces = traces_of(SOURCES, in_water())
    times, from_dipoles = reversed_wave(traces.measure(1, 0), GRID, 16, core.Progress())
    _, from_monopoles = reversed_wave(traces.measure(0, 1), GRID, 16, core.Progress())
    frames = (from_dipoles + from_monopoles) / 2
    row = np.column_stack([GRID.x[8:-8], np.full(49, GRID.y[36])])
    probes = core.Detectors(row, np.tile([0.0, 1.0], (49, 1)), np.ones(49), RING)
    wave = traces_of(SOURCES, core.Acquisition(probes, times[-2], 3, SPEED)).dirichlet
    assert error(frames[[-1, -2, -3], 36, 8:-8].T, wave) < 0.02
