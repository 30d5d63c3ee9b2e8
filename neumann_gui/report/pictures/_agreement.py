"""The agreement of opposite views against the size of detail: the measure of quality that needs no true image."""

from collections.abc import Sequence

from neumann_gui.core.focus import Agreement, NoCheck
from neumann_gui.experiment.pipeline import Results
from neumann_gui.report.drawing import AxisLabels, Chart, Curve, colour_of_curve

from ._picture import Picture

_MM_PER_METRE = 1e3
_PERCENT = 100


def agreement_chart(results: Results, pictures: Sequence[Picture]) -> Chart:
    """A curve for each set of tiles that work on the same data, and the level of chance for the first of them."""
    tiles_by_agreement: dict[Agreement, list[Picture]] = {}
    for picture in pictures:
        focus = None if picture.tile is None else results.tiles[picture.tile].checks.focus
        if focus and isinstance(focus.agreement, Agreement):
            tiles_by_agreement.setdefault(focus.agreement, []).append(picture)

    curves = []
    for agreement, sharing in tiles_by_agreement.items():
        label = ", ".join(picture.title for picture in sharing)
        sizes = agreement.wavelengths * _MM_PER_METRE
        curves.append(Curve(label, sizes, agreement.values * _PERCENT, colour_of_curve(sharing[0].tile)))
    if curves:
        first = next(iter(tiles_by_agreement))
        curves.append(Curve("By chance, at most", curves[0].x, first.chance * _PERCENT, colour_of_curve(None)))
    return Chart(curves, AxisLabels("Size of detail: wavelength (mm)", "Agreement (%)"), logarithmic=(True, False))


def why_no_agreement(results: Results) -> str:
    """Why `agreement_chart` has no curve."""
    if results.has_pending_checks:
        return "Comparing opposite views…"
    checks = [tile.checks.focus for tile in results.tiles if tile.checks.focus]
    if any(check.agreement is NoCheck.NO_OPPOSITE_VIEWS for check in checks):
        return "This layout has no opposite views to compare. That takes an arc of more than half a ring."
    for check in checks:
        if check.problem:
            return check.problem
    return "The data hold no signal to compare."
