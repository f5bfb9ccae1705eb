"""How well the robots of one frame keep to the line that was ordered."""

from __future__ import annotations

import math

from line_march.analysis.measures.bench import Bench, Frames
from line_march.braking import closing_speed
from line_march.compiled import compilable
from line_march.control.halting import distance_to_halt, speed_in_zones
from line_march.control.state import NOBODY
from line_march.geometry.route import START, locate, nearest_segment
from line_march.vectors import clip, length

_NEAR_SPACINGS = 0.2
"""A robot that is further from the route may be nearer to another part of it."""
_SEARCH_INTERVAL = 16
"""Frames from one search of the whole route for such a robot to the next."""
_RESTING_PACE = 2.0
"""Below this many times the speed at which robots stand, the line may stand."""
_SETTING_OFF_LAGS = 2.0
"""A line at rest has this many of a robot's lags to hear of a new route, and to set off."""


@compilable
def load_frame(bench: Bench, frames: Frames, row: int, step: float) -> None:
    """Take in the frame that comes `step` seconds after the last, and put it on the route."""
    task = bench.task
    for robot in range(len(bench.bodies)):
        body, tally = bench.bodies[robot], bench.tallies[robot]
        body.x, body.y = float(frames.x[row, robot]), float(frames.y[row, robot])
        body.working = bool(frames.working[row, robot])
        tally.due_x += step * task.pace * tally.ahead_x
        tally.due_y += step * task.pace * tally.ahead_y
        bench.progress[robot] = -math.inf
        if not math.isfinite(body.x + body.y):
            continue
        if task.is_straight:
            tally.segment = 0
        elif tally.is_new or (frames.first + row) % _SEARCH_INTERVAL == 0:
            _find_again(bench, robot)
        fix = locate(bench.route, body.x, body.y, tally.segment)
        tally.segment, tally.offset, (tally.ahead_x, tally.ahead_y) = (
            fix.segment,
            fix.offset,
            fix.direction,
        )
        if tally.samples > 0:
            tally.path_length += length(body.x - tally.x, body.y - tally.y)
        if not task.is_straight:
            _note_joining(bench, robot, fix.progress - tally.progress)
        bench.progress[robot] = tally.progress = fix.progress
        tally.samples, tally.x, tally.y = tally.samples + 1, body.x, body.y
        tally.is_new = False


@compilable
def _find_again(bench: Bench, robot: int) -> None:
    body, tally, task = bench.bodies[robot], bench.tallies[robot], bench.task
    is_near = abs(tally.offset) < _NEAR_SPACINGS * bench.params.spacing
    is_within = bench.route[0, START] <= tally.progress <= task.end
    if is_near and is_within and not tally.is_new:
        return
    expected = task.front - 0.5 * bench.params.spacing * len(bench.bodies)
    if is_near and is_within:
        expected = tally.progress
    elif math.isnan(expected):
        expected = float(bench.route[0, START])
    tally.segment = nearest_segment(bench.route, body.x, body.y, expected)


@compilable
def _note_joining(bench: Bench, robot: int, advance: float) -> None:
    """A robot has joined the route for good once it has kept to it for a spacing."""
    tally, spacing = bench.tallies[robot], bench.params.spacing
    is_on = abs(tally.offset) <= bench.task.tolerance
    if not is_on and (tally.is_new or tally.on_route < spacing):
        tally.on_route = 0.0
    elif not tally.is_new and abs(advance) < spacing:
        tally.on_route += advance


@compilable
def velocity_error(bench: Bench, frames: Frames, row: int, back: int, elapsed: float) -> float:
    """Give the greatest error of mean velocity since `back` frames before."""
    ring = frames.ring
    slot = (frames.first + row) % len(ring)
    earlier = slot - back if back <= slot else slot - back + len(ring)
    worst, is_known = -1.0, elapsed > 0.0
    for robot in range(len(bench.bodies)):
        body, tally = bench.bodies[robot], bench.tallies[robot]
        x, y = body.x - tally.due_x, body.y - tally.due_y
        if body.working:
            dx, dy = x - ring[earlier, robot, 0], y - ring[earlier, robot, 1]
            is_known = is_known and math.isfinite(dx + dy)
            worst = max(worst, dx * dx + dy * dy)
        ring[slot, robot, 0], ring[slot, robot, 1] = x, y
    return float(math.sqrt(worst) / elapsed) if is_known and worst >= 0.0 else math.nan


@compilable
def shape(bench: Bench) -> tuple[float, float]:
    """Give the greatest gap error and the spread among the working robots."""
    # A straight line may lie anywhere, but a line on a route must lie on it.
    left, right = (-math.inf, math.inf) if bench.task.is_straight else (0.0, 0.0)
    gap_error, ahead = 0.0, math.inf
    for robot in bench.order:
        progress, offset = bench.progress[robot], bench.tallies[robot].offset
        if not bench.bodies[robot].working:
            continue
        if progress == -math.inf:
            return math.nan, math.nan
        if ahead != math.inf:
            gap_error = max(gap_error, abs(ahead - progress - bench.params.spacing))
        left, right, ahead = max(left, offset), min(right, offset), progress
    if ahead == math.inf:
        return math.nan, math.nan
    return gap_error, left - right


