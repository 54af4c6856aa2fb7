"""The objects within results."""

from typing import Literal

from ._record import Record


class Origin(Record):
    """For persistent opacity, the state from which a run leaks."""

    path: list[str]
    """The actions that lead to it, silent ones included."""
    state: str


class Run(Record):
    """A trace, and what is seen of it."""

    trace: list[str]
    observation: list[str] | None
    """None if the failure is not a leak."""


class Witness(Record):
    """A run that gives a secret away."""

    trace: list[str]
    observation: list[str]
    """What the attacker sees of the trace."""
    origin: Origin | None
    secret_state: str | None
    """For a secret of states, the one that the run was in."""
    secret_components: list[str]
    """In a composition, the states of the parts that make that state secret."""
    steps_ago: int | None
    """For a notion about the past, the observed steps since the secret held."""
    earlier: list[Run]
    """If there are only too many buckets, runs whose last output comes sooner."""


class Case(Record):
    """When an output comes if a secret holds, or if it does not."""

    secret: str
    holds: bool
    ticks: list[tuple[int, int]]


class Output(Record):
    """When an output comes, under exact time."""

    output: str
    after: str | None
    """The last thing seen before it, other than a tick."""
    count: int | None
    """How many moments it has, unless there is no last one."""
    ticks: list[tuple[int, int]]
    """The ticks in between, as ranges from the least to the most."""
    varies: bool
    """Whether it has other moments after another observation."""
    cases: list[Case]


class Release(Record):
    """An action that has to be let through, and the trace before it."""

    action: str
    trace: list[str]


class Repair(Record):
    """A change to the problem that gives a supervisor."""

    summary: str
    control: list[str]
    """More actions that the supervisor may refuse."""
    delay: list[str]
    """More actions that it may delay."""
    see: list[str]
    """More actions that it sees."""
    max_delay: int | None
    buckets: int | None
    paste: list[str]
    """The fields of a model that say this, or the arguments for an automaton."""
    trivial: bool
    """Whether the supervisor then stops everything."""


class TradeOff(Record):
    """The least worst delay for one number of buckets."""

    buckets: int
    verdict: Literal["supervisor", "none", "unknown"]
    worst_delay: int | None
    rules: list[str]


class Plan(Record):
    """Moments at which replies go, and their price."""

    buckets: int
    moments: list[int]
    """In ticks."""
    mean_ticks: float
    """The mean time of release, over the covered samples."""
    mean_added_delay: float
    worst_added_delay: float
    overrun_share: float
    """The share of samples that are not ready by the last moment."""
    bits: float
    """The most that the time of one reply can tell."""
    padded_attacker_rate: float | None
    """How often the attacker is right about padded times."""
    policy: str
    """The plan as one sentence."""
