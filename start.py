#!/usr/bin/env python3
"""Sets up a private environment in .venv, then opens the app or runs the tests.

    python3 start.py [FILE]         open the window
    python3 start.py run ...        compute without a display
    python3 start.py test [...]     run the tests; further words go to pytest
    python3 start.py lint           run ruff, mypy and the import contracts
    python3 start.py benchmark      measure speed and memory

Nothing is installed outside .venv, so this also works where the system's pip refuses to install.
"""

import hashlib
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / ("python.exe" if os.name == "nt" else "python"))

# An older release with a wheel beats a newer one without. These would need compilers and hours to build.
WHEELS = ("--prefer-binary", "--only-binary", "numpy,scipy,numba,llvmlite,finufft,h5py,imagecodecs,matplotlib,pillow")
INSTALL_FAILED = """Installing failed; pip's message is above.
If it found no matching distribution, a library has no wheel for Python {} on {}.
The README lists the Pythons and platforms that have wheels. Delete .venv, and start with one of those Pythons.
If it could not connect, check the network and run this again."""

_CHECK_LIBRARIES = """
from neumann_gui.gui import library_advice, missing_libraries
missing = missing_libraries(for_window=False)
raise SystemExit(library_advice(missing) if missing else 0)
"""
# The commands of each task. A task's name is also that of its extra dependencies in pyproject.toml.
TASKS = {
    "test": [[PYTHON, "-c", _CHECK_LIBRARIES], [PYTHON, "-m", "pytest", "-n", "2"]],
    "lint": [
        [PYTHON, "-m", "ruff", "check"],
        [PYTHON, "-m", "ruff", "format", "--check"],
        [PYTHON, "-m", "mypy"],
        [str(TOOLS / "lint-imports")],
    ],
    "benchmark": [[PYTHON, "-m", "benchmarks"]],
}


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def pip_command() -> "list[str]":
    """A pip that installs into the environment. Debian's Python makes environments without one."""
    if not succeeds(PYTHON, "-c", ""):
        venv.create(ENVIRONMENT, symlinks=os.name != "nt")
    if succeeds(PYTHON, "-m", "pip", "--version") or succeeds(PYTHON, "-m", "ensurepip"):
        return [PYTHON, "-m", "pip"]
    borrowed = [sys.executable, "-m", "pip", "--python", PYTHON]
    if succeeds(*borrowed, "--version"):
        return borrowed
    raise SystemExit("This Python has neither ensurepip nor pip. On Debian or Ubuntu: sudo apt install python3-venv")


def install(extra: str) -> None:
    """Install the app with these extra dependencies: once, and again when they change or the folder has moved."""
    stamp = ENVIRONMENT / f"installed-{extra or 'app'}"
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == fingerprint and os.path.exists(PYTHON):
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    requirement = f".[{extra}]" if extra else "."
    command = [*pip_command(), "install", "--quiet", "--disable-pip-version-check", *WHEELS, "-e", requirement]
    if subprocess.call(command, cwd=ROOT) != 0:
        system = f"{platform.platform(terse=True)} {platform.machine()}"
        raise SystemExit(INSTALL_FAILED.format(platform.python_version(), system))
    # This only shortens the first launch, so it may fail.
    succeeds(PYTHON, "-m", "compileall", str(ROOT / "neumann_gui"))
    stamp.write_text(fingerprint)


def run_task(task: str, arguments: "list[str]") -> int:
    """Run the task's commands until one fails, and return its exit status. The last command gets the arguments."""
    *earlier, last = TASKS[task]
    for command in [*earlier, last + arguments]:
        status = subprocess.call(command, cwd=ROOT)
        if status != 0:
            return status
    return 0


def main(words: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit(f"neumann-gui needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not words or words[0] not in TASKS:
        install("")
        return subprocess.call([PYTHON, "-m", "neumann_gui", *words])
    task, *arguments = words
    install(task)
    return run_task(task, arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
