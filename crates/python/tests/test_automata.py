"""Automata from tuples: their questions, their compositions and their files."""

from pathlib import Path

import faudes
import numpy
import pytest

import timeveil
from support import FIXTURES, program_json
from timeveil import Automaton

BUILDING = FIXTURES / "automata" / "building.fsm"


def building():
    return Automaton(
        [
            ("lobby", "badge", "vault"),
            ("lobby", "walk", "hall"),
            ("vault", "walk", "hall"),
            ("vault", "alarm", "lock down"),
            ("hall", "walk", "lobby"),
        ],
        "lobby",
        secret=["lock down"],
        marked="hall",
        controllable=["badge", "alarm"],
        unobservable={"badge"},
    )


def test_it_has_what_it_was_given():
    plant, read = building(), Automaton.load(BUILDING)
    assert repr(plant) == "<Automaton 'Plant': 4 states, 5 transitions, 3 events>"
    assert plant.states == ("lobby", "vault", "hall", "lock down")
    assert (plant.initial_states, plant.secret_states) == (("lobby",), ("lock down",))
    for part in ("transitions", "marked_states", "controllable_events", "unobservable_events"):
        assert set(getattr(plant, part)) == set(getattr(read, part)) != set()


def test_numbers_silent_moves_and_lone_states():
    plant = Automaton([(numpy.int64(0), None, 1), (1, 7, 0)], [0, 2], states=[2], events=["idle"])
    assert set(plant.transitions) == {("0", None, "1"), ("1", "7", "0")}
    assert (set(plant.states), plant.events) == ({"0", "1", "2"}, ("idle", "7"))
    assert Automaton([], "only").states == ("only",)


