"""What several files of tests use."""

import http.client
import json
import subprocess
import sysconfig
import time
from pathlib import Path
from typing import NamedTuple

import timeveil

ROOT = Path(__file__).resolve().parents[3]
FIXTURES = ROOT / "fixtures"
PROGRAM = Path(sysconfig.get_path("scripts"), "timeveil")

# It is opaque, and has no end of states.
ENDLESS = """C = up.(C | down.0); P = C | (h.l.0 + l.0);
    observer O { hide h; } secret S = contains h;
    problem p { plant P; secret S; attacker O; delay l; }"""


def program(*arguments, **options):
    return subprocess.run(
        [PROGRAM, *arguments], capture_output=True, text=True, check=False, **options
    )


def program_json(*arguments):
    return [json.loads(line) for line in program(*arguments, "--json").stdout.splitlines()]


def padding(milliseconds):
    """The supervisor that lets `reply` go so long after `request`."""
    samples = {"all": [milliseconds]}
    return timeveil.measure(samples, unit="ms", cover=100, tick_length="1ms").supervisor


def timed(call):
    """The result or exception of a call, and its seconds. Tests only bound those from below,
    or by the length of work that must not be waited for."""
    start = time.perf_counter()
    try:
        outcome = call()
    except Exception as error:  # noqa: BLE001
        outcome = error
    return outcome, time.perf_counter() - start


class Reply(NamedTuple):
    status: int
    body: bytes
    seconds: float


def post(port, path, body=b"", pause=0):
    """The seconds run from the last byte of the body, which comes after a `pause`, to the head."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
    try:
        connection.putrequest("POST", path)
        connection.putheader("Content-Type", "application/x-www-form-urlencoded")
        connection.putheader("Content-Length", str(len(body)))
        start = time.perf_counter()
        connection.endheaders(body[:-1] if pause else body)
        if pause:
            time.sleep(pause)
            start = time.perf_counter()
            connection.send(body[-1:])
        response = connection.getresponse()
        seconds = time.perf_counter() - start
        return Reply(response.status, response.read(), seconds)
    finally:
        connection.close()
