import zipfile

import pytest
from small import POSITIONED, SMALL

from neumann_gui.experiment.projects import load_project, load_with_slides, save_project
from neumann_gui.experiment.settings import paths
from neumann_gui.experiment.slides import Slide, Viewpoint, Wipe


def test_project_holds_its_slides_and_each_array_once(tmp_path):
    slides = (
        Slide(settings=POSITIONED, view=Viewpoint(wipe=Wipe(left=0, right=1, divider=0.002))),
        Slide(settings=POSITIONED.changed(paths.SOUND_SPEED.to(1500)), sliders=(paths.SOUND_SPEED.path,)),
    )
    save_project(tmp_path / "talk.neumann", SMALL, slides)
    assert load_with_slides(tmp_path / "talk.neumann") == (SMALL, slides)
    assert load_project(tmp_path / "talk.neumann") == SMALL
    with zipfile.ZipFile(tmp_path / "talk.neumann") as archive:
        assert sum(name.startswith("arrays/") for name in archive.namelist()) == 3  # Traces, positions and reference.


@pytest.mark.parametrize(("path", "reason"), [("setup.noise.levle", "no number"), ("setup.noise.seed", "no slider")])
def test_slide_keeps_only_sliders_that_exist(path, reason):
    with pytest.raises(ValueError, match=reason):
        Slide(settings=SMALL, sliders=(path,))