@compilable
def follow_head(bench: Bench, time: float, step: float, is_in_shape: bool) -> None:
    """Note where the head is, and so the speed that is due, its track, and its arrival."""
    task, params = bench.task, bench.params
    head = _head(bench, _NEAR_SPACINGS * params.spacing)
    left, speed, advance = math.inf, task.speed, _move_front(bench, head)
    if head != NOBODY:
        tally = bench.tallies[head]
        left = task.end - tally.progress - bench.bodies[head].look_ahead
        if task.is_straight:
            direction = tally.ahead_x, tally.ahead_y
            left = min(left, distance_to_halt(params, bench.walls, bench.bodies[head], direction))
            speed = min(speed, speed_in_zones(params, bench.walls, bench.bodies))
        else:
            speed = min(speed, float(bench.speeds[tally.segment]))
            _compare_tracks(bench, head)
    own_pace = advance / step if step > 0.0 else 0.0
    if task.is_driven:
        task.pace = own_pace
    else:
        halting = closing_speed(left, task.halting_rate, task.halting_acceleration)
        task.pace = _set_off(bench, clip(halting, 0.0, speed), own_pace, step)
        if left < task.tolerance or task.pace < min(task.speed, _RESTING_PACE * params.rest_speed):
            # The head may roll on or stand a little short. Either sign, so that noise cancels.
            task.pace = clip(own_pace, -task.pace, task.pace)
    if not (task.ends_at_goal and is_in_shape and abs(left) <= task.tolerance):
        task.arrived_at = math.nan
    elif math.isnan(task.arrived_at):
        task.arrived_at = time
    task.is_new = False


@compilable
def _set_off(bench: Bench, ordered: float, own_pace: float, step: float) -> float:
    """Give the speed that is due. After a rise in the order, a line has time to speed up."""
    task, params = bench.task, bench.params
    if task.is_straight or math.isinf(params.gentle_acceleration):
        return ordered
    if task.is_new and task.least_pace < min(ordered, _RESTING_PACE * params.rest_speed):
        task.least_pace = -_SETTING_OFF_LAGS * params.lag * params.gentle_acceleration
    task.least_pace = min(ordered, task.least_pace + params.gentle_acceleration * step)
    return clip(own_pace, min(ordered, task.least_pace), ordered)


@compilable
def _move_front(bench: Bench, head: int) -> float:
    """Add to the length of the route, and give how far the foremost robot drove along it."""
    task, progress, spacing = bench.task, bench.progress, bench.params.spacing
    last = task.foremost
    if task.is_new and last != NOBODY:
        task.front = progress[last]
    if last == NOBODY or task.front == -math.inf:
        # A new route may swerve just where the head stands.
        last, head = NOBODY, _head(bench, spacing)
    leads = last != NOBODY and bench.bodies[last].working and progress[last] > -math.inf
    if head == NOBODY and not leads:
        task.foremost = last
        return 0.0
    is_passed = head != NOBODY and (not leads or progress[head] > progress[last])
    task.foremost = head if is_passed else last
    moved, task.front = progress[task.foremost] - task.front, progress[task.foremost]
    driven = moved if not is_passed and abs(moved) < spacing else 0.0
    # Where a new route doubles back, the tail becomes the head without a metre being driven.
    if last != NOBODY and not (task.is_straight or (task.is_new and leads)):
        # On the way to a goal, the leaps from one head to the next add up. On a loop they may wrap.
        task.led += moved if task.has_goal else driven
    return driven


@compilable
def _head(bench: Bench, near: float) -> int:
    """Give the foremost robot that works and, on a route, is that near to it."""
    near = math.inf if bench.task.is_straight else near
    for robot in bench.order:
        is_seen = bench.progress[robot] > -math.inf
        if bench.bodies[robot].working and is_seen and abs(bench.tallies[robot].offset) < near:
            return robot
    return NOBODY


@compilable
def _compare_tracks(bench: Bench, head: int) -> None:
    """Where the head had not joined the route yet, the route stands for its track."""
    if bench.tallies[head].on_route >= bench.params.spacing:
        bench.track[bench.tallies[head].segment] = bench.tallies[head].offset
    for robot in range(len(bench.bodies)):
        tally = bench.tallies[robot]
        has_joined = not tally.is_new and tally.on_route >= bench.params.spacing
        if robot != head and bench.bodies[robot].working and has_joined:
            error = abs(tally.offset - float(bench.track[tally.segment]))
            bench.task.track_error = max(bench.task.track_error, error)
