"""What is saved, copied or exported is what the window shows."""

import re

import pytest
from driver import CONTROL, Key
from PIL import Image
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog
from small import SMALL, with_recording

from neumann_gui.cli import main
from neumann_gui.experiment.projects import load_project, preset

COARSE = SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 48, "page.dpi": 50})


def printed_by_script(user, capsys):
    user.menu("Edit", "Copy as Python")
    user.settle()
    exec(QApplication.clipboard().text(), {})
    return capsys.readouterr().out


def figures(name, text):
    return [float(number) for number in re.findall(name + r"(?:np.float\d+\()?([-+.e\d]+)", text)]


def svg_of(user, path):
    user.will_choose_file(path)
    user.key(Key.Key_E, CONTROL)
    user.settle()
    return path.read_text("utf-8")


def test_value_that_is_typed_but_not_confirmed_is_saved(user, tmp_path):
    box = user.control("setup.noise.level").box
    user.will_choose_file(tmp_path / "a.neumann")
    for percent, save in ((7, lambda: user.key(Key.Key_S, CONTROL)), (9, lambda: user.menu("File", "Save"))):
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, str(percent))
        save()
        assert load_project(tmp_path / "a.neumann").setup.noise.level == pytest.approx(percent / 100)
        assert not user.top.isWindowModified()


def test_script_prints_the_metrics_of_the_region(user, capsys):
    whole = user.pictures[1].metrics.relative_l2
    user.menu("Tools", "Region")
    shown = [picture.metrics.relative_l2 for picture in user.pictures[1:]]
    assert shown[0] != pytest.approx(whole, rel=0.05)
    assert figures("relative_l2=", printed_by_script(user, capsys)) == pytest.approx(shown, rel=1e-3)


def test_script_prints_the_region_of_a_recording(launch, tmp_path, capsys):
    user = launch(with_recording().changed_by_name({"display.show_region": True}))
    user.will_choose_file(tmp_path / "inputs.npz")
    printed, region = printed_by_script(user, capsys), user.pictures[0].region
    found = [figures(f" {name} ", printed)[0] for name in ("mean", "SD", "CNR")]
    assert found == pytest.approx([region.mean, region.deviation, region.contrast_to_noise], rel=1e-3)


def test_script_of_a_study_has_the_sweep(launch, capsys):
    user = launch(COARSE.changed_by_name({"tiles": COARSE.tiles[:1]}))
    user.tab("Study")
    shown = [each.relative_l2 for sample in user.top.study.samples for each in sample.metrics.values()]
    assert len(shown) > 4
    assert sorted(figures("relative_l2=", printed_by_script(user, capsys))) == pytest.approx(sorted(shown), rel=1e-3)


def test_figure_of_the_wipe_and_of_the_wave(launch, tmp_path):
    user = launch(COARSE)
    user.menu("Tools", "Wipe")
    wipe = svg_of(user, tmp_path / "a.svg")
    assert ("Left: Phantom" in wipe, "Mixed formula" in wipe) == (True, False)
    user.tab("Wave")
    wave = svg_of(user, tmp_path / "b.svg")
    assert (user.top.wave.movie.title in wave, "Mixed formula" in wave) == (True, False)


def test_figure_for_print_is_previewed_saved_and_followed_by_run(launch, tmp_path):
    user = launch(COARSE)
    user.menu("File", "Export", "Print")
    dialog = user.top.exports.figure_dialog
    user.choose(dialog.widths, "One column")
    for name, value in {"dpi": 100, "columns": 2, "letters": True, "metrics": False}.items():
        user.set(f"page.{name}", value)
    user.settle()
    assert dialog.size_text.text().startswith("85 × ")
    assert dialog.image.height() > dialog.image.width()
    user.will_choose_file(tmp_path / "a.svg")
    user.press("Export…", dialog)
    user.settle()
    figure = (tmp_path / "a.svg").read_text("utf-8")
    assert ("(d) UBP" in figure, "error\N{NO-BREAK SPACE}" in figure) == (True, False)

    user.will_choose_file(tmp_path / "a.neumann")
    user.key(Key.Key_S, CONTROL)
    assert main(["run", str(tmp_path / "a.neumann"), "--out", str(tmp_path)]) == 0
    with Image.open(tmp_path / "figure.png") as png:
        assert (png.width, png.info["dpi"][0]) == pytest.approx((85 / 25.4 * 100, 100), abs=1)


def test_dialog_opens_in_its_last_folder_with_its_last_format(launch, tmp_path):
    (tmp_path / "figures").mkdir()
    svg_of(launch(COARSE), tmp_path / "figures" / "a.svg")
    user, offered = launch(COARSE), []
    user.will_see(QFileDialog, lambda dialog: (offered.extend(dialog.selectedFiles()), dialog.reject()))
    user.key(Key.Key_E, CONTROL)
    assert offered == [(tmp_path / "figures" / "figure.svg").as_posix()]


def test_words_of_a_slide_wait_for_its_pictures_and_ask_for_no_controls(user):
    user.key(Key.Key_F5)
    user.settle()
    QTest.keyClick(user.top, Key.Key_Right)
    slide, note = preset("experiment"), user.top.note
    assert (user.settings.title, note.isVisible()) == (slide.title, False)
    user.settle()
    assert (note.title.text(), note.text.text(), bool(slide.hint)) == (slide.title, slide.note, True)
    user.key(Key.Key_Escape)
