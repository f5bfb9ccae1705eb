"""The measures of each single frame, in O(N log N) or less. Numba compiles them as one kernel."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.control.neighbours import Grid, clear, gather, insert, new_grid
from line_march.control.ordering import sort_descending
from line_march.control.state import NOBODY, Body, new_bodies
from line_march.scenario import Scenario
from line_march.vectors import length

if TYPE_CHECKING:
    from numpy.typing import NDArray

GAP_ERROR, SPREAD, VELOCITY_ERROR, ROBOT_MARGIN, OBSTACLE_MARGIN = range(5)
ROUNDING = 1e-9
"""Times that differ by less count as equal."""


@dataclass
class Task:
    """The march that frames are measured against, and the pair that was closest last."""

    x: float
    y: float
    speed: float
    spacing: float
    window: float
    diameter: float
    first: int = NOBODY
    second: int = NOBODY


class Bench(NamedTuple):
    """What the measuring keeps from frame to frame, and room to work in."""

    task: Task
    bodies: list[Body]
    order: list[int]
    spare: list[int]
    along: list[float]
    grid: Grid
    obstacle_radii: NDArray[np.float64]
    tallies: NDArray[np.float64]
    """For each robot: samples, path length, and the x and y where it was last seen."""


class Frames(NamedTuple):
    """New frames, and a ring of recent positions to take mean velocities from."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    working: NDArray[np.bool_]
    obstacle_x: NDArray[np.float64]
    obstacle_y: NDArray[np.float64]
    ring: NDArray[np.float64]
    time: NDArray[np.float64]
    """The times of the frames in the ring, then of the new ones."""
    first: int
    """How many frames came before the new ones."""


def new_bench(scenario: Scenario, window: float) -> Bench:
    """Set up for the scenario's robots and obstacles, and velocities over `window` seconds."""
    march, bodies = scenario.march, new_bodies(scenario)
    count = len(bodies)
    diameter = 2.0 * max(body.radius for body in bodies)
    return Bench(
        task=Task(*march.direction, march.speed, march.spacing, window, diameter),
        bodies=bodies,
        order=list(range(count)),
        spare=[0] * count,
        along=[0.0] * count,
        grid=new_grid(count),
        obstacle_radii=np.array([o.radius for o in scenario.obstacles], dtype=float),
        tallies=np.zeros((count, 4)),
    )


def measure_frames(bench: Bench, frames: Frames, values: NDArray[np.float64]) -> None:
    """Fill a column of `values` for each frame, with NaN for what cannot be known."""
    time, old, earlier = frames.time, len(frames.time) - len(frames.x), 0
    for row in range(len(frames.x)):
        # Find the frame that is nearest to a window before this one.
        now = old + row
        target = time[now] - bench.task.window
        while earlier + 1 < now and time[earlier + 1] - target <= target - time[earlier] + ROUNDING:
            earlier += 1
        elapsed = float(time[now] - time[earlier]) if target >= time[0] - ROUNDING else 0.0
        values[VELOCITY_ERROR, row] = _load(bench, frames, row, now - earlier, elapsed)
        sort_descending(bench.order, bench.along, bench.spare)
        values[GAP_ERROR, row], values[SPREAD, row] = _shape(bench)
        values[ROBOT_MARGIN, row] = _robot_margin(bench)
        values[OBSTACLE_MARGIN, row] = _obstacle_margin(bench, frames, row)


@compilable
def _load(bench: Bench, frames: Frames, row: int, back: int, elapsed: float) -> float:
    """Take in one frame, and give its greatest error of velocity since `back` frames before."""
    task, tallies, ring = bench.task, bench.tallies, frames.ring
    slot = (frames.first + row) % len(ring)
    earlier = slot - back if back <= slot else slot - back + len(ring)
    due_x, due_y = elapsed * task.speed * task.x, elapsed * task.speed * task.y
    worst, is_known = -1.0, elapsed > 0.0
    for robot in range(len(bench.bodies)):
        body = bench.bodies[robot]
        x, y = float(frames.x[row, robot]), float(frames.y[row, robot])
        body.x, body.y, body.working = x, y, bool(frames.working[row, robot])
        if body.working:
            dx, dy = x - ring[earlier, robot, 0] - due_x, y - ring[earlier, robot, 1] - due_y
            is_known = is_known and math.isfinite(dx + dy)
            worst = max(worst, dx * dx + dy * dy)
        ring[slot, robot, 0], ring[slot, robot, 1] = x, y
        bench.along[robot] = -math.inf
        if math.isfinite(x + y):
            bench.along[robot] = x * task.x + y * task.y
            if tallies[robot, 0] > 0.0:
                tallies[robot, 1] += length(x - tallies[robot, 2], y - tallies[robot, 3])
            tallies[robot, 0] += 1.0
            tallies[robot, 2], tallies[robot, 3] = x, y
    return float(math.sqrt(worst) / elapsed) if is_known and worst >= 0.0 else math.nan


@compilable
def _shape(bench: Bench) -> tuple[float, float]:
    """Give the greatest gap error and the spread among the working robots."""
    task = bench.task
    gap_error, left, right, ahead = 0.0, -math.inf, math.inf, math.inf
    for robot in bench.order:
        body, along = bench.bodies[robot], bench.along[robot]
        if not body.working:
            continue
        if along == -math.inf:
            return math.nan, math.nan
        if ahead != math.inf:
            gap_error = max(gap_error, abs(ahead - along - task.spacing))
        across = body.y * task.x - body.x * task.y
        left, right, ahead = max(left, across), min(right, across), along
    if ahead == math.inf:
        return math.nan, math.nan
    return gap_error, left - right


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
    task, order, along = bench.task, bench.order, bench.along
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
    # In single file, only robots next to each other can be the closest.
    reach = best + task.diameter
    if skip >= reach or reach < 1e-9:
        return best

    clear(bench.grid)
    for rank in range(known):
        robot = order[rank]
        for place in range(gather(bench.grid, bench.bodies, robot, reach, bench.spare, 0)):
            best = _closer(bench, robot, bench.spare[place], best)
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
