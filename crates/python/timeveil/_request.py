"""One request at a pacer: its work, and the wait until its reply may go.

The native hold decides every moment. How late a sleeper wakes depends on how long it slept, and so
on when the work ended. So each wait wakes early, and stays awake until the moment.
"""

from __future__ import annotations

import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._errors import HoldError

if TYPE_CHECKING:
    import asyncio

T = TypeVar("T")

# An event loop sleeps for whole milliseconds, and may round up twice.
_LOOP_STEP = 0.001

_current: ContextVar[_native.Hold] = ContextVar("timeveil_request")
# The loop keeps only a weak reference to a task.
_given_up: set[asyncio.Future[Any]] = set()


def label(*, class_: str | None = None, reply: str | None = None) -> None:
    """Say something about the request under way. Outside of a pacer this does nothing.

    Args:
        class_: What a `Recorder` files it under, such as `"known"`. Use a few constants.
        reply: Which of the pacer's replies its result is, if not the first.
    """
    if hold := _current.get(None):
        hold.label(reply, class_)


def observe(symbol: str) -> None:
    """Tell the supervisor of a symbol that it sees between the input and the reply.

    If its model does not allow that, the request ends in a `HoldError` at its last moment.
    """
    if hold := _current.get(None):
        hold.observe(symbol)


class Request:
    """Its clock starts when it is made."""

    def __init__(self, pacer: _native.Pacer, spin: float) -> None:
        self.hold = pacer.begin()
        self._is_working = True
        self._has_waited = False
        self._failure: HoldError | None = None
        self._spin = spin

    @contextmanager
    def working(self) -> Iterator[None]:
        """Lets the work label this request, and counts an overrun if it is cancelled late."""
        token = _current.set(self.hold)
        try:
            yield
        except BaseException as error:
            if not isinstance(error, Exception):
                self.hold.abandon()
            raise
        finally:
            # A coroutine that was left unfinished is closed in another context.
            with suppress(ValueError):
                _current.reset(token)

    def run(self, work: Callable[[], T]) -> T:
        """Do the work, and hold its result or its exception."""
        try:
            with self.working():
                result = work()
        except Exception:
            self.release()
            raise
        self.release()
        return result

    def release(self) -> None:
        """Say that the reply is ready, and sleep until it may go."""
        self.hold.ready()
        while (left := self.hold.poll()) is not None:
            if left > self._spin:
                time.sleep(left - self._spin)
            else:
                _native.Hold.spin(left)

    async def run_async(self, work: Callable[[], Awaitable[T]]) -> T:
        """Await the work, and hold its result or its exception."""

        async def held() -> T:
            try:
                with self.working():
                    result = await work()
            except Exception:
                await self.release_async()
                raise
            await self.release_async()
            return result

        return await (held() if self.hold.time_left() is None else self._race(held()))

    async def release_async(self) -> None:
        """Say that the reply is ready, and wait until it may go.

        A later call shares the fate of the first, so a wait that was cancelled is no way out.
        """
        import asyncio

        if self._is_working:
            self._is_working = False
            self.hold.ready()
        while not self._has_waited:
            try:
                left = self.hold.poll()
            except HoldError as error:
                left, self._failure = None, error
            if left is None:
                self._has_waited = True
            else:
                await asyncio.sleep(self._nap(left))
        if self._failure is not None:
            raise self._failure

    def _nap(self, left: float) -> float:
        """How long the event loop may sleep. For the last stretch it only turns to other tasks."""
        left -= self._spin + _LOOP_STEP
        return max(left - _LOOP_STEP, _LOOP_STEP / 2) if left > 0 else 0

    async def _race(self, held: Awaitable[T]) -> T:
        """Gives up work at the deadline. It has a task of its own, so that the failure need not
        wait for it to clean up."""
        import asyncio

        task = asyncio.ensure_future(held)
        try:
            while self._is_working and not task.done():
                left = self.hold.time_left() or 0
                if left > 0:
                    await asyncio.wait([task], timeout=self._nap(left))
                    continue
                self._is_working = False
                # A loop that comes by this late was kept from it, perhaps by the work.
                self.hold.give_up(has_blocked=-left > _LOOP_STEP)
                task.cancel()
                await self.release_async()
            return await task
        finally:
            task.cancel()
            _given_up.add(task)
            task.add_done_callback(_forget)


def _forget(task: asyncio.Future[Any]) -> None:
    _given_up.discard(task)
    if not task.cancelled():
        # Asking marks it as seen, so that asyncio does not report it.
        task.exception()
