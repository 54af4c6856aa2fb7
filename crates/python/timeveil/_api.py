"""The names that `import timeveil` gives."""

from ._automaton import Automaton, compose, load, parse
from ._errors import (
    Error,
    Fault,
    HoldError,
    InputError,
    InternalError,
    LateError,
    LimitError,
    OutputError,
    TimeveilWarning,
)
from ._keywords import Limits, Reading, Secrecy, Terms
from ._measure import measure
from ._model import Model
from ._pacer import Overrun, Pacer
from ._recorder import Recorder, Recording
from ._request import label, observe
from ._supervisor import Supervisor
from .results import (
    CheckResult,
    ClaimResult,
    CompareResult,
    DeterminizeResult,
    ExploreResult,
    MeasureResult,
    Result,
    SynthResult,
    VerifyResult,
)

__all__ = [
    "Automaton",
    "CheckResult",
    "ClaimResult",
    "CompareResult",
    "DeterminizeResult",
    "Error",
    "ExploreResult",
    "Fault",
    "HoldError",
    "InputError",
    "InternalError",
    "LateError",
    "LimitError",
    "Limits",
    "MeasureResult",
    "Model",
    "OutputError",
    "Overrun",
    "Pacer",
    "Reading",
    "Recorder",
    "Recording",
    "Result",
    "Secrecy",
    "Supervisor",
    "SynthResult",
    "Terms",
    "TimeveilWarning",
    "VerifyResult",
    "compose",
    "label",
    "load",
    "measure",
    "observe",
    "parse",
]
