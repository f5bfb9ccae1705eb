"""Measure a trajectory, whole or as it streams by, in memory that does not grow with its length."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from line_march.analysis.measures.bench import (
    GAP_ERROR,
    MEASURES,
    ROUNDING,
    SPREAD,
    VELOCITY_ERROR,
    WALL_MARGIN,
    Frames,
    new_bench,
)
from line_march.analysis.measures.frame_measures import measure_frames
from line_march.analysis.measures.people import PeopleMeter
from line_march.analysis.measures.results import Event, EventKind, RobotSummary, Run, Summary
from line_march.analysis.measures.thinning import Thinner, least_margin
from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.measures.trip_log import TripLog
from line_march.compiled import can_compile, compile_kernel, pack
from line_march.control.speed_profile import SpeedProfile
from line_march.control.state import NOBODY, Status
from line_march.errors import TrajectoryError
from line_march.geometry.route import START, Leg, own_march
from line_march.geometry.wall_distance import wall_distance
from line_march.scenario import Scenario
from line_march.scenario.maps import FloorMap

if TYPE_CHECKING:
    from numpy.typing import NDArray

_KEPT_LEGS, _KEPT_EVENTS = 100, 1000
_SAME_PLACE = 1e-3
"""Metres within which a route's end is the goal."""


def window(scenario: Scenario) -> float:
    """Give the time over which velocities are averaged, which is also the shortest span."""
    return scenario.march.spacing / (4.0 * scenario.march.speed)


def stride_for(frames: int, max_frames: int | None) -> int:
    """Give the stride that thins that many frames to about `max_frames`."""
    return 1 if max_frames is None else max(1, math.ceil(frames / max(1, max_frames)))


def meter_for(scenario: Scenario, frames: int, max_frames: int | None, compiled: bool) -> Meter:
    """Give a meter that keeps about `max_frames` of so many, or of a run without an end."""
    if scenario.is_endless:
        return Meter(scenario, compiled=compiled, max_frames=max_frames)
    return Meter(scenario, stride_for(frames, max_frames), compiled)


def measure(
    trajectory: Trajectory,
    scenario: Scenario,
    *,
    max_frames: int | None = None,
    compiled: bool = True,
) -> Run:
    """Measure a trajectory against the scenario's march and safety radii."""
    meter = Meter(scenario, stride=stride_for(len(trajectory), max_frames), compiled=compiled)
    meter.add(trajectory)
    return meter.result()


