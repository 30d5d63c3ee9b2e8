"""Plainly named variables beside the traces: sampling rate, times, sound speed and geometry."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.entries import (
    FREQUENCY_UNITS,
    LENGTH_UNITS,
    TIME_UNITS,
    Entry,
    guess_time_unit,
    has_unknown_unit,
    is_counting,
    is_ramp,
    length_unit,
    stated_unit,
    unit_name,
    words,
)
from neumann_gui.files.formats import unreadable

from ._facts import Facts
from ._points import could_be_points
from ._positions import (
    Positions,
    names_angles,
    names_detector_positions,
    names_positions,
    positions_in,
    positions_in_vectors,
)

_RATE_NAMES = ("fs", "samplingrate", "samplerate", "samplingfrequency", "samplingfreq", "adsamplingrate")
_STEP_NAMES = ("dt", "timestep", "deltat", "samplinginterval", "wfincrement")
_START_NAMES = ("starttime", "t0", "tstart", "wfstartoffset")
_TIMES_NAMES = ("t", "time", "times", "tarray", "timeaxis", "timevector")
_SPEED_NAMES = ("soundspeed", "speedofsound", "sos", "c0", "c")
_RADIUS_NAMES = (
    *(f"{whose}radius" for whose in ("sensor", "detector", "detection", "ring", "array", "scan", "transducer", "")),
    "r",
)
# A variable with one of these in its name may change the image, so it must not be passed over in silence.
_TELLING = re.compile(
    r"delay|trigger|latency|offset|direction|clockwise|channel ?(map|order)|mapping|permut|angle|radius|diameter|pitch|"
    r"decimat|\b(arc|span|rotation|[xyz][dst])\b"
)
_DIAMETER_NAMES = ("ringdiameter", "arraydiameter", "scandiameter")
_PITCH_NAMES = ("pitch", "elementpitch")


class Companions:
    """The other variables of the file that holds `traces`, those in the same group first."""

    def __init__(self, entries: Sequence[Entry], traces: Entry) -> None:
        homes = (traces.name, _split(traces.name)[0])
        others = [entry for entry in entries if entry is not traces and not entry.refusal and entry.size]
        near = [entry for entry in others if _split(entry.name)[0] in homes]
        # A group with traces of its own describes those, not these.
        taken = {_split(entry.name)[0] for entry in others if entry.shape == traces.shape} - {""}
        far = [e for e in others if e not in near and not any(e.name.startswith(home) for home in taken)]
        self._entries = near + far
        self._unreadable = unreadable(entries)
        self._lengths = set(traces.shape)
        self._traces = traces
        self._texts = {entry.name: entry.text for entry in entries if entry.text}
        self._used: set[str] = set()

    def times(self) -> Entry | None:
        """A vector of times as long as an axis of the traces."""
        vectors = [e for e in self._named(_TIMES_NAMES, TIME_UNITS) if len(e.long_axes) == 1]
        return next((vector for vector in vectors if vector.size in self._lengths), None)

    def _caption(self, entry: Entry) -> str:
        """Its name, with the unit from an attribute. Asking counts as using it."""
        self._used.add(entry.last_name)
        unit = next(
            filter(None, (self._texts.get(f"{entry.name}/{key}") for key in ("units", "unit", "Units", "Unit"))), ""
        )
        return "".join(entry.captions.columns) or entry.last_name + f" ({unit})" * bool(unit)

    def name_the_unused(self, facts: Facts) -> None:
        names = [*(entry.last_name for entry in self._entries), *(_split(name)[1] for name in self._texts)]
        if unused := [
            name for name in dict.fromkeys(names) if name not in self._used and _TELLING.search(" ".join(words(name)))
        ]:
            facts.guessed.add("unused")
            facts.notes.append(
                f"Not understood, and not used: {', '.join(map(quoted, unused[:6]))}. Check whether they matter."
            )

    def positions(self) -> Entry | None:
        """A table of positions or a list of angles: one that fits the traces, or else one named beyond doubt."""
        named = [e for e in self._entries if len(e.long_axes) == 2 and names_detector_positions(e.last_name)]
        angles = [e for e in self._entries if len(e.long_axes) == 1 and names_angles(e.last_name)]
        likely = [e for e in self._entries if could_be_points(e.shape) and names_positions(e.last_name)]
        fitting = (entry for entry in named + likely + angles if max(entry.shape) in self._lengths)
        return next(fitting, next(iter(named + [e for e in angles if "angle" in e.last_name.lower()]), None))

    def _gather_geometry(self, facts: Facts, detector_count: int, is_unitless: bool) -> None:
        for quantity, names in (("radius", _RADIUS_NAMES), ("radius", _DIAMETER_NAMES), ("pitch", _PITCH_NAMES)):
            name, length = self._scalar(names, LENGTH_UNITS)
            length = length and length / (2 if names is _DIAMETER_NAMES else 1)
            if length is not None and length > 0:
                unit, is_sure = length_unit(name, length * (detector_count / 2 if quantity == "pitch" else 1))
                facts.state(
                    quantity, length * (1.0 if is_unitless and not is_sure else unit), not is_sure or len(name) == 1
                )
        if entry := self.positions():
            found: Positions | None = positions_in(replace(entry, name=self._caption(entry)))
        else:
            vectors = [
                e
                for e in self._entries
                if e.size == detector_count and not {"grid", "vec", "axis", "image"} & set(words(e.name))
            ]
            # Evenly spaced x and y are the axes of an image.
            are_axes = sum(len(e.last_name) == 1 and is_ramp(e.fetch().ravel()) for e in vectors) > 1
            found = positions_in_vectors([e for e in vectors if len(e.last_name) > 1 or not are_axes])
            self._used |= {e.last_name for e in vectors if found}
        if found is None:
            if unread := [
                e for e in self._unreadable if names_detector_positions(e.last_name) or names_angles(e.last_name)
            ]:
                unread[0].check()
        elif found.angles is not None:
            if len(found.angles) != detector_count:
                raise Problem(f"there are {len(found.angles):,} angles for {detector_count:,} traces")
            facts.angles = found.angles
        else:
            facts.place(found.points * (1.0 if is_unitless and not found.unit_stated else found.unit), detector_count)
            if not found.unit_stated:
                facts.guessed.add("positions")
                facts.position_unit = 1.0 if is_unitless else found.unit

    def gather(self, facts: Facts, detector_count: int) -> None:
        _, speed = self._scalar(_SPEED_NAMES, {})
        # A speed near 1.5 is in mm/µs. Any other small one belongs to a simulation without units.
        is_unitless = speed is not None and 0 < speed < 100 and not 1.3 < speed < 1.7
        if speed is not None and speed > 0:
            facts.state("sound_speed", 1e3 * speed if 1.3 < speed < 1.7 else speed, is_guess=speed < 100)
        if is_unitless:
            facts.notes.append(f"The sound speed is {speed:g}, so the file's numbers were taken as they are.")
        self._gather_timing(facts, 1.0 if is_unitless else None)
        (_, a), (_, b) = self._scalar(("a",), {}), self._scalar(("b",), {})
        if a is not None and b is not None and (a or b):
            facts.state("a", a)
            facts.state("b", b)
        for entry in self._entries:  # As our own exports have them.
            if entry.name == f"{self._traces.name}_ab" and entry.size == 2:
                facts.numbers["a"], facts.numbers["b"] = entry.load().ravel().tolist()
        if facts.positions is None and not facts.geometry_problem:
            with facts.reading_geometry():
                self._gather_geometry(facts, detector_count, is_unitless)

    def _gather_timing(self, facts: Facts, known_unit: float | None) -> None:
        time_unit = known_unit
        name, rate = self._scalar(_RATE_NAMES, FREQUENCY_UNITS)
        if rate is not None and rate > 0:
            stated = stated_unit(name, FREQUENCY_UNITS)
            time_unit = 1 / stated if stated else known_unit or guess_time_unit(1 / rate)
            facts.state("sampling_rate", rate / time_unit, is_guess=not stated and rate < 1e5)
        name, step = self._scalar(_STEP_NAMES, TIME_UNITS)
        if step is not None and step > 0:
            stated = stated_unit(name, TIME_UNITS)
            time_unit = stated or known_unit or guess_time_unit(step)
            facts.state("sampling_rate", 1 / (step * time_unit), is_guess=not stated and step > 1e-5)
        name, start = self._scalar(_START_NAMES, TIME_UNITS)
        if start is not None:
            stated = stated_unit(name, TIME_UNITS)
            # No recording starts a millisecond after the pulse, so a larger number is not in seconds.
            is_seconds = abs(start) < 1e-3
            unit = stated or known_unit or (1.0 if is_seconds else min(time_unit or 1e-6, 1e-6))
            facts.state("start_time", start * unit, is_guess=not (stated or is_seconds))
        if times := self.times():
            state_times(facts, times.fetch().ravel(), self._caption(times), known_unit)

    def _named(self, names: Sequence[str], units: Mapping[str, float]) -> list[Entry]:
        def spelling(entry: Entry) -> str:
            parts = words(entry.last_name)
            return "".join(parts[:-1] if len(parts) > 1 and parts[-1] in units else parts)

        found = [entry for entry in self._entries if spelling(entry) in names]
        # One letter could mean anything, so a whole name goes first.
        return sorted(found, key=lambda entry: (len(spelling(entry)) == 1) + (spelling(entry) == "radius") / 2)

    def _scalar(self, names: Sequence[str], units: Mapping[str, float]) -> tuple[str, float | None]:
        for entry in self._named(names, units):
            if entry.size == 1 and np.isfinite(value := float(entry.fetch().item())):
                return self._caption(entry), value
        return "", None


def _split(name: str) -> tuple[str, str]:
    """The group or struct, and the name within it."""
    *groups, last = re.split(r"[./]", name)
    return name[: -len(last) - 1] if groups else "", last


def state_times(facts: Facts, times: Array, caption: str, known_unit: float | None = None) -> None:
    """Take the sampling rate and the start time from a column or vector of times."""
    stated = stated_unit(caption, TIME_UNITS)
    subject = f"The times in {quoted(caption)}" if caption else "The times"
    if stated is None and is_counting(times):
        return
    first, last = float(times[0]), float(times[-1])
    step = (last - first) / (len(times) - 1)
    if not 1e-100 < step < 1e100:
        facts.notes.append(f"{subject} do not rise, so they give no sampling rate.")
        return
    steps = np.diff(times.astype(float))
    # Rounding makes steps differ too, but by one last digit, and so never leaves a single step standing out.
    is_even = (len(times) == 2 or is_ramp(times)) and steps.max() < 1.9 * max(step, np.quantile(steps, 0.99))
    if not is_even:
        facts.notes.append(f"{subject} are not evenly spaced; the sampling rate is their average.")
    unit = stated or known_unit or guess_time_unit(step)
    # In any unit but seconds, so short a step would be beyond all digitisers.
    is_sure = stated is not None or (step < 1e-5 and not has_unknown_unit(caption, TIME_UNITS))
    is_guess = not is_sure or not is_even
    if not is_sure and "sampling_rate" not in facts.numbers and known_unit is None:
        facts.notes.append(
            f"{subject} have no unit that is understood, and were taken to be in {unit_name(unit, TIME_UNITS)}."
        )
    facts.state("sampling_rate", 1 / (step * unit), is_guess)
    facts.state("start_time", first * unit, is_guess)
