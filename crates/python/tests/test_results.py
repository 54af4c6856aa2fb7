"""Results say what the program says, and have a typed field for all of it."""

import pickle
import re
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

import timeveil
from support import FIXTURES, program, program_json
from timeveil.results._record import Record, fields

pytestmark = pytest.mark.filterwarnings("ignore::timeveil.TimeveilWarning")

PIN, LOGIN = FIXTURES / "pin.tpa", FIXTURES / "login.tpa"
FOLDERS = ["notions", "paper", "supervisors", "traps"]
MODELS = [PIN, LOGIN, *sorted(it for name in FOLDERS for it in (FIXTURES / name).glob("*.tpa"))]


def assert_mirrors(typed, plain):
    if isinstance(typed, Record):
        assert plain.keys() <= fields(type(typed)).keys()
        for key, value in plain.items():
            assert_mirrors(getattr(typed, key), value)
    elif isinstance(typed, list | tuple):
        for pair in zip(typed, plain, strict=True):
            assert_mirrors(*pair)
    else:
        assert typed == plain


@pytest.mark.parametrize("question", ["check", "synth"])
def test_each_fixture_gets_the_programs_json(question):
    compared = 0
    for path in MODELS:
        model = timeveil.load(path)
        for expected in program_json(question, path, "--max-states", "3000"):
            if expected["problem"] not in model.problems:
                continue
            result = getattr(model, question)(expected["problem"], max_states=3000)
            if "flag" in expected:
                expected["flag"] = f"`{expected['flag'][2:].replace('-', '_')}=`"
            assert result.to_dict() == expected, path
            assert_mirrors(result, expected)
            compared += 1
    assert compared > 20


def test_the_other_questions_have_all_their_fields():
    pin, login = timeveil.load(PIN), timeveil.load(LOGIN)
    found, lax = pin.synth().supervisor, timeveil.Automaton([], 0)
    pair = timeveil.parse("A = a.(b.0 + c.0); B = a.b.0 + a.c.0;")
    left, right = pair.process("A"), pair.process("B")
    results = [
        ("valid", login.verify(login.synth().supervisor)),
        ("explored", pin.explore()),
        ("fails", pin.controllable()),
        ("supervisor", login.synth(trade_off=True)),
        ("none", pin.synth(max_delay=1)),
        ("invalid", pin.verify(lax)),
        ("invalid", pin.maximal(lax)),
        ("holds", pin.below(found, lax)),
        ("fails", pin.below(lax, found)),
        ("holds", left.holds("[a]<b>tt")),
        ("fails", right.holds("[a]<b>tt")),
        ("holds", pin.holds("[request][wrong][t][no]ff", under=found)),
        ("fails", pin.holds("[request][wrong][t][no]ff")),
        ("holds", left.compare(right, "traces")),
        ("fails", left.compare(right, "bisimulation")),
        ("determinized", right.determinize(minimize=True)),
        ("leak", timeveil.measure({"a": range(500), "b": range(400, 900)})),
    ]
    for verdict, result in results:
        assert result.verdict == verdict
        assert_mirrors(result, result.to_dict())


def test_fields_have_their_types_and_are_empty_for_other_verdicts():
    login = timeveil.load(LOGIN)
    leak, found = login.check(), login.synth()
    assert leak.witness.trace == ["submit", "unknown", *["t"] * 25, "denied"]
    assert leak.outputs[0].ticks == [(25, 55), (185, 215)]
    assert (leak.plant_states, leak.vacuous_secrets, leak.internal_error) == (None, [], False)
    assert (found.worst_delay, found.delays, found.witness) == (190, {"denied": 190}, None)
    with pytest.raises(AttributeError, match="read-only"):
        leak.verdict = "opaque"


def test_only_the_good_verdict_is_true():
    pin = timeveil.load(PIN)
    assert [bool(it) for it in (pin.check(), pin.synth(), pin.synth(max_states=2))] == [
        False,
        True,
        False,
    ]


def test_a_result_prints_as_the_program_does():
    leak = timeveil.load(PIN).check()
    assert f"{leak}\n" == program("check", PIN).stdout
    assert repr(leak) == "<CheckResult 'pin': leak>"
    assert repr(leak.witness).startswith("Witness(trace=['request', 'wrong', ")


def test_several_problems_need_a_name():
    text = """P = h.l.0 + l.0; observer All {} observer Low { hide h; } secret S = contains h;
        problem open { plant P; secret S; attacker All; }
        problem shut { plant P; secret S; attacker Low; }"""
    model = timeveil.parse(text)
    assert repr(model) == "<Model '<text>' with problems open, shut>"
    assert [model.check(name).verdict for name in model.problems] == ["leak", "opaque"]
    for question in (model.check, model.synth):
        with pytest.raises(
            timeveil.InputError, match="pick one problem with `problem=`: open, shut"
        ):
            question()


def test_the_page_is_the_programs():
    program("synth", LOGIN, "--report", "theirs.html")
    timeveil.load(LOGIN).synth(figures=True).save_html("ours.html")
    theirs, ours = (Path(it).read_text("utf-8") for it in ("theirs.html", "ours.html"))
    assert "<svg" in ours and ours.split("</header>")[1] == theirs.split("</header>")[1]


def test_in_a_notebook_a_result_draws_itself_and_styles_nothing_else(monkeypatch):
    plant = timeveil.Automaton([(0, "<script>", 1)], 0, secret=1)
    assert "<figure" not in plant.check()._repr_html_()
    monkeypatch.setitem(sys.modules, "ipykernel", object())
    fragment, tags, parser = plant.check()._repr_html_(), set(), HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.feed(fragment)
    assert {"figure", "table"} <= tags and not tags & {"script", "html", "body"}
    [style] = re.findall("<style>(.*)</style>", fragment, re.DOTALL)
    assert style.startswith(":is(.timeveil") and not re.search(r":root|\bbody\b", style)


def test_a_result_can_come_back_from_another_process():
    found = timeveil.load(PIN).synth()
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.supervisor == found.supervisor
    assert (str(copy), copy.to_html(), bool(copy)) == (str(found), found.to_html(), True)
