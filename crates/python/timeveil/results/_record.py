"""Read-only objects whose fields are declared by annotations, and filled from JSON."""

from __future__ import annotations

import functools
import inspect
import types
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Union, get_args, get_origin

if TYPE_CHECKING:
    from typing_extensions import Self


class Record:
    """Its public annotations are its fields."""

    @classmethod
    def _from_json(cls, values: Mapping[str, Any]) -> Self:
        record = cls.__new__(cls)
        vars(record).update(
            {key: _typed(values.get(key), kind, key in values) for key, kind in fields(cls).items()}
        )
        return record

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} is read-only")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return NotImplemented
        return self._values() == other._values()

    def __repr__(self) -> str:
        present = {key: it for key, it in self._values().items() if it not in (None, [], {})}
        listed = ", ".join(f"{key}={value!r}" for key, value in present.items())
        return f"{type(self).__name__}({listed})"

    def _values(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in fields(type(self))}


def _fields(record: type) -> dict[str, Any]:
    """The type of each field, the inherited ones first."""
    found: dict[str, Any] = {}
    for base in reversed(record.__mro__):
        found.update(inspect.get_annotations(base))
    return {key: kind for key, kind in found.items() if not key.startswith("_")}


fields: Callable[[type], dict[str, Any]] = functools.cache(_fields)


def _typed(value: Any, kind: Any, is_present: bool = True) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, types.UnionType):
        return None if value is None else _typed(value, arguments[0])
    if not is_present:
        return origin() if origin in (list, dict) else False if kind is bool else None
    if origin is list and arguments[0] is not str:
        return [_typed(item, arguments[0]) for item in value]
    if origin is tuple:
        return tuple(value)
    is_record = origin is None and issubclass(kind, Record)
    return kind._from_json(value) if is_record else value
