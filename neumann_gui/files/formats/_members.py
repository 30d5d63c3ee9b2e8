"""The members of MATLAB's cell and struct arrays, which are named ``data{2}`` and ``scan(2).data``."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable

from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, stacked

MAX_MEMBERS = 16384
LONGEST_TEXT = 256
SPARSE = "is a sparse matrix; save full(…) of it"
OBJECT = "is a MATLAB object; save its numbers as variables of their own, or save struct(…) of it"
_MOST_ENTRIES = 500_000
_LAST_NUMBER = re.compile(r"(?<=[({])\d+(?=[)}][^({]*$)")


def at_most(entries: Iterable[Entry]) -> list[Entry]:
    """Members can refer to each other, so a small file can announce no end of them."""
    found = list(itertools.islice(entries, _MOST_ENTRIES + 1))
    if len(found) > _MOST_ENTRIES:
        raise Problem(f"it holds more than {_MOST_ENTRIES:,} arrays; save the traces in a file of their own")
    return found


def with_stacks(entries: list[Entry]) -> list[Entry]:
    """Members of one shape also appear together, as ``data{:}``: a trace or a frame for each."""
    families: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        families[_LAST_NUMBER.sub(":", entry.name)].append(entry)
    return entries + [
        stacked(name, members)
        for name, members in families.items()
        if len(members) > 1 and {(member.shape, member.refusal) for member in members} == {(members[0].shape, "")}
    ]


def with_channels(entries: list[Entry]) -> list[Entry]:
    """Numbered vectors of one length, as LabVIEW saves channels, also appear together, as ``Ch{:}``."""
    families: dict[str, dict[int, Entry]] = defaultdict(dict)
    for entry in entries:
        if (numbered := re.fullmatch(r"(.*?)(\d{1,9})", entry.name)) and len(entry.shape) == 1 and not entry.refusal:
            families[numbered[1]][int(numbered[2])] = entry
    has_matrix = any(len(entry.long_axes) > 1 and min(entry.shape) > 4 for entry in entries)
    return entries + [
        stacked(f"{name}{{:}}", [members[number] for number in sorted(members)])
        for name, members in families.items()
        if not has_matrix and len(members) >= 8 and len({member.shape for member in members.values()}) == 1
    ]


def is_member(entry: Entry) -> bool:
    return bool(re.search(r"[({](\d+|:)[)}]", entry.name))
