"""The files of a talk, read without a browser, and the command that writes them."""

import json
import re

import numpy as np
import pypdf
import pytest
from small import PIPELINE, SMALL, pictures, with_recording

from neumann_gui import core
from neumann_gui._shared.quantities import Quantity
from neumann_gui.cli import main
from neumann_gui.experiment.projects import save_project
from neumann_gui.experiment.settings import Tile, paths, with_fields
from neumann_gui.experiment.slides import Slide, StudyPlan, Viewpoint, Wipe
from neumann_gui.experiment.tiles import python_file_tile
from neumann_gui.report.drawing import GUIDE_COLOURS, Extent, Panel, Place, Scale, SpeedOutline
from neumann_gui.report.talks import write_talk
from neumann_gui.report.talks._encoding import _numbers
from neumann_gui.report.talks._overlay import OverlayReader
from neumann_gui.report.talks._sliders import slider_values

ONE_TILE = with_fields(SMALL, tiles=(Tile(),))
NOISE = paths.NOISE_LEVEL.path
AWKWARD = "</script><img onerror='x'> \"$\\frac{a$ (b"


def slide(title, settings=ONE_TILE, note="", sliders=(), **view):
    return Slide(settings=with_fields(settings, title=title, note=note), view=Viewpoint(**view), sliders=sliders)


def stored(path):
    """All that a page holds, by the ids of its elements."""
    elements = re.findall(r'<script type="application/json" id="(.*?)">(.*?)</script>', path.read_text("utf-8"))
    return {name: json.loads(text) for name, text in elements}


def contents_of(parts, index):
    return [parts[f"part-{number}"] for number in parts["slides"][index]["contents"].values()]


@pytest.mark.usefixtures("no_checks")
def test_the_pdf_has_a_page_with_what_each_slide_has_in_sight(tmp_path):
    # A figure for print that leaves its metrics out has no say here.
    two_tiles = SMALL.changed_by_name({"tiles": (Tile(), Tile(formula="ubp", name="_$\\a$")), "page.metrics": False})
    plan = StudyPlan(path=NOISE, values=(0.0, 0.1), seeds=1)
    slides = [
        slide(AWKWARD, two_tiles, note="one\u2028two\n$x$\x00", enlarged=2, sliders=(NOISE,)),
        slide("Wipe", two_tiles, wipe=Wipe(left=0, right=1, divider=0.0)),
        slide("Traces", with_recording(), tab="data", selected_detector=6),
        slide("Sum", tab="wave", animation="back-projection", moment=1.0),
        slide("Study", tab="study", study=plan),
        slide("Broken", with_recording(), note="word " * 900, tab="study", study=plan),
    ]
    outcome = write_talk(tmp_path / "talk.pdf", slides, PIPELINE)

    pages = pypdf.PdfReader(tmp_path / "talk.pdf").pages
    assert [page.mediabox.width / page.mediabox.height for page in pages] == pytest.approx([16 / 9] * 6)
    enlarged, wipe, traces, build_up, study, broken = (" ".join(page.extract_text().split()) for page in pages)
    _, mixed, ubp = pictures(two_tiles)
    assert f"{AWKWARD} one two $x$" in enlarged
    assert f"error {100 * ubp.metrics.relative_l2:.3g}" in enlarged
    assert f"error {100 * mixed.metrics.relative_l2:.3g}" not in enlarged
    assert "Along the line (mm)" in enlarged
    assert enlarged.count("_$\\a$") == 2  # The tile's name is its title, and stands in the legend.
    assert "Noise 0%" in enlarged
    assert "Phantom" in wipe
    assert "Mixed formula" in wipe
    assert "As recorded" in traces
    assert "Detector 7" in traces
    assert "200 of 200 detectors" in build_up
    assert "Noise (%)" in study
    images_drawn = [len(re.findall(rb"/I\d+\sDo", page.get_contents().get_data())) for page in pages]
    assert images_drawn == [1, 2, 2, 2, 0, 0]
    cause = "A study varies the simulation. Close the recording first."
    assert cause in broken
    assert outcome.problems == [f"Slide 6 (“Broken”): {cause}"]
    assert outcome.remarks == ["Slide 6 (“Broken”): Its note is too long for the page, and is cut short."]


def test_images_that_a_slider_leaves_alone_are_stored_once(tmp_path):
    settings = with_fields(SMALL, tiles=(Tile(), Tile(formula="ubp", pinned=SMALL.setup)))
    talk = [slide("First", settings, sliders=(NOISE,)), slide("Again", settings)]
    assert write_talk(tmp_path / "talk.html", talk, PIPELINE) == ([], [])
    parts = stored(tmp_path / "talk.html")
    assert parts["slides"][0]["sliders"][0]["steps"] == [f"{percent}%" for percent in range(0, 41, 5)]
    images = [value for value in parts.values() if isinstance(value, str)]
    assert len(images) == 9 + 2  # The tile at each step, the phantom and the pinned tile.


def test_the_page_has_the_guides_and_curves_of_the_figure(tmp_path):
    settings = ONE_TILE.changed_by_name({"display.show_region": True, "display.profile": ((-0.5, 0), (0.5, 0.2))})
    write_talk(tmp_path / "talk.html", [slide("Guides", settings)], PIPELINE)
    parts = stored(tmp_path / "talk.html")
    (content,) = contents_of(parts, 0)
    on_truth, on_tile = (parts[f"part-{item['overlay']}"]["strokes"] for item in content["items"])
    lines = {stroke["colour"][:7]: parts[f"part-{stroke['lines']}"][0] for stroke in on_truth}
    # The field reaches 10 mm from its centre.
    assert lines[GUIDE_COLOURS["profile"]] == pytest.approx([-5, 0, 5, 2])
    assert np.abs(lines[GUIDE_COLOURS["region"]]) == pytest.approx(3.5)
    assert GUIDE_COLOURS["profile"] not in [stroke["colour"][:7] for stroke in on_tile]
    truth_curve, _ = content["chart"]["curves"]
    assert parts[f"part-{truth_curve['x']}"][-1] == pytest.approx(np.hypot(10, 2), abs=1e-3)


