from functools import partialmethod

import pytest

from neumann_gui.experiment.pipeline import Pipeline


@pytest.fixture
def no_checks(monkeypatch):
    """For tests that read no verdict. The focus check of a recording takes far longer than its picture."""
    monkeypatch.setattr(Pipeline, "run", partialmethod(Pipeline.run, checks=False))
