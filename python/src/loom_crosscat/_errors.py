import inspect
import warnings


class LoomError(Exception):
    """Bad input, or a fault of the system. The message says where it is and what to do."""


class NotInstalledError(LoomError):
    """Node or the `loom` program is absent."""


class LoomWarning(UserWarning):
    """Something that loom read, or left out, in a way that may surprise."""


def warn(message: str) -> None:
    """Warns at the caller's own line, however deep in this package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith((__package__, "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LoomWarning, stacklevel=level)
