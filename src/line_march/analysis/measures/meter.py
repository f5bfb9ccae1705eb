"""Measure a trajectory, whole or as it streams by, in memory that does not grow with its length."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from line_march.analysis.measures.frame_measures import (
    GAP_ERROR,
    ROUNDING,
    SPREAD,
    VELOCITY_ERROR,
    Frames,
    measure_frames,
    new_bench,
)
from line_march.analysis.measures.results import Event, EventKind, RobotSummary, Run, Summary
from line_march.analysis.measures.thinning import Thinner, least_margin
from line_march.analysis.measures.trajectory import Trajectory
from line_march.compiled import can_compile, compile_kernel, pack
from line_march.control.state import Status
from line_march.errors import TrajectoryError
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

SHAPE_TOLERANCE = 0.05
"""The gap error and the spread that still count as in line, as a share of the spacing."""
VELOCITY_TOLERANCE = 0.10
"""The error of mean velocity that still counts as in line, as a share of the marching speed."""


def window(scenario: Scenario) -> float:
    """Give the time over which velocities are averaged, which is also the shortest span."""
    return scenario.march.spacing / (4.0 * scenario.march.speed)


def stride_for(frames: int, max_frames: int | None) -> int:
    """Give the stride that thins that many frames to about `max_frames`."""
    return 1 if max_frames is None else max(1, math.ceil(frames / max(1, max_frames)))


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

    def __init__(self, scenario: Scenario, stride: int = 1, compiled: bool = True) -> None:
        """Start before the first frame. `compiled=False` avoids Numba."""
        self._scenario = scenario
        self._window = window(scenario)
        self._bench, self._kernel = new_bench(scenario, self._window), measure_frames
        if compiled and can_compile():
            self._bench, self._kernel = pack(self._bench), compile_kernel(measure_frames)
        self._thinner = Thinner(stride)
        self._count = 0
        self._recent = np.empty(0)
        self._ring = np.zeros((4, len(scenario.robots), 2))
        self._last: Trajectory | None = None
        self._edges: list[float] = []
        self._changes: list[tuple[float, EventKind, str | None]] = []
        self._unsafe_steps = 0

    def add(self, frames: Trajectory) -> None:
        """Measure the next frames."""
        if len(frames) == 0:
            return
        shape = (frames.x.shape[1], frames.obstacle_x.shape[1])
        if shape != (len(self._scenario.robots), len(self._scenario.obstacles)):
            raise TrajectoryError("the trajectory must have the scenario's robots and obstacles")
        values = np.empty((5, len(frames)))
        self._kernel(self._bench, self._prepare(frames), values)
        self._note_spans(frames.time, values)
        self._note_changes(frames)
        self._unsafe_steps += int(np.count_nonzero(frames.status == Status.UNSAFE.value))
        self._thinner.add(frames, values, self._count)
        self._count += len(frames)
        self._last = frames.frames(np.array([-1]))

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
        )

    def _note_spans(self, time: NDArray[np.float64], values: NDArray[np.float64]) -> None:
        """Add to the alternating starts and ends of the spans in line."""
        march = self._scenario.march
        shape = np.maximum(values[GAP_ERROR], values[SPREAD]) <= SHAPE_TOLERANCE * march.spacing
        in_line = shape & (values[VELOCITY_ERROR] <= VELOCITY_TOLERANCE * march.speed)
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

        samples, path_length, x, y = self._bench.tallies.T
        direction = self._scenario.march.direction
        order = np.argsort(-(x * direction[0] + y * direction[1]), kind="stable")
        summary = Summary(
            in_line=spans,
            ends_in_line=ends_in_line,
            final_order=tuple(last.names[i] for i in order if last.working[0, i] and samples[i]),
            min_robot_margin=least_margin(series.robot_margin),
            min_obstacle_margin=least_margin(series.obstacle_margin),
            robots={
                name: RobotSummary(int(count), distance)
                for name, count, distance in zip(last.names, samples, path_length.tolist())
            },
            duration=round(end - float(trajectory.time[0]), 9),
            events=_events(self._changes, spans, ends_in_line, self._window),
            unsafe_steps=self._unsafe_steps,
        )
        return Run(self._scenario, trajectory, series, summary)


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
