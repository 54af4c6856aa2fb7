"""Automata, and the ways to get a model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _keywords, _native
from ._errors import InputError
from ._keywords import Name, Names, Path, Reading, keywords, names
from ._model import Model

if TYPE_CHECKING:
    from typing_extensions import Unpack

Transition: TypeAlias = tuple[str, str | None, str]


class Automaton(Model):
    """States and transitions, which may be nondeterministic. It takes every question of `Model`.

    `a | b` is `compose(a, b)`. Reading the states or events of a composition multiplies it out,
    within the default limits.
    """

    def __init__(
        self,
        transitions: Iterable[tuple[Name, Name | None, Name]],
        initial: Names,
        *,
        secret: Names = (),
        marked: Names = (),
        controllable: Names = (),
        unobservable: Names = (),
        states: Names = (),
        events: Names = (),
        tick: str | None = None,
        language: Literal["traces", "accepted"] = "traces",
        name: str = "Plant",
    ) -> None:
        """Build one from tuples. A name is a string, or a number that stands for its digits.

        Args:
            transitions: Each has a source, an event and a target. None is the silent event.
            initial: The initial state, or several.
            secret: The states that the attacker must not be sure of.
            marked: The states that `goal_marked` keeps within reach.
            controllable: The events that a supervisor may refuse.
            unobservable: The events that neither it nor the attacker sees.
            states: States besides those of the transitions.
            events: Events besides those of the transitions. In a composition they are blocked.
            tick: The event that is a tick of the clock.
            language: What `compare` and `determinize` go by: all its traces, or the words that end
                in a marked state.
            name: For results, and for the files that have one.

        Raises:
            InputError: If a name is of no state or event, as a misspelt one is.
        """
        listed = [_transition(it) for it in transitions]
        if isinstance(transitions, AbstractSet):
            listed.sort(key=repr)
        given = {
            "initial": names(initial),
            "secret": names(secret),
            "marked": names(marked),
            "controllable": names(controllable),
            "unobservable": names(unobservable),
            "states": names(states),
            "events": names(events),
            "tick": tick,
            "language": language,
        }
        self._subject = _native.build(name, listed, given)

    @classmethod
    def load(cls, path: Path, **options: Unpack[Reading]) -> Automaton:
        """Like `timeveil.load`, for a file that must hold an automaton."""
        model = load(path, **options)
        if not isinstance(model, Automaton):
            raise InputError(f"{model.name} is a model: `to_automaton()` makes an automaton of it")
        return model

    @property
    def states(self) -> Sequence[str]:
        """The names of the states."""
        return self._contents["states"]

    @property
    def events(self) -> Sequence[str]:
        """The names of the events."""
        return self._contents["events"]

    @property
    def transitions(self) -> Sequence[Transition]:
        """Each source, event and target. None is the silent event."""
        return self._contents["transitions"]

    @property
    def initial_states(self) -> Sequence[str]:
        """The states in which a run can start."""
        return self._contents["initial"]

    @property
    def marked_states(self) -> Sequence[str]:
        """The states that are marked, or accepting."""
        return self._contents["marked"]

    @property
    def secret_states(self) -> Sequence[str]:
        """The states that the attacker must not be sure of."""
        return self._contents["secret"]

    @property
    def controllable_events(self) -> Sequence[str]:
        """The events that a supervisor may refuse."""
        return self._contents["controllable"]

    @property
    def unobservable_events(self) -> Sequence[str]:
        """The events that neither a supervisor nor the attacker sees."""
        return self._contents["unobservable"]

    @cached_property
    def _contents(self) -> dict[str, tuple[Any, ...]]:
        whole = self if self._subject.part_count == 1 else self.to_automaton()
        return {key: tuple(values) for key, values in _native.describe(whole._subject).items()}

    def __or__(self, other: Automaton) -> Automaton:
        return compose(self, other) if isinstance(other, Automaton) else NotImplemented

    def __repr__(self) -> str:
        match self._subject.sizes():
            case [(states, transitions, events)]:
                size = f"{states:,} states, {transitions:,} transitions, {events:,} events"
            case parts:
                size = f"{len(parts):,} parts"
        return f"<Automaton {self.name!r}: {size}>"


def compose(*parts: Automaton, name: str | None = None) -> Automaton:
    """The automata running together: an event happens at once in all the parts that have it.

    A state is named as in `(a,b)`. It is secret if any of its parts is, and marked if all are. The
    parts are kept apart, so this takes no time, and `check` can often do without their product.
    There, `secret_states="siren:on"` stands for the state `on` of the part whose name is `siren`.
    """
    if not parts:
        raise InputError("there is no automaton to compose")
    for part in parts:
        if not isinstance(part, Model):
            raise TypeError(f"expected an automaton for each argument, not {type(part).__name__}")
    subjects = [part._subject for part in parts]
    if name is None:
        count = sum(subject.part_count for subject in subjects)
        name = " | ".join(it.name for it in parts) if count <= 3 else f"{count} automata"
    return Automaton._of(_native.Subject.compose(name, subjects))


def load(path: Path, **options: Unpack[Reading]) -> Model:
    """Read a model, or an automaton in any format that timeveil knows. That gives an `Automaton`.

    Args:
        options: `format`, `constants`, `instances`, `tick` and `silent`, and the limits.

    Raises:
        InputError: If the file or an import is malformed. It has the file, line and cause.
        OSError: If the file cannot be read.
        LimitError: If a limit stops the reading.
    """
    return _model(_native.Subject.load(path, keywords(Reading, options)))


def parse(text: str | bytes, name: Path = "<text>", **options: Unpack[Reading]) -> Model:
    """Like `load`, for a text. It is read as if it were the file `name`, imports included."""
    content = text.encode() if isinstance(text, str) else text
    return _model(_native.Subject.parse(content, name, keywords(Reading, options)))


def _model(subject: _native.Subject) -> Model:
    return Automaton._of(subject) if subject.part_count else Model._of(subject)


def _transition(parts: tuple[Name, Name | None, Name]) -> Transition:
    if isinstance(parts, str | AbstractSet) or not hasattr(parts, "__len__") or len(parts) != 3:
        raise InputError(f"a transition is (source, event, target), not {parts!r}")
    source, event, target = parts
    name = _keywords.name
    return name(source), None if event is None else name(event), name(target)
