"""The exceptions and the warnings. The native module raises these too."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from types import FrameType
from typing import NamedTuple


class Error(Exception):
    """The base of timeveil's exceptions."""


class Fault(NamedTuple):
    """One thing that is wrong, and where. Lines and columns count from 1."""

    file: str | None
    line: int | None
    column: int | None
    cause: str


class _PlacedError(Error):
    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults: list[Fault] = list(faults) or [Fault(None, None, None, message)]
        self.file, self.line, self.column, self.cause = self.faults[0]


class InputError(_PlacedError, ValueError):
    """A file, a formula or an argument is malformed, or does not fit the question.

    `file`, `line`, `column` and `cause` are those of the first fault, and None where they do not
    apply. A model can have several faults, which are all in `faults`.
    """


class OutputError(_PlacedError, OSError):
    """A file could not be written. What it held before is still there."""


class LimitError(Error):
    """A limit stopped work that has no verdict, such as reading or saving.

    A question does not raise this: its verdict is then `unknown`.
    """


class InternalError(Error):
    """timeveil caught itself in a mistake."""


class HoldError(Error):
    """A pacer does not let the reply go. Like a reply, this comes at a fixed time."""


class LateError(HoldError):
    """The work missed its last moment, and no later one is allowed."""


class TimeveilWarning(UserWarning):
    """Something is doubtful, such as a secret that no trace satisfies."""


# Tracebacks name them as users catch them.
for _kind in (Error, InputError, OutputError, LimitError, InternalError, HoldError, LateError):
    _kind.__module__ = "timeveil"


def unreadable(path: str, code: int | None, message: str) -> Exception:
    """The exception for a file that cannot be read, as `open` would raise it."""
    if code is None:
        return InputError(f"{path}: {message}", [Fault(path, None, None, message)])
    if os.name == "nt":
        return OSError(0, message, path, code)
    return OSError(code, os.strerror(code), path)


def warn(messages: Iterable[str]) -> None:
    """Give warnings, as from the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, TimeveilWarning, stacklevel=level)


# `functools` stands between the caller and a cached property.
_OURS = ("timeveil", "functools")
