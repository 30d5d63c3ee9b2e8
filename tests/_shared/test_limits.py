import re
import subprocess
import sys

import pytest

from neumann_gui._shared import limits
from neumann_gui.experiment.projects import save_project
from neumann_gui.experiment.settings import Settings


@pytest.mark.parametrize(
    ("membership", "contents"),
    [
        ("0::/box/job", {"box/memory.max": 900, "box/memory.current": 500, "box/memory.stat": "inactive_file 100",
                         "box/job/memory.max": "max"}),
        ("3:cpu:/\n4:memory:/elsewhere", {"memory/memory.limit_in_bytes": 900, "memory/memory.usage_in_bytes": 500,
                                          "memory/memory.stat": "total_inactive_file 100"}),
    ],
)  # fmt: skip
def test_limit_of_a_container_counts(membership, contents, tmp_path, monkeypatch):
    for name, content in {"own": membership, **contents}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(limits, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(limits, "_GROUPS", tmp_path)
    assert limits.free_memory() == 500


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_project_past_the_limit_of_the_process_is_refused_at_once(tmp_path):
    save_project(
        tmp_path / "a.neumann", Settings().changed_by_name({"setup.view.size": 2049, "setup.detectors.count": 8192})
    )
    code = "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2); import neumann_gui.__main__"
    words = ["run", tmp_path / "a.neumann", "--out", tmp_path]
    outcome = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True, check=False)
    assert re.fullmatch(r"neumann-gui: This needs about .* and [0-3]\.\d GB is free\. Reduce .*\n", outcome.stderr)
