"""Timings from files, sequences and arrays."""

import random
from array import array
from datetime import timedelta
from pathlib import Path

import numpy
import pytest

import timeveil
from support import program_json

draw = random.Random(1).randrange
TIMES = {
    "known": [draw(180, 220) for _ in range(1000)],
    "unknown": [draw(20, 60) for _ in range(1000)],
}


def test_a_file_gets_the_programs_answer_and_supervisor():
    rows = [f"{n};{time},5;{name}" for name in TIMES for n, time in enumerate(TIMES[name])]
    Path("t.csv").write_text("\n".join(["n;took;user", *rows]))
    result = timeveil.measure(
        Path("t.csv"),
        unit="ms",
        class_column=3,
        time_column="took",
        decimal_mark="comma",
        buckets=2,
        cover=99,
        tick_length=timedelta(milliseconds=2),
        min_difference="1ms",
        false_alarm_rate=0.01,
    )
    flags = """--unit ms --class-column 3 --time-column took --decimal-mark comma --buckets 2 --cover 99
        --tick-length 2ms --min-difference 1ms --false-alarm-rate 0.01 -o plan.json"""
    assert [result.to_dict()] == program_json("measure", "t.csv", *flags.split())
    assert (result.verdict, result.slower, result.moments) == ("leak", "known", [30, 110])
    assert result.supervisor == timeveil.Supervisor.load("plan.json")
    assert timeveil.parse(result.model_text).verify(result.supervisor)
    assert "<svg" in result._repr_html_()


@pytest.mark.parametrize(
    "shape",
    [
        tuple,
        iter,
        lambda it: array("i", it),
        numpy.array,
        lambda it: numpy.array(it, ">f4"),
        lambda it: numpy.array(it, object),
        lambda it: numpy.repeat(numpy.array(it, float), 2)[::2],
        lambda it: numpy.ma.masked_equal([*it, 9999], 9999),
    ],
)
def test_any_sequence_of_numbers_will_do(shape):
    result = timeveil.measure({name: shape(times) for name, times in TIMES.items()}, unit="ms")
    assert result == timeveil.measure(TIMES, unit="ms")
    assert (result.samples, result.moments) == ({"known": 1000, "unknown": 1000}, [219])


@pytest.mark.parametrize(
    ("samples", "kind", "words"),
    [
        ([1, 2], TypeError, "times by their class"),
        ({"a": "12"}, TypeError, "`a` must be a sequence of numbers"),
        ({"a": b"12345678"}, TypeError, "it is bytes"),
        ({"a": [1, None]}, TypeError, "`a` must be a sequence of numbers"),
        ({"a": numpy.ones((2, 2))}, TypeError, "one dimension"),
        ({"a": numpy.array([1], "m8[ns]")}, TypeError, "timedelta64"),
        ({"a": [1], "b": []}, timeveil.InputError, "`b` has no samples"),
        ({1: [1], "1": [2]}, timeveil.InputError, "the same name"),
        ({"a": [1, float("nan")]}, timeveil.InputError, "NaN in class `a`"),
        ({}, timeveil.InputError, "no samples"),
    ],
)
def test_what_is_no_sample_is_refused(samples, kind, words):
    with pytest.raises(kind, match=words):
        timeveil.measure(samples)


def test_options_that_do_not_fit_the_samples():
    with pytest.raises(timeveil.InputError, match="`unit=`"):
        _ = timeveil.measure(TIMES).supervisor
    with pytest.raises(timeveil.InputError, match="for a file"):
        timeveil.measure(TIMES, wide=True)


class Frame(dict):
    @property
    def columns(self):
        return list(self)


def test_a_table_says_which_columns_are_classes():
    table = Frame(kind=[0, 1] * 200, time=[50 + n // 2 % 7 for n in range(400)])
    with pytest.raises(timeveil.InputError, match="needs `class_column=`.*kind, time"):
        timeveil.measure(table)
    assert (
        timeveil.measure(table, class_column="kind", time_column="time", cover=90).verdict
        == "no_evidence"
    )
    assert timeveil.measure(table, wide=True, cover=90).slower == "time"
    table["kind"][3] = float("nan")
    with pytest.raises(timeveil.InputError, match="row 3 of the table has no class"):
        timeveil.measure(table, class_column="kind", time_column="time")
