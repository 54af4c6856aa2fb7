"""A supervisor as data."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._keywords import Limits, Path, keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._automaton import Automaton


class Supervisor:
    """States, each with the actions that it withholds and the state that follows what it sees.

    It comes from `Model.synth`, from `measure`, or from a file. A `Pacer` runs it.
    """

    _table: _native.Supervisor

    def __init__(self) -> None:
        raise TypeError("a supervisor comes from `synth`, `measure` or `Supervisor.load`")

    @classmethod
    def _of(cls, table: _native.Supervisor) -> Supervisor:
        supervisor = cls.__new__(cls)
        supervisor._table = table
        return supervisor

    @classmethod
    def load(cls, path: Path) -> Supervisor:
        """Read a `.json` or `.bin` file."""
        return cls._of(_native.Supervisor.load(path, {}))

    @classmethod
    def parse(cls, content: str | bytes) -> Supervisor:
        """Read the content of such a file."""
        content = content.encode() if isinstance(content, str) else content
        return cls._of(_native.Supervisor.parse(content, {}))

    @property
    def states(self) -> range:
        """The numbers of its states."""
        return range(self._table.states)

    @property
    def initial(self) -> int:
        """The state before anything is seen."""
        return self._table.initial

    @property
    def tick_length(self) -> float | None:
        """The length of a tick in seconds, if it is recorded."""
        return self._table.tick_length

    def withheld(self, state: int) -> list[str]:
        """The actions of the plant that a state withholds."""
        return self._table.state(self.states[state])[0]

    def transitions(self, state: int) -> dict[str, int]:
        """The state that follows each symbol that can be seen in a state."""
        return dict(self._table.state(self.states[state])[1])

    def to_json(self) -> str:
        """The content of its `.json` file."""
        return self._table.json()

    def save(self, path: Path, **limits: Unpack[Limits]) -> None:
        """Write it whole or not at all, in the format of the extension: `.json`, `.bin` or `.dot`.

        One that `synth` returned can also be an automaton to compose with its plant: `.gen` for
        faudes, `.fsm` for DESops, or `.aut`, `.mata`, `.tpa` or `.snapshot`.
        """
        self._table.save(path, keywords(Limits, limits))

    def closed_loop(self, **limits: Unpack[Limits]) -> Automaton:
        """The plant under this supervisor, which must be one that `synth` returned."""
        from ._automaton import Automaton

        return Automaton._of(self._table.closed_loop(keywords(Limits, limits)))

    def __eq__(self, other: object) -> bool:
        return (
            self.to_json() == other.to_json() if isinstance(other, Supervisor) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __reduce__(self) -> tuple[object, ...]:
        return Supervisor.parse, (self.to_json(),)

    def __repr__(self) -> str:
        return f"<Supervisor: {len(self.states):,} states>"
