"""The table of figures beside their targets."""

import platform

from neumann_gui._shared.parallel import CORES

from .numerics import Row

_VERDICTS = {None: "", True: "met", False: "MISSED"}


def at_most(what: str, measured: float, limit: float, unit: str) -> Row:
    return what, f"{measured:.{3 if measured < 1000 else 4}g} {unit}", f"{limit:g} {unit}", measured <= limit


def at_most_times(what: str, seconds: float, other_seconds: float, limit: float) -> Row:
    ratio = seconds / other_seconds
    measured = f"{ratio:.2f}× ({seconds * 1e3:.0f} ms against {other_seconds * 1e3:.0f} ms)"
    return what, measured, f"{limit:g}× at most", ratio <= limit


def print_header() -> None:
    print(f"{platform.platform()}, {CORES} cores, Python {platform.python_version()}\n")
    print("| What | Measured | Target | |\n|---|---|---|---|")


def print_row(row: Row) -> None:
    what, measured, target, is_met = row
    print(f"| {what} | {measured} | {target} | {_VERDICTS[is_met]} |", flush=True)
