"""Every number of the settings at its extremes gives a picture or a reason, and never a traceback."""

import json
import random
import zipfile

import numpy as np
import pytest
from small import RECORDED, SMALL, pictures, with_recording

from neumann_gui._shared.quantities import Quantity
from neumann_gui.cli import main
from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Stored, StoredMap, Tile, paths

TINY = {"setup.view.size": 17, "setup.view.automatic": False, "page.dpi": 50}
SIMULATION = SMALL.changed_by_name(
    {
        **TINY,
        "setup.detectors.count": 16,
        "setup.boundary.shape": "ellipse",
        "setup.band": {"on": True, "center": 3e5},
        "setup.noise.level": 0.1,
        "setup.processing.total_variation": True,
        "tiles": (Tile(),),
    }
)
RECORDING = with_recording(band_pass=True, band_high=2e6, full_ring=False).changed_by_name(
    {**TINY, "setup.recording.values": Stored(RECORDED[::8])}
)
SPEED_MAP = StoredMap(values=Stored(np.full((5, 5), 1550.0)), width=0.006)
MAPPED = SIMULATION.changed_by_name({"setup.medium": {"source": "own", "map": SPEED_MAP}})
NUMBERS = [
    setting
    for part in (paths.SETUP, paths.DISPLAY, paths.PAGE)
    for setting in paths.described_within(part)
    if isinstance(setting.described, Quantity)
]
EXTREMES = (1e308, -1e308, 1e-308, 10**400, 10**18, 1e-18)


def settings_that_use(path):
    if paths.RECORDING.contains(path):
        return RECORDING
    if path.startswith("setup.medium.map."):
        return MAPPED
    return SIMULATION


def project_with(path, value, folder):
    """Writes the number past all checks, as a text editor would."""
    save_project(folder / "sound.neumann", settings_that_use(path))
    with zipfile.ZipFile(folder / "sound.neumann") as sound, zipfile.ZipFile(folder / "odd.neumann", "w") as odd:
        document = json.loads(sound.read("project.json"))
        *parents, name = path.split(".")
        fields = document["settings"]
        for parent in parents:
            fields = fields[int(parent) if parent.isdigit() else parent]
        fields[name] = value
        odd.writestr("project.json", json.dumps(document))
        for member in set(sound.namelist()) - {"project.json"}:
            odd.writestr(member, sound.read(member))
    return folder / "odd.neumann"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("setting", NUMBERS, ids=lambda setting: setting.path)
def test_each_number_gives_a_picture_or_our_own_reason(setting, tmp_path):
    for value in EXTREMES:
        try:
            shown = pictures(load_project(project_with(setting.path, value, tmp_path)))
        except ValueError as error:
            reason = str(error)
        else:
            assert all(np.isfinite(picture.image).all() for picture in shown), value
            continue
        assert reason.endswith("."), "a library's message, and no sentence of ours"
        if abs(value) > 1e18:
            assert setting.path in reason


def test_the_command_names_the_number(tmp_path, capsys):
    chance = random.Random(1)
    cases = [(paths.DURATION.path, 1e308), (paths.TIME_STEP.path, 1e-308), ("tiles.0.options.steps", 10**400)]
    cases += [(setting.path, chance.choice((1e308, 10**400))) for setting in chance.sample(NUMBERS, 5)]
    for path, value in cases:
        assert main(["run", str(project_with(path, value, tmp_path)), "--out", str(tmp_path / "out")]) == 1
        assert path.rpartition(".")[2] in capsys.readouterr().err


def test_the_window_names_the_number_and_keeps_its_settings(user, tmp_path):
    def messages():
        user.settle()
        return " ".join(user.top.messages.texts().values())

    user.drop(project_with(paths.DURATION.path, 1e308, tmp_path))
    assert "setup.detectors.duration: it is too large" in messages()
    for setting, typed in ((paths.DURATION, "1e308"), (paths.TIME_STEP, "1e-308"), (paths.DETECTOR_COUNT, "9" * 30)):
        user.set(setting.path, typed)
        assert f"{setting.quantity.label} must lie between" in messages()
    assert user.settings == SMALL


@pytest.mark.parametrize("change", [paths.SOUND_SPEED.to(1e-3), paths.RING_RADIUS.to(1e3)])
def test_a_fit_says_when_sound_gets_nowhere(change):
    tiles = paths.TILES.to((Tile(formula="model-based"),))
    (picture,) = pictures(RECORDING.changed(change, tiles, paths.VIEW_AUTOMATIC.to(True)))
    assert "less than one pixel" in picture.problem
