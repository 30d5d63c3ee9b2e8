"""What the window holds: the document, the results that follow it, and the threads that compute them."""

from ._document import Document
from ._job_thread import JobThread, describe
from ._live_results import LiveResults, Snapshot
from ._preferences import Preferences
from ._region_editor import RegionEditor

__all__ = ["Document", "JobThread", "LiveResults", "Preferences", "RegionEditor", "Snapshot", "describe"]
