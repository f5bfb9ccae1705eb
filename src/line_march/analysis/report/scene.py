"""What the top view shows: some frames of a run, each robot's look, and a camera that follows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.report import signals, style
from line_march.analysis.report.course import Routes, routes_at, straight_direction
from line_march.analysis.report.floor_plan import floor_plan
from line_march.analysis.report.signals import Floats
from line_march.control.state import MINDS_PEOPLE, Status

if TYPE_CHECKING:
    from numpy.typing import NDArray

LOOKS = (
    ("Marching", style.BLUE),
    ("Head", style.NAVY),
    ("Avoiding", style.AMBER),
    ("Safety filter acts", style.PURPLE),
    ("No safe command", style.RED),
    ("Standing", style.TEAL),
    ("Failed", style.GREY),
    ("Minds people", style.BROWN),
)
MARCHING, HEAD, AVOIDING, FILTERED, UNSAFE, STANDING, FAILED, MINDING = range(len(LOOKS))

DART = ((0.78, 0.0), (-0.42, 0.48), (-0.16, 0.0), (-0.42, -0.48), (0.78, 0.0))
"""The outline that shows a heading, in safety radii."""

# In spacings.
_BORDER = 0.7
_LEAST_HALF_VIEW = 2.0
_LEAST_HALF_VIEW_OF_MAP = 4.0
_OVERVIEW_BORDER = 2.0
_WHOLE_MAP = 1.4
"""By what factor the overview may grow to hold the whole map."""
_LARGEST_OVERVIEW = np.array([25.0, 14.0])
"""Half a width and half a height."""
_NEAR = 2.5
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

    @cached_property
    def routes(self) -> Routes:
        """Give the route in force in each frame."""
        return routes_at(self.run, self.frames.time)

    @property
    def prefers_overview(self) -> bool:
        """Tell whether a still camera shows the trip, with the robots large enough to see."""
        has_places = self.run.scenario.map is not None or straight_direction(self.run) is None
        reach = _LARGEST_OVERVIEW * self.run.scenario.march.spacing
        return has_places and bool((overview(self.run)[2:] <= reach).all())

    def with_best_camera(self) -> Scene:
        """Choose for a picture whose reader cannot."""
        if not self.prefers_overview:
            return self
        return replace(self, camera=np.broadcast_to(overview(self.run), self.camera.shape))


def film(run: Run, count: int) -> Scene:
    """Take about that many frames, evenly in time, and those of the worst margins."""
    whole = run.trajectory
    even = np.searchsorted(
        whole.time, np.linspace(whole.time[0], whole.time[-1], count) - _ROUNDING
    )
    rows = np.unique([*even, *(row for row in signals.worst_frames(run) if row is not None)])
    frames = _frames(run, rows)
    return Scene(run, frames, _looks(frames), _camera(run, frames.time, *_fleet_box(run, rows)))


def still(run: Run, row: int) -> Scene:
    """Take one frame, with the obstacles and failed robots that are near the fleet in view."""
    rows = np.array([row])
    frames, scenario = _frames(run, rows), run.scenario
    low, high = _fleet_box(run, rows)
    places = np.column_stack(
        [np.append(frames.x, frames.obstacle_x), np.append(frames.y, frames.obstacle_y)]
    )
    radii = [robot.safety_radius for robot in scenario.robots]
    reach = np.array(radii + [obstacle.radius for obstacle in scenario.obstacles])[:, None]
    slack = _NEAR * scenario.march.spacing
    near = ((places + reach > low - slack) & (places - reach < high + slack)).all(axis=1)
    # An obstacle far larger than the fleet is shown in part, or the robots would shrink to dots.
    corners = np.vstack([low, high, (places - reach)[near], (places + reach)[near]])
    corners = np.clip(corners, low - 3 * slack, high + 3 * slack)
    box = corners.min(axis=0, keepdims=True), corners.max(axis=0, keepdims=True)
    return Scene(run, frames, _looks(frames), _camera(run, frames.time, *box))


def overview(run: Run) -> Floats:
    """Give the camera that holds all paths and routes, and the map if that is little larger."""
    whole, spacing = run.trajectory, run.scenario.march.spacing
    paths = np.column_stack([whole.x.ravel(), whole.y.ravel()])
    places = np.vstack([paths, *routes_at(run, whole.time).corners]).T
    low, high = (np.nan_to_num(edge(places)) for edge in (signals.least, signals.greatest))
    low, high = low - _OVERVIEW_BORDER * spacing, high + _OVERVIEW_BORDER * spacing
    if run.scenario.map is not None:
        plan = floor_plan(run.scenario)
        rim = np.vstack([places.T, (plan.left, plan.bottom), (plan.right, plan.top)]).T
        outer = signals.least(rim) - spacing / 2, signals.greatest(rim) + spacing / 2
        if (outer[1] - outer[0] <= _WHOLE_MAP * (high - low)).all():
            low, high = outer
    return np.concatenate([(low + high) / 2, (high - low) / 2])


def trail_seconds(run: Run) -> float:
    """Say how far back the robots' trails reach."""
    return 3 * run.scenario.march.spacing / run.scenario.march.speed


def _frames(run: Run, rows: NDArray[np.intp]) -> Trajectory:
    frames = run.trajectory.frames(rows)
    if run.scenario.model == "point":
        return replace(frames, heading=_courses(run.trajectory, rows))
    return frames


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
    look[np.isin(frames.status, MINDS_PEOPLE)] = MINDING
    look[~frames.working] = FAILED
    return look


def _fleet_box(run: Run, rows: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Give the fleet's lower left and upper right corner in each frame; NaN where none is seen."""
    whole = run.trajectory
    places = np.stack([whole.x[rows], whole.y[rows]], axis=-1)
    known = np.isfinite(places[..., 0] + places[..., 1])
    # A robot that will rejoin stays in view; one that has failed for good is left behind.
    fleet = known & np.logical_or.accumulate(whole.working[::-1], axis=0)[::-1][rows]
    fleet = np.where(fleet.any(axis=1, keepdims=True), fleet, known)
    places[~fleet] = np.nan
    return signals.least(places), signals.greatest(places)


def _camera(run: Run, time: Floats, lows: Floats, highs: Floats) -> Floats:
    """Follow a moving box smoothly, and never lose a part of it."""
    spacing, reach = run.scenario.march.spacing, max(1, len(time) // 20)
    least = _LEAST_HALF_VIEW if run.scenario.map is None else _LEAST_HALF_VIEW_OF_MAP
    centres, halves = [], []
    for axis in range(2):
        low, high = _bridge(time, lows[:, axis]), _bridge(time, highs[:, axis])
        # Less its drift, so that the mean does not lag at either end of the run.
        middle = (low + high) / 2
        drift = np.interp(time, time[[0, -1]], middle[[0, -1]])
        centre = drift + _windows(middle - drift, reach).mean(axis=1)
        # The mean of running maxima is smooth, yet never below what a frame needs.
        needed = _windows(np.maximum(high - centre, centre - low), reach).max(axis=1)
        half = _windows(needed, reach).mean(axis=1) + _BORDER * spacing
        centres.append(centre)
        halves.append(np.maximum(half, least * spacing))
    return np.column_stack(centres + halves)


def _bridge(time: Floats, values: Floats) -> Floats:
    known = np.isfinite(values)
    if not known.any():
        return np.zeros_like(time)
    return np.asarray(np.interp(time, time[known], values[known]))


def _windows(values: Floats, reach: int) -> Floats:
    rows = np.arange(len(values))[:, None] + np.arange(-reach, reach + 1)
    return np.asarray(values[np.clip(rows, 0, len(values) - 1)])
