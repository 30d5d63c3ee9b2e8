"""Facts from the plainly named variables beside the traces, whichever program saved them."""

import re
from dataclasses import replace

from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.entries import LENGTH_UNITS, is_ramp, length_unit, words

from ._companions import Companions
from ._facts import Aspect, Facts, Number
from ._positions import Positions, names_angles, names_detector_positions, positions_in, positions_in_vectors
from ._timing import gather_timing

_SPEED_NAMES = ("soundspeed", "speedofsound", "sos", "c0", "c")
_RADIUS_OWNERS = ("sensor", "detector", "detection", "ring", "array", "scan", "transducer")
_RADIUS_NAMES = (*(f"{owner}radius" for owner in _RADIUS_OWNERS), "radius", "r")
_DIAMETER_NAMES = ("ringdiameter", "arraydiameter", "scandiameter")
_PITCH_NAMES = ("pitch", "elementpitch")
_IMAGE_AXIS_WORDS = {"grid", "vec", "axis", "image"}
# A variable with one of these in its name may change the image, so it must not be passed over in silence.
_MAY_MATTER = re.compile(
    r"delay|trigger|latency|offset|direction|clockwise|channel ?(map|order)|mapping|permut|angle|radius|diameter|pitch|"
    r"decimat|\b(arc|span|rotation|[xyz][dst])\b"
)
_MOST_NAMED = 6


def gather_facts(facts: Facts, companions: Companions, detector_count: int) -> None:
    """Add the sound speed, the timing, the detectors' weights and the geometry to what is known already."""
    is_unitless = _gather_speed(facts, companions)
    gather_timing(facts, companions, known_unit=1.0 if is_unitless else None)
    _gather_weights(facts, companions)
    if facts.positions is None and not facts.geometry_problem:
        with facts.keeping_geometry_problem():
            _gather_sizes(facts, companions, detector_count, is_unitless)
            _gather_positions(facts, companions, detector_count, is_unitless)


def note_unused_variables(facts: Facts, companions: Companions) -> None:
    """Name the variables that were not used, if their names suggest that they change the image."""
    unused = [name for name in companions.unused_names() if _MAY_MATTER.search(" ".join(words(name)))]
    if unused:
        names = ", ".join(map(quoted, unused[:_MOST_NAMED]))
        facts.guessed.add(Aspect.UNUSED_VARIABLES)
        facts.notes.append(f"Not understood, and not used: {names}. Check whether they matter.")


def _gather_speed(facts: Facts, companions: Companions) -> bool:
    """Take the sound speed. Returns whether it shows the file to be of a simulation without units."""
    speed = companions.scalar(_SPEED_NAMES)
    if speed is None or speed.value <= 0:
        return False
    if speed.value >= 100:
        facts.sound_speed.state(speed.value)
        return False
    if 1.3 < speed.value < 1.7:  # It is in mm/µs.
        facts.sound_speed.state(1e3 * speed.value, is_guess=True)
        return False
    facts.sound_speed.state(speed.value, is_guess=True)
    facts.notes.append(f"The sound speed is {speed.value:g}, so the file's numbers were taken as they are.")
    return True


def _gather_weights(facts: Facts, companions: Companions) -> None:
    """Take a and b from two variables of those names, or from the pair that our own exports hold."""
    a = companions.scalar(["a"])
    b = companions.scalar(["b"])
    if a is not None and b is not None and (a.value != 0 or b.value != 0):
        facts.a.state(a.value)
        facts.b.state(b.value)
    for entry in companions.readable:
        if entry.name == f"{companions.traces.name}_ab" and entry.size == 2:
            exported_a, exported_b = entry.load().ravel().tolist()
            facts.a = Number(exported_a)
            facts.b = Number(exported_b)


def _gather_sizes(facts: Facts, companions: Companions, detector_count: int, is_unitless: bool) -> None:
    """Take a ring's radius or diameter, and a probe's pitch."""

    def state_length(number: Number, caption: str, length: float, half_width: float) -> None:
        """Where the caption gives no unit, the half-width of the whole array suggests one."""
        if length <= 0:
            return
        unit, is_sure = length_unit(caption, half_width)
        if is_unitless and not is_sure:
            unit = 1.0
        is_one_letter = len(caption) == 1
        number.state(length * unit, is_guess=not is_sure or is_one_letter)

    if radius := companions.scalar(_RADIUS_NAMES, LENGTH_UNITS):
        state_length(facts.radius, radius.caption, radius.value, half_width=radius.value)
    if diameter := companions.scalar(_DIAMETER_NAMES, LENGTH_UNITS):
        state_length(facts.radius, diameter.caption, diameter.value / 2, half_width=diameter.value / 2)
    if pitch := companions.scalar(_PITCH_NAMES, LENGTH_UNITS):
        state_length(facts.pitch, pitch.caption, pitch.value, half_width=pitch.value * detector_count / 2)


def _gather_positions(facts: Facts, companions: Companions, detector_count: int, is_unitless: bool) -> None:
    positions = _find_positions(companions, detector_count)
    if positions is None:
        _refuse_unreadable_positions(companions)
    elif positions.angles is not None:
        if len(positions.angles) != detector_count:
            raise Problem(f"there are {len(positions.angles):,} angles for {detector_count:,} traces")
        facts.angles = positions.angles
    elif positions.unit_stated:
        facts.place(positions.points * positions.unit, detector_count)
        facts.state_off_plane(positions.off_plane * positions.unit)
    else:
        unit = 1.0 if is_unitless else positions.unit
        facts.place(positions.points * unit, detector_count)
        facts.state_off_plane(positions.off_plane * unit)
        facts.guessed.add(Aspect.POSITION_UNIT)
        facts.position_unit = unit


def _find_positions(companions: Companions, detector_count: int) -> Positions | None:
    """Read a table of positions or a list of angles, or else one vector for each coordinate."""
    table = companions.positions()
    if table is not None:
        return positions_in(replace(table, name=companions.use(table)))
    vectors = [
        entry
        for entry in companions.readable
        if entry.size == detector_count and _IMAGE_AXIS_WORDS.isdisjoint(words(entry.name))
    ]
    # Evenly spaced x and y are the axes of an image.
    ramps = [entry for entry in vectors if len(entry.last_name) == 1 and is_ramp(entry.fetch().ravel())]
    candidates = vectors
    if len(ramps) > 1:
        candidates = [entry for entry in vectors if len(entry.last_name) > 1]
    positions = positions_in_vectors(candidates)
    if positions is not None:
        for entry in vectors:
            companions.use(entry)
    return positions


def _refuse_unreadable_positions(companions: Companions) -> None:
    """Positions that are there but cannot be read must not give way to a guessed ring."""
    for entry in companions.unreadable:
        if names_detector_positions(entry.last_name) or names_angles(entry.last_name):
            entry.check()
