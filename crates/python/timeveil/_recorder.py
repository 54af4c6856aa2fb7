"""Record mode."""

from __future__ import annotations

from . import _native
from ._keywords import Path


class Recorder:
    """Collects how long the work of each request took. Give it to a `Pacer`.

    It keeps a class and a duration, and nothing else. It belongs to one process, so each worker of
    a server has its own.
    """

    def __init__(self, capacity: int = 100_000) -> None:
        """Make room for so many samples. Further ones are left out until the next `take`."""
        self._buffer = _native.Recorder(capacity)
        self._capacity = capacity

    def take(self) -> Recording:
        """Take what has been recorded, and leave the recorder empty."""
        return Recording(self._buffer.take())

    def __repr__(self) -> str:
        return f"Recorder(capacity={self._capacity})"


class Recording:
    """The samples that were taken from a `Recorder`. `measure` takes them as they are."""

    def __init__(self, rows: _native.Recording) -> None:
        self._rows = rows

    @property
    def left_out(self) -> int:
        """How many samples found the recorder full."""
        return self._rows.left_out

    def by_class(self) -> dict[str, list[int]]:
        """The durations in nanoseconds. A request that was given no class is `unclassed`."""
        classes: dict[str, list[int]] = {}
        for name, duration in self._rows.samples():
            classes.setdefault(name, []).append(duration)
        return classes

    def save(self, path: Path) -> None:
        """Write a CSV file for `timeveil measure`, with the heading `class,time_ns`."""
        _native.write(path, self._rows.csv())

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(times):,} {name}" for name, times in self.by_class().items())
        return f"<Recording: {counts or 'empty'}>"
