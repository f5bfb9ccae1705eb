"""What the top view shows: some frames of a run, each robot's look, and a camera that follows."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from line_march.analysis.report import signals, style
from line_march.analysis.report.signals import Floats
from line_march.analysis.run import Run
from line_march.analysis.trajectory import Trajectory
from line_march.control.state import Status
from line_march.scenario import Scenario

LOOKS = (
    ("Marching", style.BLUE),
    ("Head", style.NAVY),
    ("Avoiding", style.AMBER),
    ("Safety filter acts", style.PURPLE),
    ("No safe command", style.RED),
    ("Standing", style.MUTED),
    ("Failed", style.GREY),
)
MARCHING, HEAD, AVOIDING, FILTERED, UNSAFE, STANDING, FAILED = range(len(LOOKS))

DART = ((0.78, 0.0), (-0.42, 0.48), (-0.16, 0.0), (-0.42, -0.48), (0.78, 0.0))
"""The outline that shows a heading, in safety radii."""

_NEAR = 2.5  # spacings: failed robots and obstacles this close to the fleet are kept in view
_BORDER = 0.6  # spacings
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Scene:
    """The frames to draw. The arrays have a row per frame."""

    run: Run
    frames: Trajectory
    look: NDArray[np.uint8]
    """An index into LOOKS for each robot."""
    camera: Floats
    """What must be in view: centre x, centre y, half width, half height."""


def film(run: Run, count: int) -> Scene:
    """Take about that many frames, evenly in time, and those of the worst margins."""
    time = run.trajectory.time
    even = np.searchsorted(time, np.linspace(time[0], time[-1], count) - _ROUNDING)
    worst = [row for row in signals.worst_frames(run) if row is not None]
    return _scene(run, np.unique([*even, *worst]))


def still(run: Run, time: float) -> Scene:
    """Take the one frame that is nearest to a time."""
    return _scene(run, np.array([np.abs(run.trajectory.time - time).argmin()]))


def trail_seconds(run: Run) -> float:
    """Say how far back the robots' trails reach."""
    return 3 * run.scenario.march.spacing / run.scenario.march.speed


def _scene(run: Run, rows: NDArray[np.intp]) -> Scene:
    frames = run.trajectory.frames(rows)
    if run.scenario.model == "point":
        frames = replace(frames, heading=_courses(run.trajectory, rows))
    # A robot that will rejoin stays in view; one that has failed for good is left behind.
    will_work = np.logical_or.accumulate(run.trajectory.working[::-1], axis=0)[::-1][rows]
    return Scene(run, frames, _looks(frames), _camera(frames, will_work, run.scenario))


def _courses(whole: Trajectory, rows: NDArray[np.intp]) -> Floats:
    """A point has no heading, so show the way that it moves."""
    before = np.maximum(rows - 1, 0)
    east, north = whole.x[rows] - whole.x[before], whole.y[rows] - whole.y[before]
    return np.where((east != 0) | (north != 0), np.arctan2(north, east), np.nan)


def _looks(frames: Trajectory) -> NDArray[np.uint8]:
    look = np.full(frames.x.shape, MARCHING, np.uint8)
    # A foreign bag has no chain: there, nobody is the head.
    rows, followers = np.nonzero(frames.leader >= 0)
    look[rows, frames.leader[rows, followers]] = HEAD
    look[rows, followers] = MARCHING
    look[frames.status == Status.AVOIDING] = AVOIDING
    look[frames.status == Status.FILTERED] = FILTERED
    look[frames.status == Status.UNSAFE] = UNSAFE
    look[frames.status == Status.STANDING] = STANDING
    look[~frames.working] = FAILED
    return look


def _camera(frames: Trajectory, wanted: NDArray[np.bool_], scenario: Scenario) -> Floats:
    spacing = scenario.march.spacing
    known = np.isfinite(frames.x) & np.isfinite(frames.y)
    fleet = known & wanted
    fleet = np.where(fleet.any(axis=1, keepdims=True), fleet, known)
    if not fleet.any():
        return np.tile([0.0, 0.0, spacing, spacing], (len(frames), 1))

    radius = np.array(
        [robot.safety_radius for robot in scenario.robots]
        + [obstacle.radius for obstacle in scenario.obstacles]
    )
    # An obstacle far larger than the fleet would shrink the robots to dots.
    shown = np.minimum(radius, 3 * spacing)
    axes = [np.hstack([frames.x, frames.obstacle_x]), np.hstack([frames.y, frames.obstacle_y])]
    fleet = np.hstack([fleet, np.zeros(frames.obstacle_x.shape, bool)])
    near = np.ones(fleet.shape, bool)
    boxes = []
    for axis in axes:
        inside = np.where(fleet, axis, np.nan)
        low, high = signals.least(inside)[:, None], signals.greatest(inside)[:, None]
        near &= (axis + radius > low - _NEAR * spacing) & (axis - radius < high + _NEAR * spacing)
        boxes.append((low - (_NEAR + 3) * spacing, high + (_NEAR + 3) * spacing))

    centres, halves = [], []
    reach = max(1, len(frames) // 30)
    for axis, (floor, ceiling) in zip(axes, boxes):
        low = signals.least(np.where(near, np.maximum(axis - shown, floor), np.nan))
        high = signals.greatest(np.where(near, np.minimum(axis + shown, ceiling), np.nan))
        low, high = _bridge(frames.time, low), _bridge(frames.time, high)
        centre = _windows((low + high) / 2, reach).mean(axis=1)
        # The mean of running maxima is smooth, yet never below what a frame needs.
        needed = _windows(np.maximum(high - centre, centre - low), reach).max(axis=1)
        centres.append(centre)
        halves.append(_windows(needed, reach).mean(axis=1) + _BORDER * spacing)
    return np.column_stack(centres + halves)


def _bridge(time: Floats, values: Floats) -> Floats:
    known = np.isfinite(values)
    return np.asarray(np.interp(time, time[known], values[known]))


def _windows(values: Floats, reach: int) -> Floats:
    rows = np.arange(len(values))[:, None] + np.arange(-reach, reach + 1)
    return values[np.clip(rows, 0, len(values) - 1)]