@pytest.mark.parametrize(
    ("options", "flags", "verdict"),
    [
        ({}, "", "opaque"),
        ({"persistent": True}, "--persistent", "leak"),
        (
            {"notion": "initial-state", "initial": ["vault"]},
            "--notion initial-state --initial vault",
            "leak",
        ),
        ({"notion": "initial_state"}, "--notion initial-state", "opaque"),
        ({"notion": "k-step", "k": 0}, "--notion k-step --k 0", "opaque"),
        ({"notion": "k-step", "k": 1}, "--notion k-step --k 1", "opaque"),
        ({"notion": "k-step", "k": 1, "strong": True}, "--notion k-step --k 1 --strong", "leak"),
        ({"notion": "infinite-step"}, "--notion infinite-step", "opaque"),
        (
            {"notion": "infinite-step", "hide": "alarm"},
            "--notion infinite-step --hide alarm",
            "opaque",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::timeveil.TimeveilWarning")
def test_every_notion(options, flags, verdict):
    result = timeveil.load(BUILDING).check(secret_states="vault", **options)
    assert result.verdict == verdict
    assert [result.to_dict()] == program_json(
        "check", BUILDING, "--secret-state", "vault", *flags.split()
    )


def test_k_is_how_far_back_the_attacker_looks():
    runs = [(0, "a", "s"), ("s", "a", 1), (1, "b", 2), (0, "a", 3), (3, "a", 4), (4, "c", 2)]
    plant = Automaton(runs, 0, secret="s")
    assert [plant.check(notion="k-step", k=k).verdict for k in (1, 2)] == ["opaque", "leak"]
    assert plant.check(notion="infinite-step").witness.steps_ago == 2


def test_the_strong_form_asks_for_more():
    # Each of two runs covers the other's secret step, and neither is free of one.
    runs = [(0, "a", "s1"), ("s1", "a", 1), (0, "a", 2), (2, "a", "s2")]
    plant = Automaton(runs, 0, secret=["s1", "s2"])
    verdicts = [plant.check(notion="infinite-step", strong=it).verdict for it in (False, True)]
    assert verdicts == ["opaque", "leak"]


@pytest.mark.parametrize("extension", ["json", "bin", "fsm", "gen", "aut", "tpa"])
@pytest.mark.filterwarnings("ignore::timeveil.TimeveilWarning")
def test_a_supervisor_is_valid_after_a_trip_through_a_file(extension):
    path = Path(f"supervisor.{extension}")
    building().synth().supervisor.save(path)
    assert building().verify(path).verdict == "valid"


def test_a_supervisor_can_be_read_state_by_state():
    supervisor = building().synth().supervisor
    assert supervisor.withheld(supervisor.initial) == ["alarm"]
    assert supervisor.transitions(supervisor.initial)["walk"] in supervisor.states
    with pytest.raises(IndexError):
        supervisor.withheld(len(supervisor.states))
    copy = timeveil.Supervisor.parse(supervisor.to_json())
    assert copy == supervisor
    with pytest.raises(timeveil.OutputError, match="without its plant"):
        copy.save("supervisor.gen")


def test_a_repair_can_be_pasted():
    plant = Automaton([(0, "a", 1), (0, "b", 1)], 0, secret=1)
    none = plant.synth()
    assert (none.verdict, none.supervisor) == ("none", None)
    assert none.repairs[0].paste == ['control=["a", "b"],']
    assert plant.synth(control=none.repairs[0].control).verdict == "supervisor"


def test_a_composition_shares_its_events():
    machine = Automaton(
        [("idle", "start", "busy"), ("busy", "put", "idle")], "idle", name="machine"
    )
    buffer = Automaton([("empty", "put", "full")], "empty", secret="full", name="buffer")
    cell = machine | buffer
    assert repr(cell) == "<Automaton 'machine | buffer': 2 parts>"
    assert cell.check().witness.trace == ["start", "put"]
    assert cell.secret_states == ("(idle,full)", "(busy,full)")
    assert (cell | machine).states[0] == "(idle,empty,idle)"


def test_composing_does_not_multiply():
    switches = [Automaton([(0, f"on{n}", 1), (1, f"off{n}", 0)], 0) for n in range(200)]
    board = timeveil.compose(*switches)
    assert repr(board) == "<Automaton '200 automata': 200 parts>"
    with pytest.raises(timeveil.LimitError):
        board.save("board.gen", max_states=100)
    assert not Path("board.gen").exists()


def test_a_large_composition_is_checked_by_its_parts():
    lamps = [Automaton([("off", f"press{n}", "on")], "off", name=f"lamp{n}") for n in range(200)]
    hall = timeveil.compose(*lamps)
    leak = hall.check(secret_states="lamp7:on")
    assert (leak.witness.trace, leak.witness.secret_components) == (["press7"], ["lamp7:on"])
    proof = hall.check(secret_states="lamp7:on", hide="press7")
    assert (proof.verdict, proof.plant_states) == ("opaque", None)


@pytest.mark.filterwarnings("ignore:.*secret")
def test_faudes_finds_the_same_closed_loop():
    supervisor = building().synth().supervisor
    with pytest.warns(timeveil.TimeveilWarning, match="lock down"):
        building().save("plant.gen")
    supervisor.save("supervisor.gen")
    plant, closed = faudes.System("plant.gen"), faudes.Generator()
    assert (plant.Size(), plant.ControllableEvents().Size(), plant.UnobservableEvents().Size()) == (
        4,
        2,
        1,
    )
    faudes.Parallel(plant, faudes.System("supervisor.gen"), closed)
    closed.Write("closed.gen")
    assert timeveil.load("closed.gen").compare(supervisor.closed_loop(), "traces")
    assert building().compare(supervisor.closed_loop(), "traces").trace == ["badge", "alarm"]


def test_a_file_for_desops():
    plant = Automaton([("a", "go", "b")], "a", marked="b", controllable="go")
    plant.save(Path("plant.fsm"))
    assert Path("plant.fsm").read_text() == "2\n\na\t0\t1\ngo\tb\tc\to\n\nb\t1\t0\n"
    assert plant.to_text("fsm") == Path("plant.fsm").read_text()


def test_determinize_and_reduce():
    moves = [(0, "a", 0), (0, "b", 0), (0, "a", 1)]
    moves += [(n, event, n + 1) for n in range(1, 5) for event in "ab"]
    window = Automaton(moves, 0, marked=5, language="accepted")
    least = window.determinize(minimize=True)
    assert least.states == len(least.automaton.states) == 32
    assert least.automaton.compare(window, "traces")
    assert not least.automaton.compare(window, "bisimulation")
    with pytest.raises(timeveil.LimitError, match="no automaton"):
        _ = window.determinize(max_states=10).automaton
    twins = Automaton([(0, "a", 1), (0, "a", 2), (1, None, 3)], 0)
    assert [len(twins.to_automaton(reduce=it).states) for it in (None, "strong", "weak")] == [
        4,
        3,
        2,
    ]


def test_options_of_reading():
    text = "const N = 2; Cell(i) = t^i.go.0; P = t^N.go.0;"
    assert timeveil.parse(text, constants={"N": 5}).process("P").explore().states == 7
    assert timeveil.parse(text, instances="Cell(3)").process("Cell(3)").explore().states == 5
    ticking = timeveil.parse("des (0,2,3)\n(0,tock,1)\n(1,hush,2)", tick="tock", silent="hush")
    assert ticking.compare(timeveil.parse("P = 0;"), "traces", weak=True, untimed=True)
