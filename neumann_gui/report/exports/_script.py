"""A short Python script, on the public interface alone, that gives the same numbers as the window."""

from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.methods.own import OwnMethod
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.pipeline import Recipe, Results
from neumann_gui.experiment.settings import Settings, Setup
from neumann_gui.experiment.tiles import is_speed_map
from neumann_gui.report.pictures import FROM_TRUTH, background_box, baseline_of, region_box, ruler_of

from ._script_code import Script, ScriptInputs, call
from ._script_data import data_lines, has_built_in_phantom


def needs_arrays(settings: Settings) -> bool:
    """Return whether the script must load a picture, a drawing, a map, a response or a recording from a file."""
    setups = [tile.pinned or settings.setup for tile in settings.tiles]
    if any(tile.image or is_speed_map(tile) for tile in settings.tiles):
        return True
    if not all(has_built_in_phantom(setup) for setup in setups):
        return True
    if any(setup.medium.source != "water" or setup.elements.response != "flat" for setup in setups):
        return True
    # A tile that is subtracted from one on another grid needs that one resampled, which the public interface cannot do.
    fields = {(setup.view, setup.boundary) for setup in setups}
    return len(fields) > 1 and settings.display.difference not in (None, FROM_TRUTH)


def script_of(results: Results, array_file: str = "") -> Script:
    """Return a script that leaves the tiles' images in `images`, and prints the figures of their captions."""
    inputs = ScriptInputs(array_file)
    tile_numbers = [str(index + 1) for index in range(len(results.tiles))]
    body = script_body(results, inputs, tile_numbers)
    lines = [inputs.imports(body), ""]
    for number, result in enumerate(results.tiles, 1):
        if result.problem:
            lines.append(f"# Tile {number} is left out: {result.problem!a}")
    lines.append("images = {}  # Units are SI.")
    lines += body
    lines += _ruler_lines(results)
    return Script("\n".join(lines) + "\n", inputs.arrays)


def script_body(results: Results, inputs: ScriptInputs, labels: Sequence[str]) -> list[str]:
    """Return the lines that compute all tiles. `labels` holds, for each tile, the code to print before its figures."""
    lines = []
    for indices in _tiles_by_setup(results):
        scene = results.tiles[indices[0]].scene
        lines.append("")
        lines += data_lines(scene, _kinds_used(results, indices), inputs)
        lines += _area_lines(results)
        for index in indices:
            lines.append("")
            lines += _reconstruction_lines(results, index, inputs)
            lines += _figure_lines(results, index, labels[index], inputs)
            lines += _display_lines(results.tiles[index].recipe, _variable(index))
    return lines


def _variable(index: int) -> str:
    """Return where the script keeps the image of the tile at `index`. Tiles are numbered from 1, as in the window."""
    return f"images[{index + 1}]"


def _tiles_by_setup(results: Results) -> list[list[int]]:
    """Return the indices of the tiles that could be made, in groups that share their data."""
    indices = list(range(len(results.tiles)))
    baseline_index = results.settings.display.difference
    if baseline_index is not None and baseline_index in indices:  # The others need its image.
        indices.remove(baseline_index)
        indices.insert(0, baseline_index)
    groups: dict[Setup, list[int]] = {}
    for index in indices:
        result = results.tiles[index]
        if not result.problem:
            groups.setdefault(result.scene.setup, []).append(index)
    return list(groups.values())


def _kinds_used(results: Results, indices: Sequence[int]) -> list[Kind]:
    kinds = []
    for index in indices:
        for kind in results.tiles[index].recipe.kinds:
            if kind not in kinds:
                kinds.append(kind)
    return kinds


def _area_lines(results: Results) -> list[str]:
    """Return the lines that set `area`, the mask in which figures are measured, and `around` for a region."""
    display = results.settings.display
    if not display.show_region:
        return ["area = boundary.mask(grid)"]
    region = _mask_code(region_box(display, results.scene.grid))
    background = _mask_code(background_box(display, results.scene.grid))
    return [f"area = {region}", f"around = {background} & ~area"]


def _ruler_lines(results: Results) -> list[str]:
    if not results.settings.display.show_ruler:
        return []
    ruler = ruler_of(results.settings.display, results.scene.grid)
    start, end = np.array(ruler).tolist()
    return [
        "",
        f"# The ruler runs from {start} to {end}.",
        f"print('ruler', 'length', {ruler.length!r}, 'angle', {ruler.angle!r})",
    ]


def _mask_code(box: Array) -> str:
    (left, bottom), (right, top) = box.tolist()
    columns = f"(grid.x >= {left!r}) & (grid.x <= {right!r})"
    rows = f"(grid.y >= {bottom!r}) & (grid.y <= {top!r})"
    return f"boundary.mask(grid) & {columns} & ({rows})[:, None]"


