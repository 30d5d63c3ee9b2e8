"""Opening, saving, exporting and recovering."""

import re

import numpy as np
import pytest
from closed_form import error
from driver import CONTROL, Key, pixels, wait_until
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QLabel
from small import SMALL, is_upright_f, letter_f, with_recording

from neumann_gui import files
from neumann_gui.cli import main
from neumann_gui.experiment.projects import load_project, preset, save_project
from neumann_gui.experiment.settings import paths
from neumann_gui.report.drawing import _frames

COARSE = SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 48, "page.dpi": 50})


def test_picture_opens_upright_from_the_command_the_dialog_and_a_drop(launch, tmp_path):
    def assert_shows(name, peak):
        assert is_upright_f(user.pictures[1].image[::-1]), name
        assert user.pictures[0].image.max() == pytest.approx(peak, rel=0.02)
        assert (user.top.phantom.source.currentText(), user.top.messages.texts()) == (name, {})

    for name in ("f.tiff", "f.png", "f.jpg", "f.BMP"):
        Image.fromarray(letter_f()).save(tmp_path / name)
    np.save(tmp_path / "f.npy", letter_f()[::-1])
    user = launch(file=tmp_path / "f.tiff")
    assert_shows("f.tiff", 1)
    user.document.edit(paths.TITLE.to("Mine"), paths.NOTE.to(preset("experiment").note))
    for name in ("f.jpg", "f.BMP"):
        user.drop(tmp_path / name)
        assert_shows(name, 1)
    for name, peak in (("f.png", 1), ("f.npy", 255)):
        user.will_choose_file(tmp_path / name)
        user.press("Open…")
        assert_shows(name, peak)
    assert (user.settings.title, user.settings.note) == ("Mine", "")


