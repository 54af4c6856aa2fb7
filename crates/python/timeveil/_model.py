"""A model, and the questions about it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._keywords import Limits, Path, Secrecy, Terms, keywords, wants_figures
from ._supervisor import Supervisor
from .results import (
    CheckResult,
    ClaimResult,
    CompareResult,
    DeterminizeResult,
    ExploreResult,
    SynthResult,
    VerifyResult,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._automaton import Automaton

Notion: TypeAlias = Literal["current-state", "initial-state", "k-step", "infinite-step"]
Relation: TypeAlias = Literal[
    "inclusion", "traces", "simulation", "simulation-equivalence", "bisimulation"
]
Candidate: TypeAlias = "Supervisor | Model | Path"


class Model:
    """Processes and problems about them, or an `Automaton`. It comes from `load` or `parse`.

    A model never changes, and threads may share it. Each question has the name of the program's
    command, and takes the name of a `problem` if the model has several. All take `Limits`, release
    the GIL, and stop on Ctrl-C.
    """

    _subject: _native.Subject

    def __init__(self) -> None:
        raise TypeError("a model comes from `timeveil.load`, `timeveil.parse` or `Automaton`")

    @classmethod
    def _of(cls, subject: _native.Subject) -> Self:
        model = cls.__new__(cls)
        model._subject = subject
        return model

    @property
    def name(self) -> str:
        """What results and messages call it: the path of its file, if it has one."""
        return self._subject.name

    @property
    def problems(self) -> list[str]:
        """The names of its problems. An automaton has none, since it is one."""
        return self._subject.declarations()[0]

    @property
    def processes(self) -> list[str]:
        """The names of its processes."""
        return self._subject.declarations()[1]

    def process(self, name: str) -> Model:
        """One of its processes, to explore, compare, determinize or save, or as a supervisor."""
        return Model._of(self._subject.process(name))

    def check(
        self,
        problem: str | None = None,
        *,
        notion: Notion | None = None,
        k: int | None = None,
        strong: bool = False,
        horizon: int | None = None,
        figures: bool | None = None,
        **options: Unpack[Secrecy],
    ) -> CheckResult:
        """Find out whether the attacker can learn a secret: `opaque` or `leak`.

        Args:
            notion: The kind of opacity, in place of the problem's or of current-state opacity.
            k: The number of observed steps, for `k-step`.
            strong: For `k-step` and `infinite-step`: one innocent run must cover all those steps.
            horizon: Look only for leaks of at most so many observed symbols.
            figures: Draw a leak beside an innocent run, for the HTML. The default in a notebook.
            options: `secret_states`, `hide`, `initial` and `persistent`, and the limits.
        """
        given = keywords(
            Secrecy,
            options,
            problem=problem,
            notion=notion,
            k=k,
            strong=strong,
            horizon=horizon,
            figures=wants_figures(figures),
        )
        return CheckResult._of(_native.ask("check", self._subject, [], given))

    def synth(
        self,
        problem: str | None = None,
        *,
        least_delay: bool = False,
        trade_off: bool = False,
        repairs: bool = True,
        figures: bool | None = None,
        **options: Unpack[Terms],
    ) -> SynthResult:
        """Build the least intrusive supervisor that stops every leak: `supervisor` or `none`.

        Args:
            least_delay: Find the least worst delay, even if another supervisor permits more.
            trade_off: Also find that delay for 1, 2, 3, 4 and 8 buckets. It needs exact time.
            repairs: If there is no supervisor, look for changes that would give one.
            figures: Also show the leak in the HTML. The default in a notebook.
            options: `aware`, `max_rounds`, `max_delay`, and for automata `goal_marked`, `control`
                and `see`, which add to the controllable and the observable events. Also
                `secret_states`, `hide`, `initial` and `persistent`, as for `check`.
        """
        given = keywords(
            Terms,
            options,
            problem=problem,
            least_delay=least_delay,
            trade_off=trade_off,
            repairs=repairs,
            figures=wants_figures(figures),
        )
        answer, found = _native.synth(self._subject, given)
        return SynthResult._of(answer, supervisor=Supervisor._of(found) if found else None)

    def verify(
        self, supervisor: Candidate, problem: str | None = None, **options: Unpack[Terms]
    ) -> VerifyResult:
        """Check that a supervisor stops every leak: `valid` or `invalid`.

        It is a `Supervisor`, an automaton or a process whose traces are the permitted ones, or the
        path of any of these.
        """
        return VerifyResult._of(self._ask("verify", [supervisor], problem, options))

    def maximal(
        self, supervisor: Candidate, problem: str | None = None, **options: Unpack[Terms]
    ) -> ClaimResult:
        """Find out whether no valid supervisor permits more: `holds`, `fails` or `invalid`."""
        return ClaimResult._of(self._ask("maximal", [supervisor], problem, options))

    def below(
        self,
        first: Candidate,
        second: Candidate,
        problem: str | None = None,
        **options: Unpack[Terms],
    ) -> ClaimResult:
        """Find out whether the first supervisor permits only what the second does."""
        return ClaimResult._of(self._ask("below", [first, second], problem, options))

    def controllable(self, problem: str | None = None, **options: Unpack[Terms]) -> ClaimResult:
        """Find out whether only controllable actions leave the safe traces."""
        return ClaimResult._of(self._ask("controllable", [], problem, options))

    def holds(
        self,
        formula: str,
        problem: str | None = None,
        *,
        under: Candidate | None = None,
        untimed: bool = False,
        **options: Unpack[Terms],
    ) -> ClaimResult:
        """Find out whether a formula of Hennessy-Milner logic with recursion holds.

        Args:
            under: Ask about the plant under this supervisor. Only then are there other `options`
                than the limits.
            untimed: Turn ticks into silent moves.
        """
        kind = Limits if under is None else Terms
        given = keywords(kind, options, problem=problem, untimed=untimed)
        supervisor = None if under is None else _candidate(under)
        return ClaimResult._of(_native.holds(self._subject, formula, supervisor, given))

    def explore(self, problem: str | None = None, **limits: Unpack[Limits]) -> ExploreResult:
        """Count the reachable states and transitions."""
        given = keywords(Limits, limits, problem=problem)
        return ExploreResult._of(_native.ask("explore", self._subject, [], given))

    def compare(
        self,
        right: Model,
        by: Relation,
        *,
        weak: bool = False,
        untimed: bool = False,
        **limits: Unpack[Limits],
    ) -> CompareResult:
        """Find out whether this system, the left one, is in a relation with another.

        Args:
            by: The relation. For `inclusion` and `simulation`, the right side is the larger.
            weak: Silent moves are free.
            untimed: Turn ticks into silent moves.
        """
        if not isinstance(right, Model):
            raise TypeError(f"expected a model or an automaton, not {type(right).__name__}")
        given = keywords(Limits, limits, by=by, weak=weak, untimed=untimed)
        return CompareResult._of(_native.compare(self._subject, right._subject, given))

    def determinize(
        self, problem: str | None = None, *, minimize: bool = False, **limits: Unpack[Limits]
    ) -> DeterminizeResult:
        """Build the deterministic automaton, or with `minimize` the least one."""
        given = keywords(Limits, limits, problem=problem, minimize=minimize)
        answer, table = _native.determinize(self._subject, given)
        return DeterminizeResult._of(answer, _table=table)

    def to_automaton(
        self,
        problem: str | None = None,
        *,
        reduce: Literal["strong", "weak"] | None = None,
        **limits: Unpack[Limits],
    ) -> Automaton:
        """The plant as one automaton. `reduce` merges the states that are bisimilar.

        That of a model has no secret and no observer: they belong to its problems.
        """
        from ._automaton import Automaton

        given = keywords(Limits, limits, problem=problem, reduce=reduce)
        return Automaton._of(self._subject.convert(given))

    def save(self, path: Path, problem: str | None = None, **limits: Unpack[Limits]) -> None:
        """Write the plant as one automaton, whole or not at all.

        The extension names the format: `.gen` for faudes, `.fsm` for DESops, or `.aut`, `.mata`,
        `.dot`, `.tpa` or `.snapshot`. A warning names what the format cannot hold.
        """
        self._subject.save(path, keywords(Limits, limits, problem=problem))

    def to_text(
        self,
        format: Literal["fsm", "gen", "aut", "mata", "dot", "tpa"],
        problem: str | None = None,
        **limits: Unpack[Limits],
    ) -> str:
        """What `save` would write."""
        return self._subject.dump(keywords(Limits, limits, format=format, problem=problem)).decode()

    def __repr__(self) -> str:
        problems, processes = self._subject.declarations()
        kind, names = ("problems", problems) if problems else ("processes", processes)
        listed = ", ".join(names[:6] + ["..."] * (len(names) > 6))
        return f"<Model {self.name!r} with {kind} {listed or 'none'}>"

    def _ask(
        self, question: str, supervisors: list[Candidate], problem: str | None, options: Terms
    ) -> _native.Answer:
        given = keywords(Terms, options, problem=problem)
        return _native.ask(question, self._subject, [*map(_candidate, supervisors)], given)


def _candidate(supervisor: Candidate) -> _native.Supervisor | _native.Subject | Path:
    if isinstance(supervisor, Supervisor):
        return supervisor._table
    if isinstance(supervisor, Model):
        return supervisor._subject
    if isinstance(supervisor, str | os.PathLike):
        return supervisor
    kind = type(supervisor).__name__
    raise TypeError(f"expected a supervisor, an automaton, a process or a path, not {kind}")
