"""The `neumann-gui` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from neumann_gui import __version__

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
        _run(arguments.project, arguments.preset, arguments.out)
    except (ValueError, MemoryError) as error:
        print(f"neumann-gui: {error or 'There is not enough memory.'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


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
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    return parser


def _run(project: Path | None, preset_name: str | None, folder: Path) -> None:
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.projects import preset, settings_from
    from neumann_gui.report.exports import Exporter

    settings = settings_from(project) if project else preset(preset_name or "experiment")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    pipeline = Pipeline()
    exporter = Exporter(pipeline, pipeline.run(settings))
    written = exporter.everything(folder)
    lines = [" | ".join(filter(None, (p.label, p.verdict, p.figures))) for p in exporter.pictures]
    report = "\n".join([*lines, *(f"Wrote {path}" for path in written)])
    # A console with a legacy code page lacks some of the symbols.
    encoding = sys.stdout.encoding or "utf-8"
    print(report.replace("\N{NO-BREAK SPACE}", " ").encode(encoding, "replace").decode(encoding))
