"""The `neumann-gui` command. Most imports wait until they are needed, so that `run` loads no Qt and help is quick."""

from __future__ import annotations

import argparse
import glob
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from neumann_gui import __version__
from neumann_gui._shared.limits import NO_MEMORY

if TYPE_CHECKING:
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.settings import Settings

__all__ = ["main"]

_SUCCESS = 0
_FAILURE = 1
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    with _standard_streams():
        if words and words[0] == "run":
            return _run(words[1:])
        if words and words[0] == "slides":
            return _slides(words[1:])
        arguments = _window_parser().parse_args(words)
        from neumann_gui.gui import launch

        return launch(arguments.file)


@contextmanager
def _standard_streams() -> Iterator[None]:
    """Discard what is written to a stream that the process lacks, as it does under pythonw."""
    with ExitStack() as stack:
        if sys.stdout is None:
            stack.enter_context(redirect_stdout(stack.enter_context(open(os.devnull, "w", encoding="utf-8"))))
        if sys.stderr is None:
            stack.enter_context(redirect_stderr(stack.enter_context(open(os.devnull, "w", encoding="utf-8"))))
        yield


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="neumann-gui",
        usage="neumann-gui [FILE]\n       neumann-gui run [PROJECT | --preset NAME] --out DIR\n"
        "       neumann-gui run RECORDING... --like PROJECT --out DIR\n"
        "       neumann-gui slides PROJECT... --out FILE",
        description="Simulate and invert wave traces in 2D photoacoustic tomography.",
        epilog="'neumann-gui run --help' and 'neumann-gui slides --help' describe working without a display.",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project, picture or recording to open")
    parser.add_argument("--version", action="version", version=f"neumann-gui {__version__}")
    return parser