def test_wide_picture_keeps_its_proportions_and_the_cursor_reads_it(launch, tmp_path):
    picture = np.full((88, 216), 255, np.uint8)
    picture[4:44, 4:108], picture[44:84, 108:212] = 0, 153
    Image.fromarray(picture).save(tmp_path / "wide.png")
    user = launch(SMALL.changed_by_name({"setup.view.size": 201, "display.show_profile": False}), tmp_path / "wide.png")
    user.press("Invert")
    canvas = user.tile(0).canvas
    for place, value in (((-4, 2), "1"), ((4, -2), "0.4"), ((4, 2), "0"), ((-4, 5), "0")):
        user.move(canvas.viewport(), user.on(canvas, place))
        assert canvas.readout == value
    white = pixels(canvas)[: canvas.height() // 2, : canvas.width() // 2] > 240
    assert white.sum(1).max() / white.sum(0).max() == pytest.approx(104 / 40, rel=0.06)


def test_file_with_several_images_asks_which(user, tmp_path):
    np.savez(tmp_path / "two.npz", first=np.ones((9, 9)), second=3 * np.ones((9, 9)))
    user.will_answer("A phantom")
    user.will_see(QInputDialog, lambda dialog: (dialog.setTextValue(dialog.comboBoxItems()[1]), dialog.accept()))
    user.drop(tmp_path / "two.npz")
    assert user.pictures[0].image.max() == pytest.approx(3)


def test_ambiguous_decimal_mark_is_asked_about(user, tmp_path):
    (tmp_path / "table.csv").write_text("1,250;1,250\n1,250;1,250\n")
    user.will_choose_file(tmp_path / "table.csv")
    user.will_answer("Decimal comma")
    user.press("Open…")
    assert user.pictures[0].image.max() == pytest.approx(1.25)


def test_bad_file_is_named_and_the_work_stays(user, tmp_path):
    before = user.settle()
    for name, content in {"empty.png": b"", "cut.neumann": b"PK\3\4", "text.tif": b"hello", "odd.bin": b""}.items():
        (tmp_path / name).write_bytes(content)
        user.drop(tmp_path / name)
        assert (user.settle(), user.settings) == (before, SMALL)
        assert name in user.top.messages.texts()["file"]


def test_names_stay_plain_text(user, tmp_path):
    path = tmp_path / "a&b %1 <img src=x>[*].png"
    Image.fromarray(letter_f()).save(path)
    user.drop(path)
    assert path.name in user.pictures[0].details
    assert "&lt;img" in user.tile(0).toolTip()
    user.drop(tmp_path / "<h1>gone.png")
    user.settle()
    labels = [label for label in user.top.findChildren(QLabel) if "<h1>" in label.text()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}


def test_saved_project_gives_the_same_pictures_elsewhere(launch, tmp_path):
    user = launch(COARSE)
    user.set("setup.noise.level", 7)
    user.press("Draw")
    user.drag_on(user.tile(0).canvas, (-3, 0), (3, 3))
    user.will_choose_file(tmp_path / "mine")
    user.key(Key.Key_S, CONTROL)
    images = [picture.image for picture in user.pictures]
    assert user.top.close()

    other = launch(COARSE)
    other.menu("File", "Open recent", "mine.neumann")
    assert all(np.array_equal(picture.image, image) for picture, image in zip(other.pictures, images, strict=True))
    assert (other.top.windowTitle().startswith("mine.neumann"), other.top.isWindowModified()) == (True, False)
    assert main(["run", str(tmp_path / "mine.neumann"), "--out", str(tmp_path)]) == 0
    assert np.array_equal(files.read_array(tmp_path / "arrays.npz", "tile2_mixed_mixed_data"), images[2])


def test_unsaved_work_is_asked_about(launch, tmp_path):
    user = launch(COARSE)
    user.set("setup.noise.level", 7)
    user.will_answer("Cancel")
    assert not user.top.close()
    user.will_answer("Save")
    user.will_choose_file(tmp_path / "kept.neumann")
    user.menu("File", "New")
    assert load_project(tmp_path / "kept.neumann").setup.noise.level == 0.07
    user.set("setup.noise.level", 2)
    user.will_answer("Discard")
    assert user.top.close()


def test_undo_never_leads_one_project_into_the_file_of_another(user, tmp_path):
    other = SMALL.changed_by_name({"setup.phantom.source": "vessels"})
    save_project(tmp_path / "other.neumann", other)
    user.document.mark_saved(tmp_path / "mine.neumann")
    user.drop(tmp_path / "other.neumann")
    user.settle()
    user.key(Key.Key_Z, CONTROL)
    user.key(Key.Key_S, CONTROL)
    assert [load_project(tmp_path / f"{name}.neumann") for name in ("mine", "other")] == [SMALL, other]


def test_undo_does_not_claim_a_file_that_other_work_has_taken(user, tmp_path):
    user.document.mark_saved(tmp_path / "a.neumann")
    user.key(Key.Key_N, CONTROL)
    user.will_choose_file(tmp_path / "a.neumann")
    user.key(Key.Key_S, CONTROL)
    user.key(Key.Key_Z, CONTROL)
    assert (user.settings, user.document.path, user.top.isWindowModified()) == (SMALL, None, True)


def test_picture_does_not_take_over_the_file_of_a_recording(launch, tmp_path):
    save_project(tmp_path / "scan.neumann", with_recording())
    Image.fromarray(letter_f()[::-1]).save(tmp_path / "f.png")
    user = launch(file=tmp_path / "scan.neumann")
    user.drop(tmp_path / "f.png")
    user.settle()
    assert (user.document.path, user.settings.setup.recording) == (None, None)
    user.press("Flip upside down")
    assert is_upright_f(user.pictures[1].image[::-1])


def test_preset_asks_about_a_drawing_but_not_about_a_slider(launch):
    user = launch(COARSE)
    user.set("setup.noise.level", 7)
    user.menu("Presets", "A limited arc")
    assert (user.settings.title, user.top.isWindowModified()) == ("A limited arc", False)
    user.key(Key.Key_Z, CONTROL)
    user.press("Draw")
    user.drag_on(user.tile(0).canvas, (-3, 0), (3, 3))
    user.will_answer("Cancel")
    user.menu("Presets", "A limited arc")
    assert (user.settings.setup.noise.level, len(user.settings.setup.phantom.marks)) == (0.07, 1)


def test_figure_shows_what_is_in_sight(launch, tmp_path):
    user = launch(COARSE)

    def exported(name):
        user.will_choose_file(tmp_path / name)
        user.key(Key.Key_E, CONTROL)
        user.settle()
        return (tmp_path / name).read_text("utf-8")

    user.key(Key.Key_L, CONTROL)
    for _ in range(3):
        user.key(Key.Key_Equal, CONTROL)
    enlarged = exported("a.svg")
    assert (">1 mm<" in enlarged, ">Neumann formula<" in enlarged, ">Dirichlet data<" in enlarged) == (
        True,
        True,
        False,
    )
    user.tab("Data")
    assert "Time (µs)" in exported("b.svg")
    user.tab("Study")
    assert "Relative L2 error (%)" in exported("c.svg")


def test_failed_save_keeps_the_window_open(user, tmp_path):
    user.document.mark_saved(tmp_path / "gone" / "a.neumann")
    user.set("setup.noise.level", 7)
    user.will_answer("Save")
    assert not user.top.close()
    assert "still open" in user.top.messages.texts()["file"]


def test_work_is_recovered_after_a_crash_only(launch, tmp_path, monkeypatch):
    monkeypatch.setattr("neumann_gui.gui.window._recovery._DELAY_MS", 50)
    save_project(tmp_path / "mine.neumann", SMALL)
    crashed = launch(file=tmp_path / "mine.neumann")
    crashed.set("setup.noise.level", 7)
    folder = tmp_path / "home" / "recovery"
    wait_until(lambda: list(folder.glob("*.json")))
    assert launch(COARSE).top.messages.texts() == {}
    (left,) = folder.glob("*.neumann")
    left.with_suffix(".lock").unlink()  # As if its process had died.
    user = launch(COARSE)
    assert re.search(r"on mine.neumann, from \d+ \w+ at \d\d:\d\d", user.top.messages.texts()["recovery"])
    user.press("Recover")
    wait_until(lambda: not left.exists())
    assert (user.settings, user.top.isWindowModified()) == (crashed.settings, True)
    assert user.document.path == tmp_path / "mine.neumann"
    user.will_answer("Discard")
    user.top.close()
    assert not list(folder.glob("*.neumann"))


def test_layout_and_theme_are_remembered(launch):
    user = launch(COARSE)
    user.reveal(user.control("setup.noise.seed"))
    user.menu("View", "Theme", "Dark")
    user.top.resize(1300, 640)
    QApplication.processEvents()
    user.top.close()
    again = launch(COARSE)
    assert (again.top.height(), again.top.theme) == (640, "dark")
    assert again.control("setup.noise.seed").isVisible()
    assert not again.control("setup.boundary.x").isVisible()


def export(user, entry, path):
    user.will_choose_file(path)
    user.menu("File", "Export", entry)
    user.settle()
    return path.read_bytes()


def test_exports_are_written_with_their_settings(launch, tmp_path):
    user = launch(COARSE)
    for entry, name, start in (
        ("Figure", "a.png", b"\x89PNG"),
        ("Figure", "a.pdf", b"%PDF"),
        ("Figure", "a.svg", b"<?xml"),
        ("Arrays", "a.npz", b"PK"),
        ("Arrays", "a.mat", b"MATLAB"),
        ("Arrays", "a.tif", b"II"),
        ("Metrics", "a.csv", b"tile,"),
        ("Traces", "a.hdf5", b"\x89HDF"),
    ):
        content = export(user, entry, tmp_path / name)
        assert content.startswith(start), name
        assert "neumann-gui 0".encode("utf-32-le" if name == "a.npz" else "ascii") in content, name


def test_animations_are_written_with_their_settings(launch, tmp_path, monkeypatch):
    user = launch(COARSE.changed_by_name({"setup.view.size": 65, "setup.detectors.count": 100}))
    monkeypatch.setattr(_frames, "_LONGER_SIDE", 48)  # Nearly all the time goes into each frame's palette.
    for entry in ("Wave", "Back-projection"):
        path = tmp_path / f"{entry}.gif"
        content = export(user, entry, path)
        assert content.startswith(b"GIF89")
        assert b"neumann-gui 0" in content
        with Image.open(path) as animation:
            assert animation.n_frames > 80


def test_figure_and_script_are_copied(user):
    user.key(Key.Key_C, CONTROL)
    user.settle()
    assert QApplication.clipboard().image().width() > 2000
    user.menu("Edit", "Copy as Python")
    user.settle()
    variables = {}
    exec(QApplication.clipboard().text(), variables)
    assert error(variables["images"][3], user.pictures[3].image) < 1e-6
    QApplication.clipboard().clear()