def test_the_speeds_of_a_medium_are_written_where_the_figure_has_them():
    outline = SpeedOutline(np.array([(0, 0), (1, 2)]), "1450 m/s", np.array([0.5, 2]), True, False)
    panel = Panel(Place(0, 0), "", (), np.ones((2, 2)), Extent(-3, 3, -3, 3), Scale(0, 1, "gray"), outlines=[outline])
    strokes, labels = OverlayReader().overlay_of(panel)
    assert labels == [("1450 m/s", 0.5, 2, f"{outline.colour}ff", True, "center")]
    assert strokes[-1].lines[0] == pytest.approx(outline.points)


@pytest.mark.usefixtures("no_checks")
def test_a_slider_that_cannot_act_is_remarked_on(tmp_path):
    talk = [
        slide("Recorded", with_recording(), sliders=(NOISE,), tab="data"),
        slide("Study", sliders=(NOISE,), tab="study", study=StudyPlan(path=NOISE, values=(0.0,), seeds=1)),
    ]
    assert write_talk(tmp_path / "talk.html", talk, PIPELINE).remarks == [
        "Slide 1 (“Recorded”): The slider “Noise” changes nothing that is in sight.",
        "Slide 2 (“Study”): The slider “Noise” does not apply to it, and is left out.",
    ]


def test_every_slider_steps_over_its_range_and_through_the_slides_own_value():
    quantities = [setting.description for setting in paths.described_within(paths.SETUP)]
    with_sliders = [quantity for quantity in quantities if isinstance(quantity, Quantity) and quantity.usual]
    assert with_sliders
    for quantity in with_sliders:
        low, high = quantity.usual
        for shown in (low, low + 0.013 * (high - low), high, 1.5 * high):
            for count in (3, 5, 9):
                own = quantity.stored(shown)
                values = slider_values(quantity, own, count)
                assert {own, quantity.stored(low), quantity.stored(high)} <= set(values)
                assert values == sorted(values)
                assert count - 1 <= len({quantity.text(value) for value in values}) == len(values) <= count


def test_coordinates_far_from_zero_keep_their_detail():
    points = np.array([(5000.001, 0.0), (np.nan, np.nan), (5000.002, 0.001)])
    assert _numbers(points) == [5000.001, 0, None, None, 5000.002, 0.001]
    assert _numbers(np.array([np.inf])) == [None]


@pytest.mark.parametrize("name", ["talk.html", "talk.pdf"])
def test_cancelling_leaves_the_earlier_file(tmp_path, name):
    path = tmp_path / name
    path.write_text("earlier")

    def cancel_at_second_slide(share, step):
        if share >= 0.5:
            progress.cancel()

    progress = core.Progress(cancel_at_second_slide)
    with pytest.raises(core.Cancelled):
        write_talk(path, [slide("First", tab="study"), slide("Second")], PIPELINE, progress)
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


def test_the_command_writes_all_slides_in_order(tmp_path):
    save_project(tmp_path / "a.neumann", ONE_TILE, [slide("One"), slide("Two")])
    save_project(tmp_path / "plain.neumann", ONE_TILE)
    out = tmp_path / "new" / "talk.html"
    assert main(["slides", str(tmp_path / "plain.neumann"), str(tmp_path / "a.n*"), "--out", str(out)]) == 0
    assert [entry["title"] for entry in stored(out)["slides"]] == ["plain", "One", "Two"]


def test_the_command_runs_own_code_only_if_asked(tmp_path, capsys):
    method = tmp_path / "mine.py"
    method.write_text("import numpy as np\ndef mine(data, grid):\n    return np.ones(grid.shape)\n")
    own = with_fields(SMALL, tiles=(python_file_tile(method),))
    save_project(tmp_path / "a.neumann", ONE_TILE, [slide("Plain"), slide("Mine", own)])
    words = ["slides", str(tmp_path / "a.neumann"), "--out", str(tmp_path / "talk.html")]

    def problem_shown():
        (content,) = contents_of(stored(tmp_path / "talk.html"), 1)
        return content["items"][1]["captions"][0]["problem"]

    assert main(words) == 1
    assert problem_shown()
    assert re.search(f"Slide 2 \\(“Mine”\\): .*{re.escape(problem_shown())}", capsys.readouterr().err)
    assert main([*words, "--method", str(method)]) == 0
    assert problem_shown() == ""


def test_the_command_replaces_nothing_but_an_earlier_talk(tmp_path, capsys):
    project = tmp_path / "a.neumann"
    save_project(project, ONE_TILE, [slide("Quick", tab="study")])
    (tmp_path / "same.html").hardlink_to(project)
    (tmp_path / "paper.pdf").write_text("somebody's paper")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for name, cause in [
        ("same.html", "would overwrite the input"),
        ("paper.pdf", "not an earlier export of slides"),
        ("a.neumann", "must end in .html or .pdf"),
    ]:
        assert main(["slides", str(project), "--out", str(tmp_path / name)]) == 1
        assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

    for _ in range(2):
        main(["slides", str(project), "--out", str(tmp_path / "talk.pdf")])
        assert "Wrote" in capsys.readouterr().out
