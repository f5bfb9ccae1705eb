"""The measures of each single frame, in O(N log N) or less. Numba compiles them as one kernel."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from line_march.analysis.measures.bench import (
    GAP_ERROR,
    OBSTACLE_MARGIN,
    ROBOT_MARGIN,
    ROUNDING,
    SPREAD,
    VELOCITY_ERROR,
    WALL_MARGIN,
    Bench,
    Frames,
)
from line_march.analysis.measures.line_measures import (
    follow_head,
    load_frame,
    shape,
    velocity_error,
)
from line_march.compiled import compilable
from line_march.control.neighbours import clear, gather, insert
from line_march.control.ordering import sort_descending
from line_march.control.state import NOBODY
from line_march.geometry.walls import has_walls, nearest_wall
from line_march.vectors import length

if TYPE_CHECKING:
    from numpy.typing import NDArray


def measure_frames(bench: Bench, frames: Frames, values: NDArray[np.float64]) -> None:
    """Fill a column of `values` for each frame, with NaN for what cannot be known."""
    time, old, earlier = frames.time, len(frames.time) - len(frames.x), 0
    tolerance = bench.task.tolerance
    for row in range(len(frames.x)):
        # Find the frame that is nearest to a window before this one.
        now = old + row
        target = time[now] - bench.task.window
        while earlier + 1 < now and time[earlier + 1] - target <= target - time[earlier] + ROUNDING:
            earlier += 1
        elapsed = float(time[now] - time[earlier]) if target >= time[0] - ROUNDING else 0.0
        step = float(time[now] - time[max(0, now - 1)])
        load_frame(bench, frames, row, step)
        values[VELOCITY_ERROR, row] = velocity_error(bench, frames, row, now - earlier, elapsed)
        sort_descending(bench.order, bench.progress, bench.sort_room)
        gap_error, spread = shape(bench)
        values[GAP_ERROR, row], values[SPREAD, row] = gap_error, spread
        follow_head(bench, float(time[now]), step, gap_error <= tolerance and spread <= tolerance)
        values[ROBOT_MARGIN, row] = _robot_margin(bench)
        values[OBSTACLE_MARGIN, row] = _obstacle_margin(bench, frames, row)
        values[WALL_MARGIN, row] = _wall_margin(bench, frames, row)


@compilable
def _closer(bench: Bench, first: int, second: int, best: float) -> float:
    """Give a pair's margin if it beats the best so far, and remember the pair."""
    one, other = bench.bodies[first], bench.bodies[second]
    margin = length(one.x - other.x, one.y - other.y) - one.radius - other.radius
    if margin < best:
        bench.task.first, bench.task.second = first, second
        return margin
    return best


@compilable
def _robot_margin(bench: Bench) -> float:
    """Give the least margin of all pairs: a good guess first, then a search within that guess."""
    task, order, along = bench.task, bench.order, bench.progress
    known = len(order)
    while known > 0 and along[order[known - 1]] == -math.inf:
        known -= 1
    if known < 2:
        return math.nan
    best = math.inf
    if task.first != NOBODY:
        best = _closer(bench, task.first, task.second, best)
    skip = math.inf
    for rank in range(1, known):
        best = _closer(bench, order[rank - 1], order[rank], best)
        if rank > 1:
            skip = min(skip, along[order[rank - 2]] - along[order[rank]])
    # In a straight single file, only robots next to each other can be the closest.
    reach = best + task.diameter
    if (task.is_straight and skip >= reach) or reach < 1e-9:
        return best

    clear(bench.grid)
    for rank in range(known):
        robot = order[rank]
        for place in range(gather(bench.grid, bench.bodies, robot, reach, bench.near, 0)):
            best = _closer(bench, robot, bench.near[place], best)
        insert(bench.grid, robot, bench.bodies[robot], reach)
    return best


@compilable
def _obstacle_margin(bench: Bench, frames: Frames, row: int) -> float:
    best = math.inf
    for obstacle in range(len(bench.obstacle_radii)):
        x, y = float(frames.obstacle_x[row, obstacle]), float(frames.obstacle_y[row, obstacle])
        radius = float(bench.obstacle_radii[obstacle])
        for body in bench.bodies:
            margin = length(body.x - x, body.y - y) - body.radius - radius
            if body.working and margin < best:
                best = margin
    return math.nan if best == math.inf else best


@compilable
def _wall_margin(bench: Bench, frames: Frames, row: int) -> float:
    if not has_walls(bench.walls):
        return math.nan
    best = math.inf
    for robot in range(len(bench.bodies)):
        body, margin = bench.bodies[robot], math.inf
        if bench.progress[robot] > -math.inf:
            margin = nearest_wall(bench.walls, body.x, body.y)[0] - body.radius
        frames.wall_margins[row, robot], best = margin, min(best, margin)
    return math.nan if best == math.inf else best
