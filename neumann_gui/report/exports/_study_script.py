"""A script for a whole study: one function, and a table of the numbers that change from run to run."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Sequence

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.studies import Study
from neumann_gui.report.pictures import pictures_of

from ._script import ScriptWriter

# A number that is no part of a name or a quoted text.
_PIECES = re.compile(r"""('[^']*'|"[^"]*"|[A-Za-z_]\w*)|(\d+\.?\d*(?:e[-+]?\d+)?)""")


def study_script(
    study: Study, pipeline: Pipeline, progress: core.Progress, array_file: str
) -> tuple[str, dict[str, Array]]:
    """It prints the value, the seed and the metrics of each run and curve."""
    writer, setting = ScriptWriter(array_file), study.setting.quantity
    # Runs differ in their form too, such as with noise and without. Each form gets a function.
    forms: dict[str, list[tuple[float, int, list[str]]]] = defaultdict(list)
    for value, seed, results in study.run(pipeline, progress):
        labels = [picture.label for picture in pictures_of(results) if picture.tile is not None]
        body = "\n".join(writer.body(results, lambda number: f"value, seed, {labels[number - 1]!a}"))  # noqa: B023
        numbers = [match[2] for match in _PIECES.finditer(body) if match[2]]
        forms[_PIECES.sub(lambda match: match[1] or "\0", body)].append(
            (float(f"{value / setting.factor:.12g}"), seed, numbers)
        )
    functions = [
        _function(f"run_{index}" if len(forms) > 1 else "run", *form) for index, form in enumerate(forms.items(), 1)
    ]
    heading = f"# Units are SI, but for the value that is printed: {setting.heading!a}."
    return "\n\n\n".join([f"{writer.imports(list(forms))}\n\n{heading}", *functions]) + "\n", writer.arrays


def _function(name: str, form: str, runs: Sequence[tuple[float, int, list[str]]]) -> str:
    texts = form.split("\0")
    names: dict[tuple[str, ...], str] = {}
    body = texts[0]
    for column, text in zip(zip(*(numbers for *_, numbers in runs), strict=True), texts[1:], strict=True):
        if len(set(column)) > 1 and column not in names:
            # Named after its keyword, or else after what the line assigns to.
            line = body.rpartition("\n")[2]
            word = re.search(r"(\w+)=$", line) or re.match(r"(\w*)", line)
            names[column] = f"{word[1] if word else 'number'}_{len(names) + 1}"
        body += names.get(column, column[0]) + text
    rows = [
        ", ".join([repr(value), str(seed), *(column[row] for column in names)])
        for row, (value, seed, _) in enumerate(runs)
    ]
    head = f"def {name}({', '.join(['value', 'seed', *names.values()])}):\n    images = {{}}"
    return head + textwrap.indent(body, "    ") + "\n\n\n" + "\n".join(f"{name}({row})" for row in rows)
