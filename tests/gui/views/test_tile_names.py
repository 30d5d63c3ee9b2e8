"""The names that users give their tiles."""

import re

from driver import CONTROL, Key
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog, QLineEdit

from neumann_gui.report.exports import Exporter

NAME = "_<b>Our</b> $formula$ & µ"


def type_name(dialog):
    dialog.findChild(QLineEdit).insert(NAME)
    QTest.keyClick(dialog, Key.Key_Return)


def test_a_name_reaches_captions_and_exports_without_computing_again(user, tmp_path):
    before = user.settle().results.tiles[0].outcome
    user.will_see(QInputDialog, type_name)
    user.tile_menu(1, "Rename")
    picture = user.pictures[1]
    assert (picture.title, picture.label) == (NAME, NAME)
    assert picture.details.startswith("Neumann formula")
    assert user.live.snapshot.results.tiles[0].outcome is before

    exporter = Exporter(user.live.pipeline, user.live.snapshot.results)
    assert list(exporter.images())[1] == "tile1_b_our_b"
    exporter.figure(tmp_path / "figure.svg")
    in_title_and_legend = re.findall(
        "_&lt;b&gt;Our", (tmp_path / "figure.svg").read_text("utf-8").split("</metadata>")[1]
    )
    assert len(in_title_and_legend) == 2

    user.tool_menu(user.top.comparison.difference, "Show errors")
    assert user.pictures[1].title.endswith(f" − {NAME}")
    for _ in range(2):
        user.key(Key.Key_Z, CONTROL)
    assert user.pictures[1].title == "Neumann formula"
