"""Methods that users write: one function each, from a script, a file or an installed package."""

from ._function import OwnFunction, OwnMethod
from ._imports import stamp_of
from ._process_sandbox import ProcessSandbox
from ._python_file import PythonFile
from ._sandbox import OwnFailure, Sandbox

__all__ = ["OwnFailure", "OwnFunction", "OwnMethod", "ProcessSandbox", "PythonFile", "Sandbox", "stamp_of"]