class Meter:
    """Measures every frame that it is given, and keeps one in `stride`."""

    def __init__(
        self,
        scenario: Scenario,
        stride: int = 1,
        compiled: bool = True,
        max_frames: int | None = None,
    ) -> None:
        """Start before the first frame. `compiled=False` avoids Numba.

        With `max_frames` the stride grows as needed, and only the latest events are kept.
        """
        self._scenario = scenario
        self._window = window(scenario)
        self._bench, self._kernel = new_bench(scenario, self._window), measure_frames
        self._params = self._bench.params
        if compiled and can_compile():
            self._bench, self._kernel = pack(self._bench), compile_kernel(measure_frames)
        self._thinner, self._max_frames = Thinner(max(stride, 2 if max_frames else 1)), max_frames
        self._trips = TripLog()
        self._count = 0
        self._recent = np.empty(0)
        self._ring = np.zeros((4, len(scenario.robots), 2))
        self._last: Trajectory | None = None
        self._edges: list[float] = []
        self._changes: list[tuple[float, EventKind, str | None]] = []
        self._unsafe_steps = 0
        self._legs: list[Leg] = []
        self._least_wall_margin = math.inf
        self._people = PeopleMeter(scenario) if scenario.people else None

    def add(self, frames: Trajectory) -> None:
        """Measure the next frames."""
        if len(frames) == 0:
            return
        shape = (frames.x.shape[1], frames.obstacle_x.shape[1])
        if shape != (len(self._scenario.robots), len(self._scenario.obstacles)):
            raise TrajectoryError("the trajectory must have the scenario's robots and obstacles")
        if frames.people.shape[1] != len(self._scenario.people):
            # Poses alone do not show people.
            unknown = np.full((len(frames), len(self._scenario.people), 2), np.nan)
            frames = replace(frames, people=unknown)
        if self._people:
            self._people.add(frames)
        known = self._legs[-1].time if self._legs else -math.inf
        legs = [leg for leg in frames.legs if leg.time > known]
        firsts = np.searchsorted(frames.time, [leg.time - ROUNDING for leg in legs]).tolist()
        for leg, first, last in zip([None, *legs], [0, *firsts], [*firsts, len(frames)]):
            if leg is not None and first < len(frames):
                self._obey(leg)
            if first < last:
                self._measure(replace(frames.frames(slice(first, last)), legs=()))
        if self._max_frames and self._count > self._max_frames * self._thinner.stride:
            self._thinner.halve()
        if self._max_frames:
            del self._legs[:-_KEPT_LEGS], self._changes[1:-_KEPT_EVENTS]
            del self._edges[: max(0, len(self._edges) // 2 - _KEPT_EVENTS) * 2]

    def _obey(self, leg: Leg) -> None:
        """Measure against a new leg from the next frame on."""
        task, route, legs = self._bench.task, leg.route, self._legs
        task.speed, task.end, task.is_straight = leg.speed, route.end, route.is_straight
        task.is_driven, goal = leg.is_driven, self._goal(leg)
        task.has_goal = goal is not None
        task.ends_at_goal = bool(goal and math.dist(route.point_at(route.end), goal) < _SAME_PLACE)
        task.is_new = task.is_new or not (legs and self._is_same_track(legs[-1], leg))
        if task.is_new:
            if legs and goal != self._goal(legs[-1]):
                task.foremost = NOBODY
            for tally in self._bench.tallies:
                tally.is_new = True
        else:
            for tally in self._bench.tallies:
                tally.segment = int(route.segment_at(tally.progress))
            # A track grows all day, and only the frames that are kept need theirs.
            if (
                len(legs) > 1
                and legs[-2].is_driven
                and leg.time - legs[-2].time < self._thinner.stride * self._scenario.period
            ):
                legs.pop()
        legs.append(leg)
        self._trips.on_leg(leg, float(task.led))
        segments = np.array(route.segments, dtype=float, order="C")
        profile = SpeedProfile(self._params, self._bench.walls, route, leg.is_driven)
        self._bench = self._bench._replace(
            route=segments, speeds=profile.of_line(), track=np.zeros(len(segments))
        )

    def _goal(self, leg: Leg) -> tuple[float, float] | None:
        march = self._scenario.march
        if leg.is_driven or leg.route.is_straight:
            return None
        return leg.goal or (march.route[-1] if march.route and not march.loop else None)

    def _is_same_track(self, old: Leg, new: Leg) -> bool:
        """Tell whether a driven head's track has only grown, and is the same where robots are."""
        if not (old.is_driven and new.is_driven):
            return False
        bench = self._bench
        progress = np.array([t.progress for t, b in zip(bench.tallies, bench.bodies) if b.working])
        first = max(old.route.start, new.route.start)
        progress = np.clip(progress, first, old.route.segments[-1, START])
        apart = np.linalg.norm(old.route.point_at(progress) - new.route.point_at(progress), axis=1)
        return bool((apart < bench.task.tolerance).all())

    def _measure(self, frames: Trajectory) -> None:
        if not self._legs:
            self._obey(_first_leg(self._scenario))
        values, prepared = np.empty((MEASURES, len(frames))), self._prepare(frames)
        self._kernel(self._bench, prepared, values)
        if self._scenario.floor is not None:
            self._sharpen_wall_margin(self._scenario.floor, prepared, values[WALL_MARGIN])
        self._note_spans(frames.time, values)
        self._note_changes(frames)
        self._trips.note(float(self._bench.task.arrived_at), float(self._bench.task.led))
        self._unsafe_steps += int(np.count_nonzero(frames.status == Status.UNSAFE.value))
        self._thinner.add(frames, values, self._count)
        self._count += len(frames)
        self._last = frames.frames(np.array([-1]))

    def _sharpen_wall_margin(
        self, floor_map: FloorMap, frames: Frames, least: NDArray[np.float64]
    ) -> None:
        """Put the exact distance in place of the field's, wherever that could be the least."""
        doubt = self._bench.walls.pitch
        self._least_wall_margin = min(self._least_wall_margin, frames.wall_margins.min())
        rows, robots = np.nonzero(frames.wall_margins < self._least_wall_margin + doubt)
        radii = np.array([robot.safety_radius for robot in self._scenario.robots])
        exact = wall_distance(floor_map, frames.x[rows, robots], frames.y[rows, robots])
        frames.wall_margins[rows, robots] = exact - radii[robots]
        least[rows] = frames.wall_margins[rows].min(axis=1)

    def _prepare(self, frames: Trajectory) -> Frames:
        """Make the ring hold a window and two frames, wherever the frames are densest."""
        time, size = np.concatenate([self._recent, frames.time]), len(self._ring)
        while size < len(time) and (time[size - 2 :] - time[: 2 - size]).min() <= self._window:
            size += size // 2
        if size > len(self._ring):
            held = np.arange(max(0, self._count - len(self._ring)), self._count)
            ring = np.zeros((size, *self._ring.shape[1:]))
            ring[held % size] = self._ring[held % len(self._ring)]
            self._ring = ring
        self._recent = time[-size:]
        return Frames(
            x=np.ascontiguousarray(frames.x, dtype=float),
            y=np.ascontiguousarray(frames.y, dtype=float),
            working=np.ascontiguousarray(frames.working, dtype=bool),
            obstacle_x=np.ascontiguousarray(frames.obstacle_x, dtype=float),
            obstacle_y=np.ascontiguousarray(frames.obstacle_y, dtype=float),
            ring=self._ring,
            time=time,
            first=self._count,
            wall_margins=np.empty((len(frames) if self._scenario.map else 0, frames.x.shape[1])),
        )

    def _note_spans(self, time: NDArray[np.float64], values: NDArray[np.float64]) -> None:
        """Add to the alternating starts and ends of the spans in line."""
        scenario = self._scenario
        shape = np.maximum(values[GAP_ERROR], values[SPREAD]) <= scenario.position_tolerance
        in_line = shape & (values[VELOCITY_ERROR] <= scenario.velocity_tolerance)
        was_in_line = np.concatenate([[len(self._edges) % 2 == 1], in_line[:-1]])
        for row in np.flatnonzero(in_line != was_in_line):
            if in_line[row]:
                self._edges.append(float(time[row]))
                continue
            end = float(time[row - 1] if row > 0 or self._last is None else self._last.time[0])
            if end - self._edges[-1] >= self._window - ROUNDING:
                self._edges.append(end)
            else:
                self._edges.pop()

    def _note_changes(self, frames: Trajectory) -> None:
        working = frames.working
        before = np.ones_like(working[:1]) if self._last is None else self._last.working
        if self._last is None:
            self._changes.append((float(frames.time[0]), "start", None))
        changed = np.flatnonzero(working != np.concatenate([before, working[:-1]]))
        for row, robot in zip(*np.unravel_index(changed, working.shape)):
            kind: EventKind = "recovery" if working[row, robot] else "failure"
            self._changes.append((float(frames.time[row]), kind, frames.names[robot]))

    def result(self) -> Run:
        """Give the run as measured so far."""
        last = self._last
        if last is None:
            raise TrajectoryError("there is no frame to measure")
        end, edges = float(last.time[0]), self._edges
        ends_in_line = len(edges) % 2 == 1 and end - edges[-1] >= self._window - ROUNDING
        edges = [round(edge, 9) for edge in ([*edges, end] if ends_in_line else edges)]
        spans = tuple(zip(edges[::2], edges[1::2]))
        trajectory, series = self._thinner.result(last)

        tallies = self._bench.tallies
        seen = [robot for robot, tally in enumerate(tallies) if tally.samples]
        order = sorted(seen, key=lambda robot: -tallies[robot].progress)
        summary = Summary(
            in_line=spans,
            ends_in_line=ends_in_line,
            final_order=tuple(last.names[i] for i in order if last.working[0, i]),
            min_robot_margin=least_margin(series.robot_margin),
            min_obstacle_margin=least_margin(series.obstacle_margin),
            robots={
                name: RobotSummary(int(tally.samples), float(tally.path_length))
                for name, tally in zip(last.names, tallies)
            },
            duration=round(end - float(trajectory.time[0]), 9),
            events=_events(self._changes, spans, ends_in_line, self._window),
            unsafe_steps=self._unsafe_steps,
            min_wall_margin=least_margin(series.wall_margin),
            position_tolerance=self._scenario.position_tolerance,
            velocity_tolerance=self._scenario.velocity_tolerance,
            people=self._people.result() if self._people else None,
            trips=tuple(self._trips.trips),
        )
        summary = self._with_trip(summary)
        return Run(self._scenario, replace(trajectory, legs=tuple(self._legs)), series, summary)

    def _with_trip(self, summary: Summary) -> Summary:
        """Add the measures of a march along a route."""
        task, march = self._bench.task, self._scenario.march
        if task.track_error >= 0.0:
            summary = replace(summary, max_track_error=float(task.track_error))
        if not (march.route or any(leg.goal or leg.is_driven for leg in self._legs)):
            return summary
        is_under_way = task.has_goal and task.foremost != NOBODY
        left = max(0.0, task.end - task.front) if is_under_way else 0.0
        has_arrived = not math.isnan(task.arrived_at)
        return replace(
            summary,
            arrived=has_arrived if task.has_goal else None,
            time_to_goal=round(float(task.arrived_at), 9) if has_arrived else None,
            route_length=float(task.led + left),
        )


def _first_leg(scenario: Scenario) -> Leg:
    """Give the scenario's own march, for a trajectory that does not say what was ordered."""
    if scenario.march.route is None:
        return own_march(scenario)
    from line_march.planning.initial_plan import first_route

    return Leg(-math.inf, first_route(scenario), scenario.march.speed)


def _events(
    changes: list[tuple[float, EventKind, str | None]],
    spans: tuple[tuple[float, float], ...],
    ends_in_line: bool,
    settling: float,
) -> tuple[Event, ...]:
    """Time the way back into line after each change, and after each other loss of the line."""
    lost = [end for _, end in (spans[:-1] if ends_in_line else spans)]
    moments = changes + [
        (end, "disturbance", None)
        for end in lost
        if not any(abs(end - time) <= settling for time, _, _ in changes)
    ]
    events = []
    for time, kind, robot in sorted(moments, key=lambda moment: moment[0]):
        # A span that ends just after the event was ended by it.
        starts = [start for start, end in spans if end not in lost or end > time + settling]
        starts = starts if kind != "start" else [start for start, _ in spans]
        delay = round(max(0.0, starts[0] - time), 9) if starts else None
        events.append(Event(round(time, 9), kind, robot, delay))
    return tuple(events)
