"""Bad input raises an exception that says where and why."""

import pickle
from pathlib import Path

import pytest

import timeveil
from support import FIXTURES
from timeveil import Automaton, InputError


@pytest.mark.parametrize(
    ("read", "name", "content", "line", "cause"),
    [
        (timeveil.load, "m.tpa", "P = a.P;\nQ = b.R;", 2, "`R`"),
        (timeveil.load, "m.aut", "des (0, 1, 2)\n(0, a, 7)", 2, "7"),
        (timeveil.measure, "m.csv", "class,time_ms\na,1\nb,2\na,-3\n", 4, "-3"),
        (timeveil.Supervisor.load, "s.json", '{\n"format": "csv"}', 2, "the format is `csv`"),
    ],
)
def test_a_malformed_file(read, name, content, line, cause):
    Path(name).write_text(content)
    with pytest.raises(InputError) as caught:
        read(Path(name))
    error = caught.value
    assert (error.file, error.line) == (name, line)
    assert cause in error.cause and not error.cause.startswith("line")
    assert name in str(error) and error.cause in str(error)
    with pytest.raises(FileNotFoundError) as caught:
        read("absent")
    assert caught.value.filename == "absent"


def test_each_fault_of_a_model_is_listed():
    with pytest.raises(ValueError) as caught:
        timeveil.parse("A = a.X;\nB = b.Y;", "part.tpa")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert [it[:3] for it in copy.faults] == [("part.tpa", 1, 7), ("part.tpa", 2, 7)]


def plant(**options):
    return Automaton([("lobby", "badge", "vault")], "lobby", **{"secret": "vault"} | options)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: plant(secret=["valut"]), InputError, "did you mean `vault`"),
        (lambda: plant(unobservable="bdge"), InputError, "`unobservable` names `bdge`"),
        (lambda: plant(tick="t"), InputError, "`tick` names `t`"),
        (lambda: plant(secret={"vault": False}), TypeError, "not dict"),
        (lambda: Automaton([(0, "a", 1)], 2), InputError, "`initial` names `2`"),
        (lambda: Automaton([(0, "a", 1)], []), InputError, "needs an initial state"),
        (lambda: Automaton(["abc"], "a"), InputError, "a transition is"),
        (lambda: Automaton([(0, "a", 1.5)], 0), TypeError, "not 1.5"),
        (lambda: plant(secret=[]).check(), InputError, "with `secret_states=`"),
        (lambda: plant().check(hide="bdge"), InputError, "no event `bdge`"),
        (lambda: plant().check(hidden="badge"), TypeError, "'hidden': expected one of .*hide"),
        (lambda: plant().check(aware=True), TypeError, "'aware'"),
        (lambda: plant().check(notion="past"), InputError, 'one of "current-state"'),
        (lambda: plant().check(notion="k-step"), InputError, "need each other"),
        (lambda: plant().check(k=2), InputError, "need each other"),
        (lambda: plant().check(strong=True), InputError, "`strong=` needs"),
        (lambda: plant().check(notion="k-step", k=-1), InputError, "`k` cannot be -1"),
        (lambda: plant().check(max_states="many"), TypeError, "`max_states` cannot be 'many'"),
        (lambda: plant().check(timeout=0), InputError, "a time above 0"),
        (
            lambda: plant().check(max_memory=512),
            InputError,
            '"512": expected a size of at least 1M',
        ),
        (lambda: plant().check(threads=0), InputError, "`threads` cannot be 0"),
        (lambda: plant().verify(None), TypeError, "expected a supervisor"),
        (lambda: plant().compare(plant(), "alike"), InputError, '"bisimulation"'),
        (lambda: plant().holds("<badge>"), InputError, "formula:1:8"),
        (lambda: plant() | 3, TypeError, "unsupported operand"),
        (lambda: timeveil.compose([plant()]), TypeError, "not list"),
        (lambda: timeveil.compose(plant(), timeveil.parse("P = 0;")), InputError, "is a model"),
        (lambda: timeveil.parse("P = 0;").process("Q"), InputError, "`Q`"),
        (lambda: timeveil.parse("P = 0;", constants={"N": 1}), InputError, "`N`"),
        (lambda: Automaton.load(FIXTURES / "pin.tpa"), InputError, "is a model"),
        (lambda: timeveil.load(FIXTURES), IsADirectoryError, "fixtures"),
        (lambda: plant().save("plant.png"), timeveil.OutputError, "one of .aut .fsm"),
        (lambda: plant().save("absent/plant.fsm"), OSError, "cannot write absent"),
    ],
)
def test_a_bad_argument(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
    assert not list(Path().iterdir())


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(timeveil.TimeveilWarning, match="secret") as caught:
        result = plant(states="attic", secret="attic").check()
    assert [(it.filename, str(it.message)) for it in caught] == [(__file__, *result.warnings)]
