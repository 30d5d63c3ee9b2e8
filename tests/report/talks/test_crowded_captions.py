"""What tells the tiles of a crowded slide apart stays whole, and a ruler's label keeps clear of its line."""

import numpy as np
import pypdf
import pytest
from small import PIPELINE, SMALL, pictures

from neumann_gui.experiment.settings import Tile, with_fields
from neumann_gui.experiment.slides import Slide
from neumann_gui.report.drawing import Extent, Panel, Place, Ruler, Scale
from neumann_gui.report.talks import write_talk
from neumann_gui.report.talks._overlay import OverlayReader

NAMES = ["Neumann, straight rays", "Neumann, assumes water", "Many words " * 8 + "and the last", "Four", "Five"]
CROWDED = with_fields(SMALL, tiles=tuple(Tile(formula="ubp", data="neumann", name=name) for name in NAMES))


def test_the_pdf_keeps_each_title_mark_and_figure_of_six_tiles(tmp_path):
    write_talk(tmp_path / "talk.pdf", [Slide(settings=CROWDED)], PIPELINE)

    (page,) = pypdf.PdfReader(tmp_path / "talk.pdf").pages
    text = " ".join(page.extract_text().replace("·", " ").split())
    _phantom, *tiles = pictures(CROWDED)
    for name, tile in zip(NAMES, tiles, strict=True):
        words = f"{name} {tile.marked_headline} {tile.merit.text}"
        assert len(tile.marked_headline + tile.merit.text) > 20  # This is too wide for one line.
        assert " ".join(words.split()) in text


@pytest.mark.parametrize(("end", "alignment"), [((1, 0), "center"), ((1, 2), "right"), ((1, -2), "left")])
def test_a_rulers_label_on_the_page_runs_away_from_its_line(end, alignment):
    ruler = Ruler((0, 0), (end[0] / 1000, end[1] / 1000))
    panel = Panel(Place(0, 0), "", (), np.ones((2, 2)), Extent(-3, 3, -3, 3), Scale(0, 1, "gray"), ruler=ruler)
    (label,) = OverlayReader().overlay_of(panel).labels
    assert label.alignment == alignment
