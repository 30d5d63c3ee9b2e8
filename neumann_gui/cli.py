"""The `neumann-gui` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from neumann_gui import __version__
from neumann_gui._shared.limits import NO_MEMORY

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] != ["run"]:
        arguments = _window_parser().parse_args(words)
        from neumann_gui.gui import launch

        return launch(arguments.file)

    parser = _run_parser()
    arguments = parser.parse_args(words[1:])
    try:
        return _run(arguments.project, arguments.preset, arguments.out, arguments.method)
    except (ValueError, MemoryError) as error:
        print(f"neumann-gui: {NO_MEMORY if isinstance(error, MemoryError) else error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="neumann-gui",
        usage="neumann-gui [FILE]\n       neumann-gui run [PROJECT | --preset NAME] --out DIR",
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
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "project",
        nargs="?",
        type=Path,
        metavar="PROJECT",
        help="a .neumann project, or a picture to use as phantom",
    )
    source.add_argument("--preset", metavar="NAME", help="a preset; with neither, the paper's experiment")
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="run this Python file for the project's tiles that name a file of that name; none runs otherwise",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    return parser


def _run(project: Path | None, preset_name: str | None, folder: Path, methods: Sequence[Path]) -> int:
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.projects import preset, settings_from
    from neumann_gui.experiment.tiles import file_name, python_files_of
    from neumann_gui.report.exports import Exporter

    settings = settings_from(project) if project else preset(preset_name or "experiment")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    pipeline = Pipeline()
    named = python_files_of(settings)
    for method in methods:
        if not (matches := [path for path in named if file_name(path) == method.name]):
            raise ValueError(f"No tile of the project uses a Python file called {method.name}.")
        for path in matches:
            pipeline.own_code.allow(path, method.absolute())
    try:
        exporter = Exporter(pipeline, pipeline.run(settings))
    finally:
        pipeline.own_code.stop()
    written = exporter.everything(folder)
    lines = [" | ".join(filter(None, (p.label, p.verdict, p.figures))) for p in exporter.pictures]
    report = "\n".join([*lines, *(f"Wrote {path}" for path in written)])
    # A console with a legacy code page lacks some of the symbols.
    encoding = sys.stdout.encoding or "utf-8"
    print(report.replace("\N{NO-BREAK SPACE}", " ").encode(encoding, "replace").decode(encoding))

    for remark in exporter.remarks:
        print(f"neumann-gui: {remark}", file=sys.stderr)
    for path in named:
        if not pipeline.own_code.is_allowed(path):
            print(f"neumann-gui: To run {file_name(path)}, add: --method {path}", file=sys.stderr)
    return int(any(tile.has_failed for tile in exporter.results.tiles))
