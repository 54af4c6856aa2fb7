"""The gate for services, which is also a decorator."""

from __future__ import annotations

import functools
import inspect
import logging
from collections.abc import Callable, Mapping, Sequence
from contextvars import Context
from typing import Any, Literal, NamedTuple, TypeVar, cast

from . import _native
from ._errors import InputError
from ._keywords import Path, Time, names, quantity
from ._recorder import Recorder
from ._request import Request
from ._supervisor import Supervisor

F = TypeVar("F", bound=Callable[..., Any])

log = logging.getLogger("timeveil")


class Overrun(NamedTuple):
    """A reply that was not ready by its last moment. Both times are seconds from its start."""

    moment: float
    elapsed: float


class Pacer:
    """Holds each reply until a moment that a supervisor fixes, so that its time tells nothing.

    Use it as a decorator, or give it to the middleware of `timeveil.asgi` or `timeveil.wsgi`.
    Each request counts from its own start, so threads and processes need share nothing.
    """

    def __init__(
        self,
        supervisor: Supervisor | Path | None,
        *,
        input: str | None = "request",
        reply: str | Sequence[str] | Mapping[str, str | None] = "reply",
        late: Literal["double", "fail"] = "double",
        on_overrun: Callable[[Overrun], object] | None = None,
        recorder: Recorder | None = None,
        default_tick_length: Time | None = None,
        spin: float = 250e-6,
    ) -> None:
        """Set one up. The default names are those of a supervisor from `measure`.

        Args:
            supervisor: Or the path of one. With None and a recorder, **nothing is held** until
                `replace`.
            input: The action with which a request starts, or None if there is no such action.
            reply: The action that answers it, or several, of which `label` picks one. A mapping
                gives the symbol that each is seen as, if it has no name of its own.
            late: Work that misses its last moment goes at twice that moment, or four times, and
                so on. With `"fail"` it ends in a `LateError`, and async work is cancelled.
            on_overrun: Called for each such miss, before the wait. Keep it short.
            recorder: Records how long each request's work takes.
            default_tick_length: For a supervisor that records none, as in `"1ms"`.
            spin: The seconds at the end of each wait for which the thread stays awake.

        Raises:
            InputError: If the supervisor does not have these actions, or cannot keep time.
        """
        # A synthesis that failed has None for its supervisor, which must not open the gate.
        if supervisor is None and recorder is None:
            raise InputError("a pacer with no supervisor holds nothing, and is only for recording")
        if not spin >= 0:
            raise InputError(f"`spin` is a number of seconds, not {spin!r}")
        replies = reply if isinstance(reply, Mapping) else dict.fromkeys(names(reply))
        self._spin = spin
        self._core = _native.Pacer(
            None if supervisor is None else _table(supervisor),
            list(replies.items()),
            None if recorder is None else recorder._buffer,
            functools.partial(_report, on_overrun),
            {"input": input, "late": late, "default_tick_length": quantity(default_tick_length)},
        )

    def __call__(self, function: F) -> F:
        """Hold the result or the exception of each call of a plain or async function.

        A call raises `HoldError` if its reply may not go.
        """
        if not callable(function) or _is_generator(function):
            raise TypeError(f"a pacer holds a function that returns once, and not {function!r}")

        @functools.wraps(function)
        async def awaiting(*arguments: Any, **keywords: Any) -> Any:
            return await self._begin().run_async(lambda: function(*arguments, **keywords))

        @functools.wraps(function)
        def blocking(*arguments: Any, **keywords: Any) -> Any:
            result = self._begin().run(lambda: function(*arguments, **keywords))
            if inspect.iscoroutine(result):
                result.close()
                raise TypeError(
                    f"{function!r} returned a coroutine, whose work would come after the wait: "
                    "put the pacer directly on the `async def`"
                )
            return result

        is_async = any(map(inspect.iscoroutinefunction, (function, type(function).__call__)))
        return cast(F, awaiting if is_async else blocking)

    def replace(self, supervisor: Supervisor | Path) -> None:
        """Run another supervisor for the requests that start from now on.

        Raises:
            InputError: If it does not fit. The old one then stays.
        """
        self._core.replace(_table(supervisor))

    @property
    def overruns(self) -> int:
        """How many replies have missed their last moment. Each is also a warning in the log."""
        return self._core.overruns

    @property
    def last_moment(self) -> float | None:
        """The seconds that work may take without being late, or None if nothing is held."""
        return self._core.last_moment

    def bits(self, slowest: float) -> float | None:
        """The most that the time of one reply can tell, if no work takes over `slowest` seconds."""
        return self._core.bits(slowest)

    def __repr__(self) -> str:
        if self.last_moment is None:
            return "<Pacer: holds nothing>"
        return f"<Pacer: last moment at {self.last_moment * 1000:g} ms, {self.overruns} overruns>"

    def _begin(self) -> Request:
        return Request(self._core, self._spin)


def _table(supervisor: Supervisor | Path) -> _native.Supervisor:
    return (
        supervisor if isinstance(supervisor, Supervisor) else Supervisor.load(supervisor)
    )._table


def _is_generator(function: object) -> bool:
    return inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function)


def _report(callback: Callable[[Overrun], object] | None, moment: float, elapsed: float) -> None:
    log.warning("a reply missed its last moment of %g s, and took %g s", moment, elapsed)
    try:
        if callback is not None:
            # Outside of the request's context, `label` cannot reach a hold that is in use.
            Context().run(callback, Overrun(moment, elapsed))
    except Exception:
        log.exception("`on_overrun` failed, and the reply is held all the same")
