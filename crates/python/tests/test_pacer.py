"""The pacer as a decorator."""

import asyncio
import inspect
import time
from pathlib import Path

import pytest

import timeveil
from support import padding, timed
from timeveil import Pacer

MOMENT = 0.05


@pytest.fixture(params=["plain", "async"])
def held(request):
    """Calls blocking work behind a pacer, as a plain or an async function."""

    def call(pacer, work):
        async def awaitable():
            return work()

        if request.param == "plain":
            return timed(pacer(work))
        return timed(lambda: asyncio.run(pacer(awaitable)()))

    return call


def test_results_and_exceptions_are_held(held):
    pacer = Pacer(padding(50))
    result, seconds = held(pacer, lambda: 7)
    assert result == 7 and seconds >= MOMENT
    error, seconds = held(pacer, lambda: 1 / 0)
    assert isinstance(error, ZeroDivisionError) and seconds >= MOMENT


def test_late_work_goes_at_a_doubling_whatever_the_callback_does(held, caplog):
    overruns = []

    def note(overrun):
        overruns.append(overrun)
        timeveil.label(class_="no deadlock")
        raise RuntimeError("broken")

    pacer = Pacer(padding(50), on_overrun=note)
    result, seconds = held(pacer, lambda: time.sleep(0.11) or "late")
    assert result == "late" and seconds >= 4 * MOMENT
    [(moment, elapsed)] = overruns
    assert (moment, pacer.overruns) == (MOMENT, 1) and elapsed >= 0.11
    assert [it.levelname for it in caplog.records if it.name == "timeveil"] == ["WARNING", "ERROR"]


def test_blocking_work_fails_at_a_doubling(held):
    error, seconds = held(Pacer(padding(50), late="fail"), lambda: time.sleep(0.06))
    assert isinstance(error, timeveil.LateError) and seconds >= 2 * MOMENT


@pytest.mark.parametrize(("blocks", "least"), [(0, MOMENT), (0.06, 2 * MOMENT)])
def test_waiting_work_is_cancelled_and_its_cleanup_is_not_waited_for(blocks, least):
    pacer, events = Pacer(padding(50), late="fail"), []

    @pacer
    async def hang():
        time.sleep(blocks)  # noqa: ASYNC251
        try:
            await asyncio.sleep(60)
        except asyncio.CancelledError:
            events.append("cancelled")
            await asyncio.sleep(60)

    async def main():
        with pytest.raises(timeveil.LateError):
            await hang()
        await asyncio.sleep(0)
        assert events == ["cancelled"]

    outcome, seconds = timed(lambda: asyncio.run(main()))
    assert outcome is None and least <= seconds < 30
    assert pacer.overruns == 1


def test_work_in_time_is_let_through_under_fail():
    work = Pacer(padding(500), late="fail")(asyncio.sleep)
    result, seconds = timed(lambda: asyncio.run(work(0.001, "done")))
    assert result == "done" and seconds >= 0.5


def test_waits_share_the_loop_and_keep_their_own_labels():
    recorder = timeveil.Recorder()

    @Pacer(padding(500), recorder=recorder)
    async def work(number):
        timeveil.label(class_="odd" if number % 2 else "even")
        await asyncio.sleep(0.02 * (number % 2))
        return number

    async def main():
        return await asyncio.gather(*map(work, range(200)))

    results, seconds = timed(lambda: asyncio.run(main()))
    assert results == [*range(200)] and 0.5 <= seconds < 50
    classes = recorder.take().by_class()
    assert len(classes["even"]) == len(classes["odd"]) == 100 and min(classes["odd"]) >= 19e6


@pytest.mark.parametrize("late", ["double", "fail"])
def test_a_caller_that_goes_away_late_is_an_overrun(late):
    pacer = Pacer(padding(50), late=late)
    error, _ = timed(lambda: asyncio.run(asyncio.wait_for(pacer(asyncio.sleep)(60), 0.3)))
    assert isinstance(error, asyncio.TimeoutError | timeveil.LateError) and pacer.overruns == 1


def test_replies_and_observations_go_by_the_model(held):
    model = timeveil.parse("""P = request.(h.(no.P + yes.P) + t^3.(no.P + yes.P));
        observer Low { hide h; } secret S = contains h;
        problem p { plant P; secret S; attacker Low; supervisor Low; delay no, yes; }""")
    pacer = Pacer(model.synth().supervisor, reply=["no", "yes"], default_tick_length="20ms")
    result, seconds = held(pacer, lambda: timeveil.label(reply="yes"))
    assert result is None and seconds >= 0.06
    for stray in (lambda: timeveil.label(reply="maybe"), lambda: timeveil.observe("request")):
        error, seconds = held(pacer, stray)
        assert type(error) is timeveil.HoldError and seconds >= 0.06


def test_record_then_replace(held):
    recorder = timeveil.Recorder(3)
    pacer = Pacer(None, recorder=recorder)
    assert (repr(pacer), pacer.last_moment, pacer.bits(1)) == ("<Pacer: holds nothing>", None, None)
    for name in ("a", None, "a", "b"):
        held(pacer, lambda name=name: timeveil.label(class_=name))
    recording = recorder.take()
    assert (repr(recording), recording.left_out) == ("<Recording: 2 a, 1 unclassed>", 1)
    recording.save("work.csv")
    assert Path("work.csv").read_text().startswith("class,time_ns\na,")
    with pytest.warns(timeveil.TimeveilWarning, match="left out the last 1"):
        assert timeveil.measure(recording, cover=100).unit == "ns"

    padding(50).save("plan.bin")
    pacer.replace(Path("plan.bin"))
    assert (pacer.last_moment, pacer.bits(0.3)) == (MOMENT, 2)
    assert held(pacer, lambda: None)[1] >= MOMENT


def test_a_function_keeps_its_looks():
    async def login(user: str) -> bool:
        """Checks."""

    guarded = Pacer(padding(1))(login)
    assert inspect.iscoroutinefunction(guarded) and guarded.__doc__ == "Checks."
    assert inspect.signature(guarded) == inspect.signature(login)


def test_what_could_not_be_held_is_refused():
    pacer = Pacer(padding(1))
    with pytest.raises(TypeError, match="returns once"):
        pacer(lambda: (yield))
    with pytest.raises(TypeError, match="returned a coroutine"):
        pacer(lambda: asyncio.sleep(0))()
    for options, words in [({"reply": "denied"}, "`denied`"), ({"late": "soon"}, '"double"')]:
        with pytest.raises(timeveil.InputError, match=words):
            Pacer(padding(1), **options)
    with pytest.raises(timeveil.InputError, match="only for recording"):
        Pacer(None)
    with pytest.raises(timeveil.InputError, match="a recorder holds"):
        timeveil.Recorder(10**15)
