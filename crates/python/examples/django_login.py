"""A Django login that tells which users exist, and the middleware that stops it.

    python django_login.py timings
    timeveil measure timings/before.csv
    timeveil measure timings/after.csv

A known user costs a password hash, and an unknown one costs nothing. Clients in another process
send wrong logins in random order on the loopback interface: to the bare application, then while the
pacer only records, and then while it runs the plan that was made from that recording.
"""

import argparse
import http.client
import logging
import multiprocessing
import random
import secrets
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import django
from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.core.management import call_command
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application
from django.http import HttpResponse
from django.urls import path

import timeveil
from timeveil.wsgi import PacerMiddleware

USERS = {"known": "ada", "unknown": "bob"}


class QuickHasher(PBKDF2PasswordHasher):
    """Far too few rounds for real passwords, so that the example ends soon."""

    iterations = 20_000


def login(request):
    from django.contrib.auth.models import User

    user = User.objects.filter(username=request.POST["user"]).first()
    timeveil.label(class_="known" if user else "unknown")
    if user and user.check_password(request.POST["password"]):
        return HttpResponse("welcome")
    return HttpResponse("wrong user or password", status=401)


urlpatterns = [path("login", login)]


def set_up(database):
    settings.configure(
        ALLOWED_HOSTS=["127.0.0.1"],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": database}},
        INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes"],
        LOGGING_CONFIG=None,
        MIDDLEWARE=["django.middleware.common.CommonMiddleware"],
        PASSWORD_HASHERS=[f"{__name__}.QuickHasher"],
        ROOT_URLCONF=__name__,
        SECRET_KEY=secrets.token_hex(),
    )
    django.setup()
    logging.getLogger("django").setLevel(logging.ERROR)
    call_command("migrate", verbosity=0)
    from django.contrib.auth.models import User

    User.objects.create_user(USERS["known"], password=secrets.token_hex())


def time_logins(port, count):
    """What a client sees, as the text of a CSV file."""
    kinds = [*USERS] * (count // 2)
    random.shuffle(kinds)
    rows = ["class,time_ns"]
    for kind in kinds:
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
        connection.connect()
        form = f"user={USERS[kind]}&password=guess"
        start = time.perf_counter_ns()
        connection.request(
            "POST", "/login", form, {"Content-Type": "application/x-www-form-urlencoded"}
        )
        response = connection.getresponse()
        response.read()
        rows.append(f"{kind},{time.perf_counter_ns() - start}")
        connection.close()
        assert response.status == 401, response.status
    return "\n".join(rows) + "\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where before.csv and after.csv go")
    parser.add_argument("--requests", type=int, default=2000, help="for each of the two")
    parser.add_argument("--tick-length", help="round the moment up to this, as in 50ms")
    parser.add_argument(
        "--headroom",
        type=float,
        default=2,
        help="plan for work that is so many times slower, since only known users would overrun",
    )
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    recorder = timeveil.Recorder()
    pacer = timeveil.Pacer(None, recorder=recorder)
    with (
        tempfile.TemporaryDirectory() as scratch,
        ThreadedWSGIServer(("127.0.0.1", 0), WSGIRequestHandler) as server,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as clients,
    ):
        set_up(Path(scratch, "users.db"))
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def serve(application, count):
            server.set_app(application)
            return clients.submit(time_logins, server.server_port, count).result()

        bare = get_wsgi_application()
        guarded = PacerMiddleware(bare, pacer, paths="/login")
        (arguments.folder / "before.csv").write_text(serve(bare, arguments.requests))
        serve(guarded, arguments.requests)
        recorded = recorder.take().by_class()
        slowed = {kind: [it * arguments.headroom for it in recorded[kind]] for kind in recorded}
        plan = timeveil.measure(slowed, unit="ns", cover=100, tick_length=arguments.tick_length)
        pacer.replace(plan.supervisor)
        (arguments.folder / "after.csv").write_text(serve(guarded, arguments.requests))
        server.shutdown()
    print(f"{plan.policy} Overruns: {pacer.overruns}.")


if __name__ == "__main__":
    main()
