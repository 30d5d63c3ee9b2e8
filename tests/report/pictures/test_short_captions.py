"""A title, one line, a marked verdict and one figure of merit: in the pictures, and in print."""

import numpy as np
import pytest
from small import PIPELINE, SMALL, pictures, with_recording

from neumann_gui.experiment.settings import Tile
from neumann_gui.report.drawing._layout import METRES_PER_INCH, Layout
from neumann_gui.report.exports import Framing
from neumann_gui.report.exports._framing import figure_parts, sheet_of
from neumann_gui.report.pictures import pictures_of

DOUBTFUL = SMALL.changed_by_name({"setup.detectors.span": 3.0, "setup.noise.level": 0.1})


def panels_of(settings):
    results = PIPELINE.run(settings)
    return figure_parts(PIPELINE, results, pictures_of(results), Framing(), None).panels


def test_merit_is_the_relative_error():
    truth, picture, *_ = pictures(DOUBTFUL)
    inside = truth.scene.inside
    error = np.linalg.norm((picture.image - truth.image)[inside]) / np.linalg.norm(truth.image[inside])
    assert picture.merit.name == "error"
    assert float(picture.merit.number.removesuffix("%")) == pytest.approx(100 * error, rel=0.005)
    assert (picture.marked_headline, truth.marked_headline, truth.merit) == ("▲ Not exact", "", None)


@pytest.mark.parametrize(
    ("settings", "changes", "name"),
    [
        (SMALL, {"display.difference": 0}, "difference"),
        (SMALL, {"display.show_region": True}, "region error"),
        (with_recording(), {}, "agreement"),
        (with_recording(), {"display.show_region": True}, "CNR"),
    ],
)
def test_merit_says_what_it_measures(settings, changes, name):
    assert pictures(settings.changed_by_name(changes))[-1].merit.name == name


def test_line_begins_with_what_must_not_be_missed():
    cut = SMALL.changed_by_name({"setup.view.automatic": False, "setup.view.width": 0.008})
    truth, picture = pictures(cut.changed_by_name({"tiles": (Tile(pinned=cut.setup),)}))
    assert truth.line.startswith("cut to the view")
    assert picture.line.startswith("phantom cut to the view · Pinned")
    assert picture.line.count("cut") == 1


def test_one_column_figure_has_few_lines_under_its_images():
    settings = DOUBTFUL.changed_by_name({"page.width": 0.085})
    panels = panels_of(settings)
    layout = Layout(panels, None, sheet_of(settings.page))
    assert layout.panel_box(panels[0]).width * METRES_PER_INCH > 0.029
    assert max(len(lines) for lines in layout.captions.values()) <= 4


@pytest.mark.parametrize(("switch", "words"), [("details", "noise"), ("verdicts", "▲"), ("metrics", "error")])
def test_each_switch_of_the_page_takes_its_part_of_the_caption(switch, words):
    assert words in " ".join(panels_of(DOUBTFUL)[1].caption)
    assert words not in " ".join(panels_of(DOUBTFUL.changed_by_name({f"page.{switch}": False}))[1].caption)


def test_whole_captions_print_the_reasons_and_all_metrics():
    caption = " ".join(panels_of(DOUBTFUL.changed_by_name({"page.whole_captions": True}))[1].caption)
    assert "detectors cover" in caption
    assert "SSIM" in caption
