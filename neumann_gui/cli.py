"""The `neumann-gui` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from neumann_gui import __version__
from neumann_gui._shared.limits import NO_MEMORY

if TYPE_CHECKING:
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.settings import Settings

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] != ["run"]:
        arguments = _window_parser().parse_args(words)
        from neumann_gui.gui import launch

        return launch(arguments.file)

    parser = _run_parser()
    arguments = parser.parse_intermixed_args(words[1:])
    if arguments.preset and (arguments.project or arguments.like):
        parser.error("argument --preset: not allowed with a file")
    if arguments.like and not arguments.project:
        parser.error("--like needs the recordings to reconstruct")
    if len(arguments.project) > 1 and not arguments.like:
        parser.error("several files need --like PROJECT")
    try:
        if arguments.like:
            return _run_all(arguments.project, arguments.like, arguments.out, arguments.method)
        return _run(next(iter(arguments.project), None), arguments.preset, arguments.out, arguments.method)
    except (ValueError, MemoryError) as error:
        print(f"neumann-gui: {NO_MEMORY if isinstance(error, MemoryError) else error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="neumann-gui",
        usage="neumann-gui [FILE]\n       neumann-gui run [PROJECT | --preset NAME] --out DIR\n"
        "       neumann-gui run RECORDING... --like PROJECT --out DIR",
        description="Simulate and invert wave traces in 2D photoacoustic tomography.",
        epilog="'neumann-gui run --help' describes working without a display.",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project, picture or recording to open")
    parser.add_argument("--version", action="version", version=f"neumann-gui {__version__}")
    return parser


def _run_parser() -> argparse.ArgumentParser:
    from neumann_gui.experiment.projects import preset_titles

    parser = argparse.ArgumentParser(
        prog="neumann-gui run",
        description="Compute without a display. Writes figure.png, arrays.npz, metrics.csv and project.neumann.",
        epilog="presets:\n" + "\n".join(f"  {name:20}{title}" for name, (_, title) in preset_titles().items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "project",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a .neumann project, or a picture to use as phantom; with --like, recordings",
    )
    parser.add_argument("--preset", metavar="NAME", help="a preset; with neither, the paper's experiment")
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="run this Python file for the project's tiles that name a file of that name; none runs otherwise",
    )
    parser.add_argument(
        "--like",
        type=Path,
        metavar="PROJECT",
        help="reconstruct all frames of each recording with this project's settings",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    return parser


@contextmanager
def _pipeline_for(settings: Settings, methods: Sequence[Path]) -> Iterator[Pipeline]:
    """In which the Python files that the user names may run, and no others."""
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.tiles import file_name, python_files_of

    pipeline, named = Pipeline(), python_files_of(settings)
    for method in methods:
        if not (matches := [path for path in named if file_name(path) == method.name]):
            raise ValueError(f"No tile of the project uses a Python file called {method.name}.")
        for path in matches:
            pipeline.own_code.allow(path, method.absolute())
    for path in named:
        if not pipeline.own_code.is_allowed(path):
            _say(f"neumann-gui: To run {file_name(path)}, add: --method {path}", sys.stderr)
    try:
        yield pipeline
    finally:
        pipeline.own_code.stop()


def _say(text: str, stream: TextIO) -> None:
    """A console with a legacy code page lacks some of the symbols."""
    encoding = stream.encoding or "utf-8"
    print(text.replace("\N{NO-BREAK SPACE}", " ").encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def _run(project: Path | None, preset_name: str | None, folder: Path, methods: Sequence[Path]) -> int:
    from neumann_gui.experiment.projects import preset, settings_from
    from neumann_gui.report.exports import Exporter, make_folder

    settings = settings_from(project) if project else preset(preset_name or "experiment")
    make_folder(folder)
    with _pipeline_for(settings, methods) as pipeline:
        exporter = Exporter(pipeline, pipeline.run(settings))
    written = exporter.everything(folder)
    lines = [" | ".join(filter(None, (p.label, p.verdict, p.figures))) for p in exporter.pictures]
    _say("\n".join([*lines, *(f"Wrote {path}" for path in written)]), sys.stdout)
    for remark in exporter.remarks:
        _say(f"neumann-gui: {remark}", sys.stderr)
    return int(any(tile.has_failed for tile in exporter.results.tiles))


def _run_all(paths: Sequence[Path], like: Path, folder: Path, methods: Sequence[Path]) -> int:
    from neumann_gui import core
    from neumann_gui.experiment.projects import load_project
    from neumann_gui.experiment.sources import source_of
    from neumann_gui.report.exports import make_folder, reconstruct_all

    def show(share: float, step: str) -> None:
        print(f"{share:4.0%}", end="\r", file=sys.stderr, flush=True)

    model, failed = load_project(like), 0
    if model.setup.recording is None:
        raise ValueError(f"{like.name} holds no recording. Import one in the window, and save that project.")
    if guesses := source_of(model.setup).guesses:
        _say(f"neumann-gui: The project rests on guesses: {', '.join(guesses)}.", sys.stderr)
    make_folder(folder)
    with _pipeline_for(model, methods) as pipeline:
        progress = core.Progress(show if sys.stderr.isatty() else None)
        for number, each in enumerate(reconstruct_all(paths, model, folder, pipeline, progress), 1):
            failed += bool(each.problem)
            _say(f"[{number}/{len(paths)}] {each.path}: {each.text}", sys.stderr if each.problem else sys.stdout)
    _say(f"{len(paths) - failed} of {len(paths)} done, in {folder}", sys.stdout)
    return int(failed > 0)
