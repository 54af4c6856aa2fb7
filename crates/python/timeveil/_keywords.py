"""The keyword arguments that several calls share, and the form in which the native module takes them."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from datetime import timedelta
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Name: TypeAlias = str | int
Names: TypeAlias = Name | Iterable[Name]
Time: TypeAlias = str | timedelta


class Limits(TypedDict, total=False):
    """What one call may use. Past a limit, a question's verdict is `unknown`."""

    max_states: int | None
    """The most states of any one automaton. By default, 5,000,000 for a generated plant only."""
    timeout: float | Time | None
    """In seconds, or as in `"500ms"`. By default there is none."""
    max_memory: int | str | None
    """What the call may add to the process's memory: in bytes, or as in `"2G"`. By default 4G,
    or half the machine's if that is less."""
    threads: int | None
    """By default, one for each core. Results do not depend on it."""


class Reading(Limits, total=False):
    """How a file or a text is read."""

    format: str | None
    """Named as its extension. By default the extension tells it, or else the content."""
    constants: Mapping[str, int]
    """Other values for the constants of a model."""
    instances: Names
    """Processes with arguments, such as `"Cell(3)"`, that the model itself does not mention."""
    tick: str | None
    """The event of an automaton that is a tick."""
    silent: Names
    """The events of an automaton that are silent."""


class Secrecy(Limits, total=False):
    """What is secret, and what the attacker sees."""

    secret_states: Names
    """States, or processes of a model, in place of its own secrets."""
    hide: Names
    """Events of an automaton to hide from the attacker, besides the unobservable ones."""
    initial: Names
    """The initial states of an automaton, in place of its own."""
    persistent: bool
    """Every reachable state must be opaque as a plant of its own."""


class Terms(Secrecy, total=False):
    """What a supervisor may do, and must achieve."""

    aware: bool
    """The attacker knows the supervisor."""
    max_rounds: int | None
    """Against such an attacker, the rounds past which the verdict is `unknown`."""
    max_delay: int | None
    """The most ticks that an action of a model may wait, in place of its `max_delay`."""
    control: Names
    """Events of an automaton that may be refused, besides the controllable ones."""
    see: Names
    """Unobservable events of an automaton that the supervisor sees."""
    goal_marked: bool
    """A marked state of an automaton must always stay within reach."""


_LISTS = {"secret_states", "hide", "initial", "control", "see", "silent", "instances"}


def keywords(kind: type, given: Mapping[str, Any], **more: object) -> dict[str, Any]:
    """The keywords that were `given`, each of which `kind` must have, and `more`."""
    for key, value in given.items():
        if key not in kind.__annotations__:
            known = ", ".join([*more, *kind.__annotations__])
            raise TypeError(f"unexpected keyword argument {key!r}: expected one of {known}")
        if value is None:
            continue
        if key in _LISTS:
            value = names(value)
        elif key in ("timeout", "max_memory"):
            value = quantity(value)
        elif key == "constants":
            value = list(value.items())
        more[key] = value
    return more


def name(value: Name) -> str:
    """The name of a state or an event. A number goes by its digits."""
    if isinstance(value, str):
        return value
    try:
        return str(operator.index(value))
    except TypeError:
        raise TypeError(f"a name is a str or an int, not {value!r}") from None


def names(values: Names) -> list[str]:
    """One name or several, as a list. A set is sorted, so that results are the same in each run."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [name(values)]
    if isinstance(values, Mapping | bytes):
        raise TypeError(f"expected a name or a list of names, not {type(values).__name__}")
    listed = [name(value) for value in values]
    return sorted(listed) if isinstance(values, AbstractSet) else listed


def quantity(value: float | Time | None) -> str | None:
    """A number or a time as the program's flags take it, with no exponent."""
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if value is None or isinstance(value, str):
        return value
    return f"{value:.9f}".rstrip("0").rstrip(".")


def wants_figures(choice: bool | None) -> bool:
    """The picture of a leak takes more work, so by default it is made only where it will show."""
    return any(it in sys.modules for it in _NOTEBOOKS) if choice is None else choice


_NOTEBOOKS = ("ipykernel", "marimo")
