"""What the window holds: the document, the results that follow it, and the threads that compute them."""

from ._document import Document
from ._job_thread import JobThread, describe
from ._live_results import STALE_AFTER_MS, LiveResults
from ._preferences import Preferences
from ._ready import (
    MeansRequest,
    MovieRequest,
    MovieWithTraces,
    ReadyKey,
    ReadyResults,
    Snapshot,
    StudyRequest,
    Subject,
    TracesRequest,
    ViewRequest,
    subject_of,
)
from ._region_editor import RegionEditor

__all__ = [
    "STALE_AFTER_MS",
    "Document",
    "JobThread",
    "LiveResults",
    "MeansRequest",
    "MovieRequest",
    "MovieWithTraces",
    "Preferences",
    "ReadyKey",
    "ReadyResults",
    "RegionEditor",
    "Snapshot",
    "StudyRequest",
    "Subject",
    "TracesRequest",
    "ViewRequest",
    "describe",
    "subject_of",
]