def _reconstruction_lines(results: Results, index: int, inputs: ScriptInputs) -> list[str]:
    result = results.tiles[index]
    recipe = result.recipe
    image = _variable(index)
    if recipe.kinds:
        lines = _method_lines(recipe, image, inputs)
    else:
        lines = [f"{image} = {inputs.load('image', np.asarray(result.outcome.image))}"]
    if recipe.tidying.keywords:
        tidied = call("core.tidy", image, "grid", "boundary.mask(grid)", **recipe.tidying.keywords)
        lines.append(f"{image} = {tidied}")
    return lines


def _method_lines(recipe: Recipe, image: str, inputs: ScriptInputs) -> list[str]:
    """Return the lines that run the tile's method, after registering it if it is the user's own."""
    lines = []
    name = recipe.tile.formula
    python_file = recipe.text
    if python_file:
        name = python_file.path.name
        inputs.search_in(python_file.path.parent)
        function = f"runpy.run_path({str(python_file.path)!a})[{python_file.function_name()!a}]"
        lines.append(f"core.register_method({name!a}, {function})")
    elif isinstance(recipe.method, OwnMethod) and not recipe.method.is_portable:
        lines.append(f"# Call core.register_method for {name!a} first.")

    changed_options = []
    for option in recipe.method.options:
        value = recipe.options[option.name]
        if value != option.default:
            changed_options.append(f"{option.name}={value!r}")
    reconstruction = call("core.reconstruct", _data_argument(recipe), "grid", f"formula={name!a}", *changed_options)
    if recipe.factor != 1:
        reconstruction += f" * {recipe.factor!r}"
    lines.append(f"{image} = {reconstruction}")
    return lines


def _data_argument(recipe: Recipe) -> str:
    """Return the code for the measurement, or the pair of them, that the tile's method gets."""
    measurements: list[str] = list(recipe.kinds) if recipe.scene.source.choices else ["data"]
    if replacements := recipe.assumptions.replacements:
        acquisition = call("replace", "acquisition", *(f"{name}={value!r}" for name, value in replacements.items()))
        measurements = [f"replace({name}, acquisition={acquisition})" for name in measurements]
    if len(measurements) == 1:
        return measurements[0]
    return f"({', '.join(measurements)})"


def _figure_lines(results: Results, index: int, label: str, inputs: ScriptInputs) -> list[str]:
    """Return the lines that print the figures of the tile's caption."""
    display = results.settings.display
    image = _variable(index)
    lines = []
    if index == display.difference:
        lines.append(f"baseline = {image}")
    reference = _reference(results, index, inputs)
    if reference:
        lines.append(f"print({label}, core.compare({image}, {reference}, area))")
    elif display.show_region:
        lines += [
            f"inner, outer = {image}[area], {image}[around]",
            "has_noise = outer.size > 0 and outer.std() > 0",
            "contrast_to_noise = (inner.mean() - outer.mean()) / outer.std() if has_noise else float('nan')",
            f"print({label}, 'mean', inner.mean(), 'SD', inner.std(), 'CNR', contrast_to_noise)",
        ]
    return lines


def _reference(results: Results, index: int, inputs: ScriptInputs) -> str | None:
    """Return the code for the image that the tile is measured against, if there is one."""
    result = results.tiles[index]
    if not result.recipe.has_scale:
        return None
    baseline_index = results.settings.display.difference
    if baseline_index is not None and baseline_index != FROM_TRUTH and result.tile.shows == "image":
        baseline = baseline_of(results, index)
        if baseline is not None:
            if results.tiles[baseline_index].scene.grid == result.scene.grid:
                return "baseline"
            return inputs.load("baseline", baseline.image)
    if result.scene.truth is not None:
        return "truth"
    return None


def _display_lines(recipe: Recipe, image: str) -> list[str]:
    """Return the lines that turn the reconstruction into what the tile shows."""
    tile = recipe.tile
    if tile.shows == "error":
        return [f"{image} = (truth - {image}) * boundary.mask(grid)"]
    if tile.shows == "predicted":
        sign = "-" if recipe.predicted_sign < 0 else ""
        return [f"{image} = {sign}core.error_operator(truth, grid, boundary)"]
    lines = []
    if tile.envelope:
        lines.append(f"{image} = core.envelope({image}, {recipe.depth_direction}) * boundary.mask(grid)")
    if tile.decibels:
        lines.append(f"{image} = core.decibels({image}, {tile.decibels!r})")
    return lines
