"""Methods that users write: one function each, from a script, a file or an installed package."""

from ._function import OwnFunction, OwnMethod
from ._isolation import OwnFailure, ProcessSandbox, Sandbox
from ._python_file import PythonFile

__all__ = ["OwnFailure", "OwnFunction", "OwnMethod", "ProcessSandbox", "PythonFile", "Sandbox"]
