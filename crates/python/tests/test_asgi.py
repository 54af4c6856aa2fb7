"""The ASGI middleware, in FastAPI on the loopback interface."""

import asyncio
import threading
import time

import pytest
from fastapi import BackgroundTasks, FastAPI, HTTPException, Request
from fastapi.responses import StreamingResponse

import timeveil
from support import padding, post
from timeveil.asgi import PacerMiddleware

MOMENT = 0.1


def application(pacer, **options):
    app = FastAPI()
    app.add_middleware(PacerMiddleware, pacer=pacer, **options)
    app.state.mailed = threading.Event()

    @app.post("/login")
    def login(user: str):
        timeveil.label(class_="known" if user == "ada" else "unknown")
        raise HTTPException(401)

    @app.post("/echo")
    async def echo(request: Request):
        return StreamingResponse(iter([await request.body(), b"!"]))

    @app.post("/crash")
    def crash():
        raise RuntimeError("broken")

    @app.post("/slow")
    async def slow(seconds: float):
        await asyncio.sleep(seconds)

    @app.post("/stray")
    def stray():
        timeveil.label(reply="stray")
        return "secret"

    @app.post("/mail")
    def mail(tasks: BackgroundTasks):
        tasks.add_task(asyncio.sleep, 0.7)
        tasks.add_task(app.state.mailed.set)

    return app


def test_every_kind_of_response_is_held(serve_asgi):
    port = serve_asgi(application(timeveil.Pacer(padding(100))))
    statuses = {"/login?user=ada": 401, "/login": 422, "/absent": 404, "/crash": 500, "/stray": 503}
    for path, status in statuses.items():
        reply = post(port, path)
        assert reply.status == status and reply.seconds >= MOMENT and b"secret" not in reply.body


def test_the_clock_starts_once_the_body_is_in(serve_asgi):
    port = serve_asgi(application(timeveil.Pacer(padding(100)), body_limit=5))
    reply = post(port, "/echo", b"hello", pause=0.08)
    assert reply.body == b"hello!" and reply.seconds >= MOMENT
    assert post(port, "/echo", b"hello!").status == 413


@pytest.mark.parametrize(
    ("late", "work", "status", "least"), [("double", 0.11, 200, 0.2), ("fail", 60, 503, 0.1)]
)
def test_late_work(serve_asgi, late, work, status, least):
    pacer = timeveil.Pacer(padding(100), late=late)
    reply = post(serve_asgi(application(pacer)), f"/slow?seconds={work}")
    assert (reply.status, pacer.overruns) == (status, 1) and reply.seconds >= least


def test_work_after_the_response_is_not_late(serve_asgi):
    pacer = timeveil.Pacer(padding(500), late="fail")
    app = application(pacer)
    assert post(serve_asgi(app), "/mail").status == 200
    assert app.state.mailed.wait(20) and pacer.overruns == 0


@pytest.mark.parametrize("root", ["", "/api"])
def test_the_chosen_paths_are_recorded_with_their_class(serve_asgi, root):
    recorder = timeveil.Recorder()
    app = application(timeveil.Pacer(None, recorder=recorder), paths=["/login"])
    port = serve_asgi(app, root_path=root)
    for path in ("/login?user=ada", "/log%69n?user=ada", "/login?user=bob", "/login/", "/echo"):
        post(port, path)
    assert repr(recorder.take()) == "<Recording: 2 known, 1 unknown, 1 unclassed>"


def test_the_decorator_fits_a_route(serve_asgi):
    app = FastAPI()

    @app.post("/double")
    @timeveil.Pacer(padding(100))
    async def double(number: int):
        return 2 * number

    reply = post(serve_asgi(app), "/double?number=4")
    assert reply.body == b"8" and reply.seconds >= MOMENT


def test_an_early_hint_waits_and_a_broken_request_goes_nowhere():
    sent = []

    async def app(scope, receive, send):
        await send({"type": "http.response.early_hint", "links": []})
        await send({"type": "http.response.start", "status": 200})

    async def send(message):
        sent.append((message["type"], time.perf_counter() - start >= MOMENT))

    guarded, scope = PacerMiddleware(app, timeveil.Pacer(padding(100))), {"type": "http"}
    start = time.perf_counter()
    for kind in ("http.disconnect", "http.request"):
        asyncio.run(guarded(scope, lambda kind=kind: asyncio.sleep(0, {"type": kind}), send))
    assert sent == [("http.response.early_hint", True), ("http.response.start", True)]


@pytest.mark.parametrize("then", ["respond", "raise"])
def test_a_time_out_within_the_application_does_not_cut_the_wait_short(serve_asgi, then):
    async def app(scope, receive, send):
        try:
            await asyncio.wait_for(send({"type": "http.response.start", "status": 200}), 0.01)
        except TimeoutError:
            if then == "raise":
                raise
            await send({"type": "http.response.start", "status": 504})
        await send({"type": "http.response.body"})

    reply = post(
        serve_asgi(PacerMiddleware(app, timeveil.Pacer(padding(500))), lifespan="off"), "/"
    )
    assert reply.status == (500 if then == "raise" else 504) and reply.seconds >= 0.5
