"""Measured timings."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import InputError, warn
from ._keywords import Limits, Names, Path, Time, keywords, name, names, quantity
from ._recorder import Recording
from .results import MeasureResult

if TYPE_CHECKING:
    from typing_extensions import Unpack


def measure(
    samples: Path | Mapping[Any, Iterable[float]] | Recording,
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
        samples: The path of a table or of JSON Lines, a `Recording`, or the times of each class
            as a list, an array or a series: `{"known": [...], "unknown": [...]}`.
        unit: That of plain numbers. Without one there is a verdict, but no supervisor.
        buckets: Choose the plan with this many moments.
        cover: The percentage of samples that are ready by the last moment.
        tick_length: Round times up to this, as in `"100us"`.
        min_difference: Say `leak` only if classes differ by more than this, as in `"50us"`.
        false_alarm_rate: The greatest chance of `leak` where the classes do not differ.
        class_column: For a file: the column of the classes, by its heading or its number from 1.
        time_column: For a file: that of the times. If there are several, each is a class.
        wide: For a file: take each column of numbers for a class.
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
    elif any(layout.values()):
        raise InputError(f"{', '.join(layout)} are for a file")
    else:
        if isinstance(samples, Recording):
            samples, given["unit"] = _recorded(samples, unit), "ns"
        measured = _native.Measurement.of_classes(_classes(samples), given)
    return MeasureResult._of(
        measured.answer(), _measured=measured, _limits=keywords(Limits, limits)
    )


def _recorded(recording: Recording, unit: str | None) -> dict[str, list[int]]:
    if unit not in (None, "ns"):
        raise InputError(f"a recording is in ns, not in {unit}")
    if recording.left_out:
        warn([f"the recorder was full, and left out the last {recording.left_out:,} samples"])
    return recording.by_class()


def _classes(samples: Mapping[Any, Iterable[float]]) -> list[tuple[str, bytes]]:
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
