"""Arrays that belong together: the members of MATLAB's cell and struct arrays, and numbered channels.

Members are named as in MATLAB, ``data{2}`` and ``scan(2).data``. Those of one shape are also offered as one array,
``data{:}`` or ``scan(:).data``, since each may be a trace or a frame.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, stacked

_MOST_ENTRIES = 500_000
_FEWEST_CHANNELS = 8
# A matrix with no more rows or columns than this can be a table of positions, rather than traces.
_WIDEST_POSITIONS = 4

_MEMBER_INDEX = re.compile(r"[({](\d+|:)[)}]")
_LAST_MEMBER_NUMBER = re.compile(r"(?<=[({])\d+(?=[)}][^({]*$)")
_NUMBERED_NAME = re.compile(r"(?P<stem>.*?)(?P<number>\d{1,9})")


def is_member(entry: Entry) -> bool:
    """Whether the entry lies in a cell or struct array, or is a stack of several."""
    return bool(_MEMBER_INDEX.search(entry.name))


def limited_list(entries: Iterable[Entry]) -> list[Entry]:
    """Collect entries up to a limit. Members can refer to each other, so a small file can announce no end of them."""
    collected = list(itertools.islice(entries, _MOST_ENTRIES + 1))
    if len(collected) > _MOST_ENTRIES:
        raise Problem(f"it holds more than {_MOST_ENTRIES:,} arrays; save the traces in a file of their own")
    return collected


def stacked_members(entries: Sequence[Entry]) -> list[Entry]:
    """Return a stack, such as ``data{:}``, for each cell or struct array whose members have one shape."""
    members_by_stack: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        members_by_stack[_LAST_MEMBER_NUMBER.sub(":", entry.name)].append(entry)
    stacks = []
    for name, members in members_by_stack.items():
        if len(members) > 1 and _can_be_stacked(members):
            stacks.append(stacked(name, members))
    return stacks


def stacked_channels(entries: Sequence[Entry]) -> list[Entry]:
    """Return a stack, such as ``Ch{:}``, for each set of numbered vectors of one length, as LabVIEW saves channels.

    There is none if the file has a matrix that can hold the traces.
    """
    if any(len(entry.long_axes) > 1 and min(entry.shape) > _WIDEST_POSITIONS for entry in entries):
        return []
    channels_by_stem: dict[str, dict[int, Entry]] = defaultdict(dict)
    for entry in entries:
        name_parts = _NUMBERED_NAME.fullmatch(entry.name)
        if name_parts and len(entry.shape) == 1 and not entry.refusal:
            channels_by_stem[name_parts["stem"]][int(name_parts["number"])] = entry
    stacks = []
    for stem, channels in channels_by_stem.items():
        in_order = [channels[number] for number in sorted(channels)]
        if len(in_order) >= _FEWEST_CHANNELS and _can_be_stacked(in_order):
            stacks.append(stacked(stem + "{:}", in_order))
    return stacks


def _can_be_stacked(members: Sequence[Entry]) -> bool:
    return all(member.shape == members[0].shape and not member.refusal for member in members)