def _run_parser() -> argparse.ArgumentParser:
    from neumann_gui.experiment.projects import preset_titles

    preset_lines = [f"  {name:20}{title}" for name, (_group, title) in preset_titles().items()]
    parser = argparse.ArgumentParser(
        prog="neumann-gui run",
        description="Compute without a display. Writes figure.png, arrays.npz, metrics.csv and project.neumann.",
        epilog="\n".join(["presets:", *preset_lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a .neumann project, or a picture to use as phantom; with --like, recordings",
    )
    parser.add_argument("--preset", metavar="NAME", help="a preset; with neither, the paper's experiment")
    _add_method_option(parser)
    parser.add_argument(
        "--like",
        type=Path,
        metavar="PROJECT",
        help="reconstruct all frames of each recording with this project's settings",
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    return parser


def _slides_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="neumann-gui slides",
        description="Write every slide of each project, in order, as one HTML file or as a PDF. "
        "A project without slides counts as one slide.",
    )
    parser.add_argument("projects", nargs="+", type=Path, metavar="PROJECT", help="a .neumann project")
    _add_method_option(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="the .html or .pdf file to write")
    return parser


def _add_method_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="run this Python file for the project's tiles that name a file of that name; none runs otherwise",
    )


def _run(words: Sequence[str]) -> int:
    parser = _run_parser()
    arguments = parser.parse_intermixed_args(words)
    files = _with_wildcards_expanded(arguments.files)
    if arguments.preset and (files or arguments.like):
        parser.error("argument --preset: not allowed with a file")
    if arguments.like and not files:
        parser.error("--like needs the recordings to reconstruct")
    if len(files) > 1 and not arguments.like:
        parser.error("several files need --like PROJECT")
    if arguments.like:
        return _status_of(partial(_run_batch, files, arguments.like, arguments.out, arguments.method))
    source = files[0] if files else None
    return _status_of(partial(_run_experiment, source, arguments.preset, arguments.out, arguments.method))


def _slides(words: Sequence[str]) -> int:
    arguments = _slides_parser().parse_intermixed_args(words)
    projects = _with_wildcards_expanded(arguments.projects)
    return _status_of(partial(_write_slides, projects, arguments.out, arguments.method))


def _status_of(work: Callable[[], int]) -> int:
    """Do the work and return its exit status. A failure that the user can mend is told without a traceback."""
    try:
        return work()
    except ValueError as error:
        _warn(str(error))
        return _FAILURE
    except MemoryError:
        _warn(NO_MEMORY)
        return _FAILURE
    except KeyboardInterrupt:
        return _INTERRUPTED


def _with_wildcards_expanded(paths: Sequence[Path]) -> list[Path]:
    """Expand * and ?, which Windows' shells leave to the program. A pattern that matches nothing stays as it is."""
    from neumann_gui.files.recordings.programs import natural_order

    expanded = []
    for path in paths:
        matches = []
        if not os.path.lexists(path):
            pattern = str(path).replace("[", "[[]")  # Brackets are common in names, so they stand for themselves.
            matches = sorted(glob.glob(pattern), key=natural_order)
        if matches:
            expanded += [Path(match) for match in matches]
        else:
            expanded.append(path)
    return expanded


def _run_experiment(source: Path | None, preset_name: str | None, folder: Path, methods: Sequence[Path]) -> int:
    from neumann_gui.experiment.projects import preset, settings_from
    from neumann_gui.report.exports import run_into
    from neumann_gui.report.pictures import joined

    settings = settings_from(source) if source else preset(preset_name or "experiment")
    with _pipeline_for([settings], methods) as pipeline:
        exporter, written = run_into(folder, settings, pipeline, source, other_inputs=methods)
    for picture in exporter.pictures:
        _say(joined([picture.label, picture.verdict, picture.figures], " | "), sys.stdout)
    for path in written:
        _say(f"Wrote {path}", sys.stdout)
    for remark in exporter.remarks:
        _warn(remark)
    if any(tile.has_failed for tile in exporter.results.tiles):
        return _FAILURE
    return _SUCCESS


def _run_batch(recordings: Sequence[Path], project: Path, folder: Path, methods: Sequence[Path]) -> int:
    from neumann_gui import core
    from neumann_gui.experiment.projects import load_project
    from neumann_gui.experiment.sources import source_of
    from neumann_gui.report.exports import reconstruct_all

    model = load_project(project)
    if model.setup.recording is None:
        raise ValueError(f"{project.name} holds no recording. Import one in the window, and save that project.")
    guesses = source_of(model.setup).guesses
    if guesses:
        _warn(f"The project rests on guesses: {', '.join(guesses)}.")

    progress = core.Progress(_show_progress if sys.stderr.isatty() else None)
    done = 0
    with _pipeline_for([model], methods) as pipeline:
        outcomes = reconstruct_all(recordings, model, folder, pipeline, progress, other_inputs=[project, *methods])
        for number, outcome in enumerate(outcomes, 1):
            line = f"[{number}/{len(recordings)}] {outcome.path}: {outcome.text}"
            if outcome.problem:
                _say(line, sys.stderr)
            else:
                _say(line, sys.stdout)
                done += 1
    _say(f"{done} of {len(recordings)} done, in {folder}", sys.stdout)
    return _SUCCESS if done == len(recordings) else _FAILURE


def _write_slides(projects: Sequence[Path], path: Path, methods: Sequence[Path]) -> int:
    from neumann_gui import core
    from neumann_gui.experiment.projects import load_with_slides
    from neumann_gui.experiment.settings import with_fields
    from neumann_gui.experiment.slides import Slide, Viewpoint
    from neumann_gui.files.access import readable_name
    from neumann_gui.report.exports import make_folder
    from neumann_gui.report.talks import check_talk_path, write_talk

    slides: list[Slide] = []
    for project in projects:
        settings, own_slides = load_with_slides(project)
        if own_slides:
            slides += own_slides
        else:
            titled = with_fields(settings, title=settings.title or Path(readable_name(project)).stem)
            slides.append(Slide(settings=titled, view=Viewpoint(tab=settings.display.figure)))
    check_talk_path(path, slides, inputs=[*projects, *methods])

    progress = core.Progress(_show_progress if sys.stderr.isatty() else None)
    with _pipeline_for([slide.settings for slide in slides], methods) as pipeline:
        outcome = write_talk(make_folder(path.parent) / path.name, slides, pipeline, progress)
    _say(f"Wrote {path}", sys.stdout)
    for message in [*outcome.problems, *outcome.remarks]:
        _warn(message)
    return _FAILURE if outcome.problems else _SUCCESS


@contextmanager
def _pipeline_for(all_settings: Sequence[Settings], methods: Sequence[Path]) -> Iterator[Pipeline]:
    """Yield a pipeline that may run the Python files in `methods`, and no others."""
    from neumann_gui.experiment.pipeline import Pipeline
    from neumann_gui.experiment.tiles import file_name, python_files_of

    pipeline = Pipeline()
    files_of_tiles = dict.fromkeys(path for settings in all_settings for path in python_files_of(settings))
    for method in methods:
        namesakes = [path for path in files_of_tiles if file_name(path) == method.name]
        if not namesakes:
            raise ValueError(f"No tile of the project uses a Python file called {method.name}.")
        for path in namesakes:
            pipeline.own_code.allow(path, method.absolute())
    for path in files_of_tiles:
        if not pipeline.own_code.is_allowed(path):
            _warn(f"To run {file_name(path)}, add: --method {path}")
    try:
        yield pipeline
    finally:
        pipeline.own_code.stop()


def _show_progress(share: float, step: str) -> None:
    print(f"{share:4.0%}", end="\r", file=sys.stderr, flush=True)


def _warn(text: str) -> None:
    _say(f"neumann-gui: {text}", sys.stderr)


def _say(text: str, stream: TextIO) -> None:
    """Print a line, with question marks for the symbols that a console with a legacy code page lacks."""
    encoding = stream.encoding or "utf-8"
    plain_text = text.replace("\N{NO-BREAK SPACE}", " ")
    print(plain_text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
