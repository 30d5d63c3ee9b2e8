"""A script for a whole study: one function, which is called with the numbers that change from run to run.

Each run is first written as a script of its own. With their numbers taken out, most of these are the same template.
A template becomes a function, and the numbers in which its runs differ become the parameters.
"""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.studies import Study
from neumann_gui.report.pictures import pictures_of

from ._script import script_body
from ._script_code import Script, ScriptInputs
from ._study import shown_value

# Quoted texts and names are matched too, so that digits within them are not taken for numbers.
_TOKEN = re.compile(
    r"""
    '[^']*' | "[^"]*"
    | [A-Za-z_]\w*
    | (?P<number> \d+ \.? \d* (?: e[-+]?\d+ )? )
    """,
    re.VERBOSE,
)

# The pieces of code before, between and after a script's numbers.
_Template = tuple[str, ...]


class _Run(NamedTuple):
    # The studied setting, in the unit of its control.
    value: float
    seed: int
    # The code of the numbers that fill the gaps of the run's template.
    numbers: list[str]


def study_script(study: Study, pipeline: Pipeline, progress: core.Progress, array_file: str) -> Script:
    """Return a script that prints the value, the seed and the metrics of each run and curve."""
    inputs = ScriptInputs(array_file)
    # Runs can differ in more than numbers, such as with noise and without, so there may be several templates.
    runs_by_template: dict[_Template, list[_Run]] = {}
    all_lines = []
    for value, seed, results in study.run(pipeline, progress):
        labels = [f"value, seed, {picture.label!a}" for picture in pictures_of(results) if not picture.is_truth]
        lines = script_body(results, inputs, labels)
        all_lines += lines
        template, numbers = _split_at_numbers("\n".join(lines))
        runs_by_template.setdefault(template, []).append(_Run(shown_value(study, value), seed, numbers))

    note = f"# Units are SI, but for the value that is printed: {study.setting.quantity.heading!a}."
    blocks = [f"{inputs.imports(all_lines)}\n\n{note}"]
    for number, (template, runs) in enumerate(runs_by_template.items(), 1):
        name = f"run_{number}" if len(runs_by_template) > 1 else "run"
        blocks.append(_function_with_calls(name, template, runs))
    return Script("\n\n\n".join(blocks) + "\n", inputs.arrays)


def _split_at_numbers(code: str) -> tuple[_Template, list[str]]:
    """Return the code's template, and the numbers that stood in its gaps."""
    pieces = []
    numbers = []
    start = 0
    for token in _TOKEN.finditer(code):
        if token["number"]:
            pieces.append(code[start : token.start()])
            numbers.append(token["number"])
            start = token.end()
    pieces.append(code[start:])
    return tuple(pieces), numbers


def _function_with_calls(name: str, template: _Template, runs: Sequence[_Run]) -> str:
    """Return the template as a function, followed by one call for each run."""
    # A parameter is known by its numbers in all runs, so gaps that always hold the same number share one.
    parameters: dict[tuple[str, ...], str] = {}
    body, *pieces_after_gaps = template
    for gap, piece in enumerate(pieces_after_gaps):
        numbers = tuple(run.numbers[gap] for run in runs)
        is_constant = len(set(numbers)) == 1
        if is_constant:
            body += numbers[0]
        else:
            if numbers not in parameters:
                parameters[numbers] = f"{_name_for_gap(body)}_{len(parameters) + 1}"
            body += parameters[numbers]
        body += piece

    calls = []
    for index, run in enumerate(runs):
        arguments = [repr(run.value), str(run.seed)]
        arguments += [numbers[index] for numbers in parameters]
        calls.append(f"{name}({', '.join(arguments)})")
    signature = ", ".join(["value", "seed", *parameters.values()])
    indented_body = textwrap.indent("images = {}" + body, "    ")
    return f"def {name}({signature}):\n{indented_body}\n\n\n" + "\n".join(calls)


def _name_for_gap(code_before: str) -> str:
    """Return the keyword that the gap follows, or else the variable that its line assigns to."""
    line = code_before.rpartition("\n")[-1]
    keyword = re.search(r"(\w+)=$", line)
    if keyword:
        return keyword[1]
    variable = re.match(r"\w+", line)
    if variable:
        return variable[0]
    return "number"
