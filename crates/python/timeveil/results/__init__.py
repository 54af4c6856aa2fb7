"""What the questions return: the fields of the program's JSON, with types.

A field that the JSON of some verdict lacks is None there, or an empty list. Times are in ticks,
except that those of `MeasureResult` are in the unit of its samples.
"""

from ._base import Result
from ._parts import Case, Origin, Output, Plan, Release, Repair, Run, TradeOff, Witness
from ._questions import (
    CheckResult,
    ClaimResult,
    CompareResult,
    DeterminizeResult,
    ExploreResult,
    MeasureResult,
    SynthResult,
    VerifyResult,
)

__all__ = [
    "Case",
    "CheckResult",
    "ClaimResult",
    "CompareResult",
    "DeterminizeResult",
    "ExploreResult",
    "MeasureResult",
    "Origin",
    "Output",
    "Plan",
    "Release",
    "Repair",
    "Result",
    "Run",
    "SynthResult",
    "TradeOff",
    "VerifyResult",
    "Witness",
]
