import pytest
from scans import coarse_imports

from neumann_gui.gui.panels import _choosing
from neumann_gui.gui.state import _live_results

AN_HOUR_MS = 3_600_000


@pytest.fixture(autouse=True)
def coarse_previews():
    """The dialog starts afresh with each array, layout and scanner that is chosen in it."""
    with coarse_imports():
        yield


@pytest.fixture
def no_starting_points(monkeypatch):
    """Puts off the small pictures that the dialog draws unasked, for tests that do not look at them."""
    monkeypatch.setattr(_choosing, "_PAUSE_MS", AN_HOUR_MS)


@pytest.fixture
def no_checks(monkeypatch):
    """Puts off the focus check that follows each picture, for tests that read no verdict of it."""
    monkeypatch.setattr(_live_results, "_CHECK_AFTER_MS", AN_HOUR_MS)
