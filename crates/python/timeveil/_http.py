"""What the two kinds of middleware share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from ._errors import HoldError, InputError, LateError
from ._keywords import names
from ._pacer import log

Paths: TypeAlias = str | Iterable[str] | Callable[[Any], bool] | None

BODY_LIMIT = 2 << 20


def chooser(paths: Paths, spellings: Callable[[Any], Iterable[str]]) -> Callable[[Any], bool]:
    """Whether a request is to be held. `spellings` gives the paths that it may be routed by."""
    if paths is None:
        return lambda _: True
    if callable(paths):
        return paths
    wanted = {_segments(path) for path in names(paths)}
    if pattern := next((it for it in sorted(wanted) if set("{<*") & set("".join(it))), None):
        raise InputError(
            f"`paths` match exactly, so `/{'/'.join(pattern)}` would hold nothing; "
            "give a function for a route with parameters"
        )
    if not wanted:
        raise InputError("`paths` is empty, so nothing would be held")
    return lambda request: any(_segments(path) in wanted for path in spellings(request))


def _segments(path: str) -> tuple[str, ...]:
    """Routers forgive a slash too many or too few, so that must not get a request past the pacer."""
    return tuple(filter(None, path.split("/")))


def report(error: HoldError) -> None:
    # Late work has been reported as an overrun. The others mean that code and model disagree.
    if not isinstance(error, LateError):
        log.error("a response was not sent: %s", error)
