"""Put samples that came at different rates on common frames.

The live nodes and the bag reader both go through here, so a run and its bag measure alike.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import TypeAlias

Floats: TypeAlias = "NDArray[np.float64]"

SAME_INSTANT = 1e-6
"""Seconds within which two times are one: stamps are rounded to nanoseconds."""
SHORTEST_DROPOUT = 0.25
"""Seconds of silence that are always bridged."""
INTERVALS_IN_DROPOUT = 3.5
"""A slow source may miss two samples in a row before it counts as silent."""


class Timeline(NamedTuple):
    """Values that each hold from their time until the next."""

    time: Floats
    values: NDArray[Any]

    def at(self, times: Floats, before: NDArray[Any]) -> NDArray[Any]:
        """Give the value in force at each time; `before` holds those to use ahead of the first."""
        rising = np.argsort(self.time, kind="stable")
        latest = np.searchsorted(self.time[rising], times + SAME_INSTANT, side="right") - 1
        result = before.copy()
        known = latest >= 0
        if known.any():
            result[known] = self.values[rising[latest[known]]]
        return result


class Track:
    """The samples of one robot or obstacle: finite, in rising time, one for each instant."""

    def __init__(self, rows: Floats) -> None:
        """Take rows of time, x, y and heading, in any order."""
        rows = np.asarray(rows, dtype=np.float64).reshape(-1, 4)
        usable = np.flatnonzero(np.isfinite(rows).all(axis=1))
        usable = usable[np.argsort(rows[usable, 0], kind="stable")]
        usable = usable[np.diff(rows[usable, 0], append=np.inf) > SAME_INSTANT]
        self.time, self.x, self.y, self.heading = (rows[usable, column] for column in range(4))
        self.interval = float(np.median(np.diff(self.time))) if len(usable) > 1 else 0.0
        self.longest_gap = max(SHORTEST_DROPOUT, INTERVALS_IN_DROPOUT * self.interval)

    def __len__(self) -> int:
        """Count the samples."""
        return len(self.time)

    def at(self, times: Floats) -> Floats:
        """Interpolate rows of x, y and heading; NaN in a dropout and beyond either end."""
        if not len(self):
            return np.full((len(times), 3), np.nan)
        earlier = np.searchsorted(self.time, times + SAME_INSTANT, side="right") - 1
        started = earlier >= 0
        earlier = np.maximum(earlier, 0)
        later = np.minimum(earlier + 1, len(self) - 1)
        since, gap = times - self.time[earlier], self.time[later] - self.time[earlier]
        exact = np.abs(since) <= SAME_INSTANT
        between = started & ~exact & (gap > 0) & (gap <= self.longest_gap)
        share = np.divide(since, gap, out=np.zeros(len(times)), where=between)
        turn = wrapped(self.heading[later] - self.heading[earlier])
        poses = np.column_stack(
            [
                self.x[earlier] + share * (self.x[later] - self.x[earlier]),
                self.y[earlier] + share * (self.y[later] - self.y[earlier]),
                wrapped(self.heading[earlier] + share * turn),
            ]
        )
        poses[~(exact | between)] = np.nan
        return poses

    def dropouts(self) -> Floats:
        """List the start and end of each silence that is not bridged."""
        before = np.flatnonzero(np.diff(self.time) > self.longest_gap)
        return np.column_stack([self.time[before], self.time[before + 1]])

    def within(self, start: float, end: float) -> slice:
        """Select the samples of a span."""
        first, last = np.searchsorted(self.time, [start - SAME_INSTANT, end + SAME_INSTANT])
        return slice(int(first), int(last))

    def path_length(self, rows: slice = slice(None)) -> float:
        """Add up the steps from sample to sample."""
        return float(np.hypot(np.diff(self.x[rows]), np.diff(self.y[rows])).sum())


def common_span(tracks: Sequence[Track]) -> tuple[float, float]:
    """Give the span of the tracks, less the ragged edges where some have yet to report.

    A track that is further from an edge than its longest gap has dropped out, and cuts nothing.
    """
    heard = [track for track in tracks if len(track)]
    if not heard:
        return 0.0, 0.0
    first = min(float(track.time[0]) for track in heard)
    last = max(float(track.time[-1]) for track in heard)
    start = max(track.time[0] for track in heard if track.time[0] - first <= track.longest_gap)
    end = min(track.time[-1] for track in heard if last - track.time[-1] <= track.longest_gap)
    return (float(start), float(end)) if start <= end else (first, last)


def frame_times(start: float, end: float, period: float) -> Floats:
    """List the multiples of the period in a span, or its start if it holds none."""
    first = math.ceil((start - SAME_INSTANT) / period)
    last = math.floor((end + SAME_INSTANT) / period)
    times = np.arange(first, last + 1) * period if first <= last else [start]
    return np.asarray(times, dtype=np.float64)


def wrapped(angles: Floats) -> Floats:
    """Bring angles within half a turn. With `%`, older NumPy would warn of each NaN."""
    return np.asarray(angles - 2 * np.pi * np.round(angles / (2 * np.pi)))
