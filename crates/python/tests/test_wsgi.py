"""The corners of the WSGI protocol, under the standard library's validator."""

import io
import time
from wsgiref.util import setup_testing_defaults
from wsgiref.validate import validator

import pytest

import timeveil
from support import padding, timed
from timeveil.wsgi import PacerMiddleware

HEAD = ("200 OK", [("Content-Type", "text/plain")])


def call(app, body=b"", pacer=None, paths=None, **environ):
    """The status and the body, and the seconds until the server first heard of either."""
    environ = {"QUERY_STRING": "", "SCRIPT_NAME": "", "PATH_INFO": "/"} | environ
    setup_testing_defaults(environ)
    environ["wsgi.input"] = io.BytesIO(body)
    guarded = PacerMiddleware(app, pacer or timeveil.Pacer(padding(50)), paths=paths, body_limit=5)
    heard, pieces, start = [], [], time.perf_counter()

    def start_response(status, headers, exc_info=None):
        heard.append((int(status[:3]), time.perf_counter() - start))
        return pieces.append

    result = validator(guarded)(environ, start_response)
    try:
        pieces.extend(result)
    finally:
        result.close()
    [(status, seconds)] = heard
    return status, b"".join(pieces), seconds


def echo(environ, start_response):
    start_response(*HEAD)
    return [environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH", 0))), b"!"]


@pytest.mark.parametrize(
    ("body", "environ", "expected"),
    [
        (b"hello", {"CONTENT_LENGTH": "5"}, (200, b"hello!")),
        (b"hello", {"wsgi.input_terminated": True}, (200, b"hello!")),
        (b"next request", {}, (200, b"!")),
        (b"hello!", {"CONTENT_LENGTH": "6"}, (413, b"")),
        (b"hello!", {"wsgi.input_terminated": True}, (413, b"")),
        (b"hel", {"CONTENT_LENGTH": "5"}, (400, b"")),
        (b"hello", {"CONTENT_LENGTH": "+5"}, (400, b"")),
        (b"hello", {"HTTP_TRANSFER_ENCODING": "chunked"}, (411, b"")),
    ],
)
def test_the_body_is_read_first(body, environ, expected):
    assert call(validator(echo), body, **environ)[:2] == expected


@pytest.mark.parametrize(("late", "expected"), [("double", (200, b"abc")), ("fail", (503, b""))])
def test_a_generators_first_piece_is_work_and_it_is_closed(late, expected):
    closed = []

    def app(environ, start_response):
        try:
            write = start_response(*HEAD)
            write(b"a")
            yield b""
            time.sleep(0.06)
            yield b"b"
            yield b"c"
        finally:
            closed.append(True)

    status, body, seconds = call(app, pacer=timeveil.Pacer(padding(50), late=late))
    assert (status, body) == expected and seconds >= 0.1 and closed == [True]


def test_an_exception_is_held():
    error, seconds = timed(lambda: call(lambda environ, start_response: 1 / 0))
    assert isinstance(error, ZeroDivisionError) and seconds >= 0.05


@pytest.mark.parametrize(
    ("paths", "path", "is_held"),
    [
        ("/login", "/login/", True),
        ("/site/login", "//login", True),
        ("/login", "/logout", False),
        ("/přihlásit", "/přihlásit".encode().decode("latin-1"), True),
        (lambda environ: environ["REQUEST_METHOD"] == "POST", "/login", False),
    ],
)
def test_which_paths_are_held(paths, path, is_held):
    recorder = timeveil.Recorder()
    call(
        echo,
        pacer=timeveil.Pacer(None, recorder=recorder),
        paths=paths,
        SCRIPT_NAME="/site",
        PATH_INFO=path,
    )
    assert bool(recorder.take().by_class()) == is_held


@pytest.mark.parametrize("pattern", ["/users/{name}", "/users/<name>", "/reset*"])
def test_a_pattern_is_no_path(pattern):
    pacer = timeveil.Pacer(None, recorder=timeveil.Recorder())
    with pytest.raises(timeveil.InputError, match="match exactly"):
        PacerMiddleware(lambda *_: [], pacer, paths=["/login", pattern])
