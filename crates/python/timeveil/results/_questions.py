"""One class for each kind of question."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from .. import _native
from .._errors import Error, LimitError
from .._supervisor import Supervisor
from ._base import Result
from ._parts import Output, Plan, Release, Repair, Run, TradeOff, Witness

if TYPE_CHECKING:
    from .._automaton import Automaton


class _Timed(Result):
    buckets: int | None
    """Under exact time, the most moments that one output has, unless there is no bound."""
    outputs: list[Output]
    """Under exact time, the outputs with the most moments."""
    caveats: list[str]
    """The ways in which time shows that buckets do not count."""
    withstands_exact_time: bool | None
    """Without exact time, whether the good verdict would stand with it."""
    exact_time_witness: Run | None
    """If it would not, a run that then leaks."""


class CheckResult(_Timed):
    """Whether the attacker can learn a secret."""

    verdict: Literal["opaque", "leak", "unknown"]
    witness: Witness | None
    """A run that leaks."""
    secret: str | None
    """The secret that it gives away. None if there are only too many buckets."""
    against: str | None
    """The secret that it is against, which the attacker can rule out."""
    shortest: bool | None
    """Whether no leak has a shorter observation."""
    timing_attack: bool | None
    """Whether the attacker would learn nothing without a clock."""
    plant_states: int | None
    """For `opaque`, the size of the plant."""
    vacuous_secrets: list[str]
    """The secrets that no trace satisfies, which is usually a typo."""


class SynthResult(_Timed):
    """The least intrusive supervisor and its price, or why there is none."""

    verdict: Literal["supervisor", "none", "unknown"]
    supervisor: Supervisor | None
    worst_delay: int | None
    """The longest wait of any action."""
    delays: dict[str, int]
    """The longest wait of each action that ever waits."""
    greatest: bool | None
    """It is certain to permit all that any valid supervisor does."""
    maximal: bool | None
    """It is certain that no valid supervisor permits strictly more."""
    states: int | None
    rules: list[str]
    """What it does, in sentences without their subject."""
    lost_traces: list[list[str]] | None
    """Shortest traces that it takes from the plant. None if a limit stopped that search."""
    dead_actions: list[str] | None
    """The actions that can never happen again."""
    trivial: bool | None
    """Whether it stops all but ticks and hidden actions."""
    withstands_aware: bool | None
    """Whether it stands up to an attacker who knows it."""
    aware_witness: Run | None
    """If it does not, a run that leaks to that attacker."""
    trade_off: list[TradeOff]
    explanation: list[str]
    """For `none`, how the plant forces a failure."""
    releases: list[Release]
    condition: str | None
    """For `none`, the condition that fails, as in `safety`."""
    witness: Run | None
    repairs: list[Repair]
    repairs_exhaustive: bool | None
    """False if the search for repairs was cut short."""


class VerifyResult(_Timed):
    """Whether a supervisor stops every leak."""

    verdict: Literal["valid", "invalid", "unknown"]
    worst_delay: int | None
    """The longest wait of any action."""
    condition: str | None
    """The condition that fails, as in `safety`."""
    witness: Run | None


class ClaimResult(Result):
    """The answer of `maximal`, `below`, `controllable` or `holds`."""

    verdict: Literal["holds", "fails", "invalid", "unknown"]
    property: str | None
    """The name of the question, unless it was a formula."""
    condition: str | None
    """For `invalid`, the condition that the supervisor fails."""
    witness: Run | None


class CompareResult(Result):
    """Whether two systems are related."""

    verdict: Literal["holds", "fails", "unknown"]
    side: Literal["left", "right"] | None
    """The system that has the trace, or of which the formula holds."""
    trace: list[str] | None
    """For a trace relation, a word in the language of that side only."""
    formula: str | None
    """For the other relations, a formula that holds of that side only."""


class ExploreResult(Result):
    """The size of a system."""

    verdict: Literal["explored", "unknown"]
    states: int | None
    transitions: int | None


class DeterminizeResult(Result):
    """A deterministic automaton."""

    verdict: Literal["determinized", "unknown"]
    states: int | None
    minimal: bool | None

    _table: _native.Determinized | None

    @cached_property
    def automaton(self) -> "Automaton":
        """The automaton itself. For `unknown` this raises `LimitError`."""
        from .._automaton import Automaton

        if self._table is None:
            raise _lacking(self, "automaton")
        return Automaton._of(self._table.automaton({}))

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_table": None}


class MeasureResult(Result, Plan):
    """Whether measured classes differ. The fields of `Plan` are those of the chosen plan."""

    verdict: Literal["leak", "no_evidence", "planned", "unknown"]
    samples: dict[str, int]
    """The number in each class."""
    reading: str | None
    """Which columns of the file were taken for what."""
    unit: str | None
    tick_length: float
    faster: str | None
    """The class that is ahead at the widest gap. None stands for all the others together."""
    slower: str | None
    gap: float | None
    """The widest gap between their distribution functions, as a share."""
    p_value: float | None
    level: float | None
    """The greatest p-value that counts as a leak."""
    in_tail: bool | None
    """Whether only a tail differs."""
    detectable_gap: float | None
    """The narrowest gap that would have been a leak."""
    detectable_shift: float | None
    """About how much slower a whole class must be to open that gap."""
    attacker_rate: float | None
    """How often an attacker who trains on half of the samples is right on the other half."""
    guessing_rate: float | None
    cover: float
    plans: list[Plan]
    """Those for 1, 2, 3, 4 and 8 buckets, and the chosen one."""

    _measured: _native.Measurement | None
    _limits: dict[str, Any]

    @property
    def supervisor(self) -> Supervisor:
        """The chosen plan for a `Pacer`. It is built and verified when it is first asked for."""
        return self._handover[0]

    @property
    def model_text(self) -> str:
        """The `.tpa` model that the supervisor was verified against."""
        return self._handover[1]

    @cached_property
    def _handover(self) -> tuple[Supervisor, str]:
        if self._measured is None:
            raise _lacking(self, "supervisor")
        table, model = self._measured.handover(self._limits)
        return Supervisor._of(table), model

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_measured": None}


def _lacking(result: Result, what: str) -> Error:
    if result.verdict == "unknown":
        return LimitError(f"there is no {what}: {result.reason}")
    return Error(f"a result keeps its {what} through pickling only if that was read before")
