"""The pacer as ASGI middleware, for FastAPI, Starlette, Django and others on asyncio."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any, TypeAlias

from . import _http
from ._errors import HoldError
from ._pacer import Pacer

__all__ = ["PacerMiddleware"]

_Message: TypeAlias = MutableMapping[str, Any]
_Receive: TypeAlias = Callable[[], Awaitable[_Message]]
_Send: TypeAlias = Callable[[_Message], Awaitable[None]]
_App: TypeAlias = Callable[[_Message, _Receive, _Send], Awaitable[None]]


class PacerMiddleware:
    """Holds each response and exception of an application at a pacer.

    The request's body is received whole before the clock starts. A `HoldError` becomes a 503. Of a
    streamed response only the head is held, and WebSockets are not held at all.
    """

    def __init__(
        self,
        app: _App,
        pacer: Pacer,
        *,
        paths: _http.Paths = None,
        body_limit: int = _http.BODY_LIMIT,
    ) -> None:
        """Wrap an application.

        Args:
            paths: Those to hold, or a function of the scope that says whether to. By default, all.
            body_limit: The most bytes of a request's body. A longer one gets a 413 at once.
        """
        self.app, self.pacer = app, pacer
        self._is_held = _http.chooser(paths, _spellings)
        self._body_limit = body_limit

    async def __call__(self, scope: _Message, receive: _Receive, send: _Send) -> None:
        if scope["type"] != "http" or not self._is_held(scope):
            return await self.app(scope, receive, send)
        body = bytearray()
        while (message := await receive())["type"] == "http.request":
            body += message.get("body", b"")
            if len(body) > self._body_limit:
                return await _send_empty(send, 413)
            if not message.get("more_body"):
                return await _Exchange(self.pacer, bytes(body), receive, send).run(self.app, scope)


class _Exchange:
    """One request whose body is in, and the `receive` and `send` that the application gets."""

    def __init__(self, pacer: Pacer, body: bytes, receive: _Receive, send: _Send) -> None:
        self._body: bytes | None = body
        self._receive, self._send = receive, send
        # Sent at once, an early hint would show how far the work has come.
        self._early: list[_Message] = []
        self._is_released = False
        self._failure: HoldError | None = None
        self._request = pacer._begin()

    async def run(self, app: _App, scope: _Message) -> None:
        try:
            await self._request.run_async(lambda: app(scope, self.receive, self.send))
        except Exception as error:
            if isinstance(error, HoldError) and not self._is_released:
                await self._fail(error)
            elif self._failure is None:
                raise

    async def receive(self) -> _Message:
        if self._body is None:
            return await self._receive()
        body, self._body = self._body, None
        return {"type": "http.request", "body": body, "more_body": False}

    async def send(self, message: _Message) -> None:
        if self._is_released:
            return await self._send(message)
        if self._failure is not None:
            raise self._failure
        if message["type"] != "http.response.start":
            return self._early.append(message)
        try:
            await self._request.release_async()
        except HoldError as error:
            # The failure goes now, and not when the application has unwound.
            await self._fail(error)
            raise
        self._is_released = True
        for waiting in [*self._early, message]:
            await self._send(waiting)

    async def _fail(self, error: HoldError) -> None:
        if self._failure is None:
            self._failure = error
            await _send_empty(self._send, 503)
            _http.report(error)


def _spellings(scope: _Message) -> list[str]:
    """Servers differ in whether the path has the prefix at which the application is mounted."""
    path, root = scope["path"], scope.get("root_path", "")
    return [path, path.removeprefix(root), root + path]


async def _send_empty(send: _Send, status: int) -> None:
    headers = [(b"content-length", b"0")]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": b""})
