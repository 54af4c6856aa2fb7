"""What every result can do."""

import json
from typing import TYPE_CHECKING, Any

from .. import _native
from .._errors import warn
from .._keywords import Path
from ._record import Record

if TYPE_CHECKING:
    from typing_extensions import Self


class _Rendered:
    """Stands for the native answer in a result that has been pickled."""

    def __init__(self, answer: "_native.Answer | _Rendered") -> None:
        self._json: str = answer.json()
        self._text: str = answer.text()
        self._page: str = answer.page()
        self._fragment: str = answer.fragment()

    def json(self) -> str:
        return self._json

    def text(self) -> str:
        return self._text

    def page(self) -> str:
        return self._page

    def fragment(self) -> str:
        return self._fragment


class Result(Record):
    """The answer to one question. It prints as the program's text, and draws itself in a notebook.

    It is true only for the good verdict, so `assert model.check()` fails on `leak` and on
    `unknown` alike.
    """

    problem: str
    """The name of the problem, process or file that was asked about."""
    verdict: str
    reason: str | None
    """For `unknown`, the limit that was hit and during what. For a failure, how it comes about."""
    cause: str | None
    """For `unknown`, the definition that keeps growing, if one does."""
    flag: str | None
    """For `unknown`, the argument that raises the limit, if any does."""
    horizon: int | None
    """For `unknown`: no leak has an observation this long or shorter."""
    internal_error: bool
    """For `unknown`: no limit was hit, but a result failed timeveil's own check of it."""
    warnings: list[str]
    """What was doubtful on the way. Each has also been given as a `TimeveilWarning`."""

    _answer: _native.Answer | _Rendered
    _is_good: bool

    @classmethod
    def _of(cls, answer: _native.Answer, **more: object) -> "Self":
        result = cls._from_json(json.loads(answer.json()))
        vars(result).update(
            more, _answer=answer, _is_good=answer.is_good(), warnings=answer.warnings()
        )
        warn(result.warnings)
        return result

    def to_json(self) -> str:
        """The line that the program prints with `--json`."""
        return self._answer.json()

    def to_dict(self) -> dict[str, Any]:
        """That line as plain data."""
        return dict(json.loads(self.to_json()))

    def to_html(self) -> str:
        """A page with pictures that needs no other file. A leak's need `figures=True`."""
        return self._answer.page()

    def save_html(self, path: Path) -> None:
        """Write that page, whole or not at all."""
        _native.write(path, self.to_html().encode())

    def __bool__(self) -> bool:
        return self._is_good

    def __str__(self) -> str:
        return self._answer.text().rstrip("\n")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.problem!r}: {self.verdict}>"

    def _repr_html_(self) -> str:
        return self._answer.fragment()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_answer": _Rendered(self._answer)}
