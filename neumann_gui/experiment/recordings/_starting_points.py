"""Sets of signal settings from which a recording is likely to give a good picture."""

from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.settings import Settings, paths

from ._alternatives import Alternative
from ._object_field import SquareField, object_field

_TRACES_SAMPLED = 64
# The spectrum is averaged in this many bands, at even ratios of frequency.
_BANDS = 32
# A band holds signal if it has this many times the power of the weakest, and this share of that of the strongest.
_ABOVE_NOISE = 3.0
_LEAST_POWER = 1e-4
# The pass band's upper end is at least this many times its lower.
_LEAST_BAND_RATIO = 4.0
# A band that is in use stays if its ends are within this share of the new ones, as they are after focusing.
_SAME_BAND = 0.15
# An image whose skewness lies below this has dark features on a bright ground.
_DARK_SKEWNESS = -0.3


class PassBand(NamedTuple):
    """The ends of a band-pass, in Hz."""

    low: float
    high: float


class _Signal(NamedTuple):
    """What tells one starting point from another."""

    # None leaves the model as it is.
    is_slice: bool | None
    band: PassBand | None = None
    invert: bool = False
    envelope: bool = False


def starting_points(settings: Settings, pipeline: Pipeline, progress: core.Progress) -> list[Alternative]:
    """Two to five starting points for a recording. None replaces a model or a field of view that was given."""
    recording = settings.setup.recording
    assert recording is not None
    field = None
    if settings.setup.view.automatic:
        field = object_field(settings, pipeline, progress.part(0, 0.5))
    fitted = settings.changed(*field.changes) if field else settings
    scene = pipeline.scene(fitted.setup, progress.part(0.5, 0.5))
    band = pass_band(recording.values.values, recording.sampling_rate, settings.setup.sound_speed, scene.grid)
    present_band = PassBand(recording.band_low, recording.band_high)
    if recording.band_pass and np.allclose(present_band, band, rtol=_SAME_BAND, atol=0):
        band = present_band
    is_line = isinstance(scene.geometry.boundary, core.Line)

    def named(name: str, signal: _Signal) -> Alternative:
        return _starting_point(name, signal, field, recording.remove_offset, is_line)

    if paths.SPREADING.path_in_setup in recording.stated:
        filtered = _Signal(is_slice=None, band=band)
        points = [named("As recorded", _Signal(is_slice=None)), named("Filtered", filtered)]
    else:
        filtered = _Signal(is_slice=True, band=band)
        points = [
            named("2D model", _Signal(is_slice=False)),
            named("Slice", _Signal(is_slice=True)),
            named("Slice, filtered", filtered),
        ]
    (tile,) = pipeline.run(points[-1].picture_settings(settings), progress.part(0.5, 1), checks=False).tiles
    if _is_dark_on_bright(tile.image[tile.scene.inside]):
        points.append(named("Inverted", filtered._replace(invert=True)))
    if is_line:
        points.append(named("Envelope", filtered._replace(envelope=True)))
    return points


def _starting_point(
    name: str, signal: _Signal, field: SquareField | None, removes_offset: bool, is_line: bool
) -> Alternative:
    """Without a band-pass, the offset is treated as it is now, which `removes_offset` tells."""
    changes = []
    sentences = []
    if signal.is_slice is not None:
        changes.append(paths.SPREADING.to("spherical" if signal.is_slice else "cylindrical"))
        model = "a slice of a real object" if signal.is_slice else "a 2D model"
        sentences.append(f"Takes the data to be from {model}.")

    removes_offset = removes_offset or signal.band is not None
    changes.append(paths.REMOVE_OFFSET.to(removes_offset))
    sentences.append("Removes the offset." if removes_offset else "Keeps the offset.")

    changes.append(paths.BAND_PASS.to(signal.band is not None))
    if signal.band:
        changes += [paths.PASS_FROM.to(signal.band.low), paths.PASS_UP_TO.to(signal.band.high)]
        in_words = paths.PASS_FROM.quantity.text
        sentences.append(f"Passes {in_words(signal.band.low)} to {in_words(signal.band.high)}.")
    else:
        sentences.append("Passes all frequencies.")

    changes.append(paths.INVERT_POLARITY.to(signal.invert))
    sentences.append("Inverts the polarity." if signal.invert else "Keeps the recorded polarity.")
    if signal.envelope:
        sentences.append("Shows the envelope.")
    if field:
        changes += field.changes
        sentences.append(f"Fits the field of view to the object: {paths.VIEW_WIDTH.quantity.text(field.width)}.")
    return Alternative(name, "\n".join(sentences), tuple(changes), signal.envelope if is_line else None)


def pass_band(traces: Array, sampling_rate: float, sound_speed: float, grid: core.Grid) -> PassBand:
    """From the wave as long as the field, to where the signal ends or the pixels are too coarse, to two digits."""
    field_width = 2 * max(grid.half_width, grid.half_height)
    low = min(sound_speed / field_width, sampling_rate / 2 / _LEAST_BAND_RATIO)
    finest_on_grid = sound_speed / (2 * grid.spacing)
    high = min(_end_of_signal(traces, sampling_rate, low), finest_on_grid)
    high = max(high, _LEAST_BAND_RATIO * low)
    return PassBand(float(f"{low:.2g}"), float(f"{high:.2g}"))


def _end_of_signal(traces: Array, sampling_rate: float, lowest: float) -> float:
    """The frequency above which traces [detector, sample] hold only noise, or next to nothing."""
    some = traces[:: max(1, len(traces) // _TRACES_SAMPLED)].astype(float)
    samples = some.shape[1]
    tapered = (some - some.mean(axis=1, keepdims=True)) * np.hanning(samples)
    power = np.square(np.abs(np.fft.rfft(tapered))).mean(axis=0)
    frequencies = np.fft.rfftfreq(samples, 1 / sampling_rate)

    edges = np.geomspace(lowest, sampling_rate / 2, _BANDS + 1)
    counts, _ = np.histogram(frequencies, edges)
    sums, _ = np.histogram(frequencies, edges, weights=power)
    is_sampled = counts > 0
    band_power = sums[is_sampled] / counts[is_sampled]
    upper_edges = edges[1:][is_sampled]
    threshold = max(_ABOVE_NOISE * band_power.min(initial=np.inf), _LEAST_POWER * band_power.max(initial=0))
    edges_with_signal = upper_edges[band_power > threshold]
    if len(edges_with_signal) == 0:
        return sampling_rate / 2
    return float(edges_with_signal[-1])


def _is_dark_on_bright(pixels: Array) -> bool:
    if pixels.size == 0:
        return False
    deviations = pixels - pixels.mean()
    return bool(np.mean(deviations**3) < _DARK_SKEWNESS * deviations.std() ** 3)
