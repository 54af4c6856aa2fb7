"""Measured timings."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol

from . import _native
from ._errors import InputError, warn
from ._keywords import Limits, Names, Path, Time, keywords, name, names, quantity
from ._recorder import Recording
from .results import MeasureResult

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Table(Protocol):
    """Columns by their headings, as in a pandas or polars `DataFrame`."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, heading: Any, /) -> Any: ...


def measure(
    samples: Path | Mapping[Any, Iterable[float]] | Recording | Table,
    *,
    unit: Literal["ns", "us", "ms", "s"] | None = None,
    buckets: int = 1,
    cover: float = 99.9,
    tick_length: float | Time | None = None,
    min_difference: float | Time | None = None,
    false_alarm_rate: float = 0.001,
    class_column: str | int | None = None,
    time_column: Names = (),
    wide: bool = False,
    decimal_mark: Literal["point", "comma"] | None = None,
    **limits: Unpack[Limits],
) -> MeasureResult:
    """Find a leak in measured timings, and the cheapest padding that bounds it.

    Args:
        samples: The path of a table or of JSON Lines, a `DataFrame`, a `Recording`, or the
            times of each class as a list, an array or a series:
            `{"known": [...], "unknown": [...]}`.
        unit: That of plain numbers. Without one there is a verdict, but no supervisor.
        buckets: Choose the plan with this many moments.
        cover: The percentage of samples that are ready by the last moment.
        tick_length: Round times up to this, as in `"100us"`.
        min_difference: Say `leak` only if classes differ by more than this, as in `"50us"`.
        false_alarm_rate: The greatest chance of `leak` where the classes do not differ.
        class_column: The column of the classes, by its heading, or in a file its number from 1.
        time_column: That of the times. If a file has several, each is a class.
        wide: Take each column of numbers for a class.
        decimal_mark: For a file: what stands before decimals.
    """
    layout = {
        "class_column": None if class_column is None else name(class_column),
        "time_column": names(time_column),
        "wide": wide,
        "decimal_mark": decimal_mark,
    }
    given = keywords(
        Limits,
        limits,
        unit=unit,
        buckets=buckets,
        cover=cover,
        tick_length=quantity(tick_length),
        min_difference=quantity(min_difference),
        false_alarm_rate=false_alarm_rate,
    )
    if isinstance(samples, str | os.PathLike):
        measured = _native.Measurement.load(samples, given | layout)
    elif hasattr(samples, "columns") and decimal_mark is None:
        by_class = _grouped(samples, layout["class_column"], names(time_column), wide)
        measured = _native.Measurement.of_classes(_classes(by_class), given)
    elif any(layout.values()):
        raise InputError(f"{', '.join(layout)} are for a file")
    else:
        if isinstance(samples, Recording):
            samples, given["unit"] = _recorded(samples, unit), "ns"
        measured = _native.Measurement.of_classes(_classes(samples), given)
    return MeasureResult._of(
        measured.answer(), _measured=measured, _limits=keywords(Limits, limits)
    )


def _grouped(table: Any, of_class: object, of_time: list[str], wide: bool) -> dict[Any, Any]:
    """Nothing is guessed: a column of numbered classes would pass for times, and show a leak."""
    columns = {str(heading): table[heading] for heading in table.columns}
    if len(columns) < len(table.columns):
        raise InputError("two columns have the same heading")
    if wide and of_class is None and not of_time:
        return columns
    if wide or of_class is None or len(of_time) != 1:
        raise InputError(
            "a table needs `class_column=` and `time_column=`, or `wide=True` if each column is a "
            f"class; it has {', '.join(columns)}"
        )
    for heading in (str(of_class), of_time[0]):
        if heading not in columns:
            raise InputError(f"the table has no column `{heading}`, but {', '.join(columns)}")
    by_class: dict[Any, list[Any]] = {}
    for row, (key, time) in enumerate(
        zip(columns[str(of_class)], columns[of_time[0]], strict=True)
    ):
        if key is None or str(key) in ("nan", "<NA>"):
            raise InputError(f"row {row} of the table has no class")
        by_class.setdefault(key, []).append(time)
    return by_class


def _recorded(recording: Recording, unit: str | None) -> dict[str, list[int]]:
    if unit not in (None, "ns"):
        raise InputError(f"a recording is in ns, not in {unit}")
    if recording.left_out:
        warn([f"the recorder was full, and left out the last {recording.left_out:,} samples"])
    return recording.by_class()


def _classes(samples: Any) -> list[tuple[str, bytes]]:
    if not hasattr(samples, "items"):
        kind = type(samples).__name__
        raise TypeError(f"expected a path, a recording, or times by their class, not {kind}")
    classes = [(str(key), _doubles(str(key), times)) for key, times in samples.items()]
    for key, times in classes:
        if not times:
            raise InputError(f"the class `{key}` has no samples")
    if len(dict(classes)) < len(classes):
        raise InputError("two classes have the same name")
    return classes


def _doubles(key: str, times: Any) -> bytes:
    """The bytes of an array of doubles. An array is copied whole, without a look at its numbers."""
    if hasattr(times, "to_numpy"):
        times = times.to_numpy()
    # The buffer of a masked array has the masked numbers too.
    if hasattr(times, "compressed"):
        times = times.compressed()
    if hasattr(times, "dtype") and hasattr(times, "astype"):
        kind = getattr(times.dtype, "kind", "O")
        if kind not in "fiuO" or times.ndim != 1:
            found = f"{times.ndim} of {times.dtype}"
            raise TypeError(f"the class `{key}` must have one dimension of numbers, not {found}")
        if kind != "O":
            return bytes(times.astype("=f8", copy=False).tobytes())
    try:
        if isinstance(times, str | bytes | bytearray | Mapping):
            raise TypeError(f"it is {type(times).__name__}")
        return array("d", times).tobytes()
    except TypeError as error:
        raise TypeError(f"the class `{key}` must be a sequence of numbers: {error}") from None
