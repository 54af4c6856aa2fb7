"""Both kinds of middleware around the example's Django login, on the loopback interface."""

import subprocess
import sys
import threading

import pytest
from django.core.asgi import get_asgi_application
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application

import timeveil
from support import ROOT, padding, post, program_json
from timeveil import asgi, wsgi

EXAMPLES = ROOT / "crates" / "python" / "examples"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(EXAMPLES)
        import django_login

    django_login.set_up(tmp_path_factory.mktemp("site") / "users.db")


@pytest.fixture(params=["wsgi", "asgi"])
def serve(request, site, serve_asgi):
    if request.param == "asgi":
        yield lambda pacer: serve_asgi(
            asgi.PacerMiddleware(get_asgi_application(), pacer), lifespan="off"
        )
        return
    with ThreadedWSGIServer(("127.0.0.1", 0), WSGIRequestHandler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield (
            lambda pacer: (
                server.set_app(wsgi.PacerMiddleware(get_wsgi_application(), pacer))
                or server.server_port
            )
        )
        server.shutdown()


def test_a_login_is_held_and_recorded(serve):
    recorder = timeveil.Recorder()
    port = serve(timeveil.Pacer(padding(100), recorder=recorder))
    for form, status in [
        (b"user=ada&password=x", 401),
        (b"user=bob&password=x", 401),
        (b"x=", 500),
    ]:
        reply = post(port, "/login", form, pause=0.05)
        assert reply.status == status and reply.seconds >= 0.1
    assert repr(recorder.take()) == "<Recording: 1 known, 1 unknown, 1 unclassed>"


def test_a_late_login_fails(serve):
    quick = timeveil.measure({"all": [10]}, unit="us", cover=100).supervisor
    reply = post(serve(timeveil.Pacer(quick, late="fail")), "/login", b"user=ada&password=x")
    assert (reply.status, reply.body) == (503, b"")


def test_measure_finds_the_leak_without_the_middleware_and_none_with_it():
    example = [sys.executable, EXAMPLES / "django_login.py", "."]
    subprocess.run([*example, "--requests", "120", "--tick-length", "50ms"], check=True)
    # Where cores are short, a thread that has just worked wakes later. A hash takes far longer.
    flags = ["--min-difference", "1ms", "--false-alarm-rate", "1e-5"]
    [before], [after] = (program_json("measure", f"{it}.csv", *flags) for it in ("before", "after"))
    assert (before["verdict"], before["slower"], after["verdict"]) == (
        "leak",
        "known",
        "no_evidence",
    )
