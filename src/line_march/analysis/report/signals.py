"""Signals derived from a trajectory for display, and thinning that keeps their extremes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from line_march.analysis.measures.align import wrapped
from line_march.analysis.measures.meter import measure
from line_march.analysis.measures.results import Run, Series
from line_march.analysis.measures.trajectory import Trajectory

if TYPE_CHECKING:
    from typing import TypeAlias

    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"
Span = tuple[float, float]

_PIXELS = 1000


def velocities(trajectory: Trajectory) -> tuple[Floats, Floats]:
    """Give each robot's mean velocity along x and y since the frame before."""
    return (
        _rate(np.diff(trajectory.x, axis=0), trajectory.time),
        _rate(np.diff(trajectory.y, axis=0), trajectory.time),
    )


def turn_rates(trajectory: Trajectory) -> Floats:
    """Give each robot's mean turn rate since the frame before, the short way round."""
    return _rate(wrapped(np.diff(trajectory.heading, axis=0)), trajectory.time)


def _rate(change: Floats, time: Floats) -> Floats:
    rate = np.full((len(time), change.shape[1]), np.nan)
    rate[1:] = change / np.diff(time)[:, None]
    return rate


def least(values: Floats) -> Floats:
    """Give each row's least known value, or NaN."""
    return np.asarray(np.fmin.reduce(values, axis=1, initial=np.nan))


def greatest(values: Floats) -> Floats:
    """Give each row's greatest known value, or NaN."""
    return np.asarray(np.fmax.reduce(values, axis=1, initial=np.nan))


def row_at(trajectory: Trajectory, time: float) -> int:
    """Find the first frame at or after a time, or else the last."""
    # The summary's times are rounded.
    return min(int(np.searchsorted(trajectory.time, time - 1e-9)), len(trajectory) - 1)


def worst_frames(run: Run) -> list[int | None]:
    """Find the frames of the least margins to robots, to obstacles and to walls, if any."""
    rows = _argmins(run.series)
    for row in {row for row in rows if row is not None and rows.count(row) > 1}:
        # Thinning may have put several between the same two frames: the series cannot tell which.
        frames = run.trajectory.frames(slice(row, row + len(rows)))
        exact = _argmins(measure(frames, run.scenario, compiled=False).series)
        rows = [row + (own or 0) if each == row else each for each, own in zip(rows, exact)]
    return rows


def _argmins(series: Series) -> list[int | None]:
    return [
        int(np.nanargmin(margin)) if np.isfinite(margin).any() else None
        for margin in (series.robot_margin, series.obstacle_margin, series.wall_margin)
    ]


def extremes(values: Floats, buckets: int) -> NDArray[np.intp]:
    """Pick the rows to draw: both ends, and each bucket's lowest, highest and first unknown."""
    count = len(values)
    if count <= 2 * buckets:
        return np.arange(count)
    size = -(-count // buckets)
    table = np.pad(values, (0, -count % size), mode="edge").reshape(-1, size)
    unknown = ~np.isfinite(table)
    picks = np.stack(
        [
            np.where(unknown, np.inf, table).argmin(axis=1),
            np.where(unknown, -np.inf, table).argmax(axis=1),
        ]
    )
    starts = np.arange(len(table)) * size
    gaps = (starts + unknown.argmax(axis=1))[unknown.any(axis=1)]
    return np.unique(np.concatenate([[0, count - 1], (picks + starts).ravel(), gaps]))


def spans(time: Floats, flags: NDArray[np.bool_]) -> list[Span]:
    """List the stretches in which the flag is up, each until the next frame where it is down.

    Stretches too close to tell apart on a screen are joined, which bounds their number.
    """
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    moments = time[np.minimum(edges, len(time) - 1)]
    starts, ends = moments[::2], moments[1::2]
    joined = np.flatnonzero(starts[1:] - ends[:-1] < (time[-1] - time[0]) / _PIXELS)
    return list(zip(np.delete(starts, joined + 1).tolist(), np.delete(ends, joined).tolist()))
