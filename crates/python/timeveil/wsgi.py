"""The pacer as WSGI middleware, for Django, Flask and others."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator
from http import HTTPStatus
from typing import Any, TypeAlias

from . import _http
from ._errors import HoldError
from ._pacer import Pacer

__all__ = ["PacerMiddleware"]

_Environ: TypeAlias = dict[str, Any]
_Write: TypeAlias = Callable[[bytes], object]
_StartResponse: TypeAlias = Callable[..., _Write]
_App: TypeAlias = Callable[[_Environ, Any], Iterable[bytes]]


class PacerMiddleware:
    """Holds each response and exception of an application at a pacer, by putting its thread to sleep.

    The request's body is received whole before the clock starts. A `HoldError` becomes a 503. Of a
    streamed response only the head and the first piece are held.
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
            paths: Those to hold, or a function of the environ that says whether to. By default, all.
            body_limit: The most bytes of a request's body. A longer one gets a 413 at once.
        """
        self.app, self.pacer = app, pacer
        self._is_held = _http.chooser(paths, _spellings)
        self._body_limit = body_limit

    def __call__(self, environ: _Environ, start_response: _StartResponse) -> Iterable[bytes]:
        if not self._is_held(environ):
            return self.app(environ, start_response)
        body = _receive(environ, self._body_limit)
        if isinstance(body, HTTPStatus):
            return _empty(start_response, body)
        environ["wsgi.input"], environ["CONTENT_LENGTH"] = io.BytesIO(body), str(len(body))
        response = _Response(start_response)
        try:
            self.pacer._begin().run(lambda: response.prepare(self.app, environ))
            return response.release()
        except HoldError as error:
            _http.report(error)
            # The server closes this once the failure is out, so the time of closing does not show.
            response.discard()
            _empty(start_response, HTTPStatus.SERVICE_UNAVAILABLE)
            return response
        except BaseException:
            response.close()
            raise


class _Response:
    """What the application says, kept from the server until it is released."""

    def __init__(self, start_response: _StartResponse) -> None:
        self._start_response = start_response
        self._is_released = False
        self._head: tuple[Any, ...] | None = None
        self._write: _Write | None = None
        self._pieces: list[bytes] = []
        self._result: Iterable[bytes] = ()
        self._rest: Iterator[bytes] = iter(())

    def prepare(self, app: _App, environ: _Environ) -> None:
        """Runs the application until a server would send the head: a generator starts only now."""
        self._result = app(environ, self._start)
        self._rest = iter(self._result)
        self._pieces.append(next(filter(None, self._rest), b""))

    def release(self) -> Iterable[bytes]:
        self._is_released = True
        if self._head is not None:
            self._write = self._start_response(*self._head)
        # A server can tell the length of a list.
        return [b"".join(self)] if type(self._result) in (list, tuple) else self

    def discard(self) -> None:
        self._pieces, self._rest = [], iter(())

    def close(self) -> None:
        if close := getattr(self._result, "close", None):
            close()

    def __iter__(self) -> Iterator[bytes]:
        yield b"".join(self._pieces)
        # Not `yield from`, which would close the application's generator a second time.
        for piece in self._rest:  # noqa: UP028
            yield piece

    def _start(self, status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> _Write:
        if self._is_released:
            return self._start_response(status, headers, exc_info)
        self._head = (status, headers)
        if exc_info is not None:
            self._pieces.clear()
        return lambda piece: (self._write or self._pieces.append)(piece)


def _receive(environ: _Environ, limit: int) -> bytes | HTTPStatus:
    """The whole body, or why it is refused."""
    declared = environ.get("CONTENT_LENGTH")
    if declared:
        if not (declared.isascii() and declared.isdigit() and len(declared) < 20):
            return HTTPStatus.BAD_REQUEST
        if (wanted := int(declared)) > limit:
            return HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    elif environ.get("wsgi.input_terminated"):
        wanted = limit + 1
    else:
        return HTTPStatus.LENGTH_REQUIRED if "HTTP_TRANSFER_ENCODING" in environ else b""
    body = bytearray()
    try:
        while len(body) < wanted and (piece := environ["wsgi.input"].read(wanted - len(body))):
            body += piece
    except OSError:
        return HTTPStatus.BAD_REQUEST
    if len(body) > limit:
        return HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    return HTTPStatus.BAD_REQUEST if declared and len(body) < wanted else bytes(body)


def _spellings(environ: _Environ) -> list[str]:
    """With and without the prefix of the mount. WSGI hands over the bytes of a path as Latin-1."""
    path = environ.get("PATH_INFO", "")
    paths = [path, environ.get("SCRIPT_NAME", "") + path]
    return [it.encode("latin-1", "replace").decode(errors="replace") for it in paths]


def _empty(start_response: _StartResponse, status: HTTPStatus) -> list[bytes]:
    headers = [("Content-Type", "text/plain"), ("Content-Length", "0")]
    start_response(f"{status.value} {status.phrase}", headers)
    return [b""]
