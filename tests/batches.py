"""Running small batches through the command."""

from small import with_recording

from neumann_gui.cli import main
from neumann_gui.experiment.projects import save_project

TILE = "tile1_ubp_recorded_dirichlet_data"


def save_model(path, settings=None):
    """Its figure is coarse and bare, which is quicker."""
    bare = {"page.dpi": 72, "page.colour_bars": False, "page.profile": False}
    save_project(path, (settings or with_recording()).changed_by_name(bare))


def run(folder, *names, model=None, out="out", options=()):
    """Run the batch of these files in `folder`, like a project that is saved there."""
    project = folder / "model.neumann"
    if model or not project.exists():
        save_model(project, model)
    paths = [str(folder / name) for name in names]
    return main(["run", *paths, "--like", str(project), "--out", str(folder / out), *options])


def files_in(folder):
    """The content of each file, by its path in the folder."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
