"""Turn samples, as they arrive, into one frame for each step of the scenario."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.analysis.measures.align import (
    INTERVALS_IN_DROPOUT,
    SAME_INSTANT,
    SHORTEST_DROPOUT,
    Timeline,
    Track,
)
from line_march.analysis.measures.recording import Recording
from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.monitor.logbook import Logbook
from line_march.fleet.messages import Chain, Condition
from line_march.geometry.planar import Floats, Triple
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

_STRAGGLER_SECONDS = 2.0
"""How long a frame waits for a source that lags behind the others."""
_SILENCE_SECONDS = 5.0
"""How long it waits when all are silent."""
_KEPT_SECONDS = 1.0


class Recorder:
    """Hold only the last few seconds, however long the run."""

    def __init__(self, scenario: Scenario) -> None:
        """Wait for the first chain that says when the scenario began."""
        self.began = math.nan
        self._scenario = scenario
        self.logbook = Logbook(scenario)
        self._next_step = 0
        self._robots: list[deque[tuple[float, ...]]] = [deque() for _ in scenario.robots]
        self._obstacles: list[deque[tuple[float, ...]]] = [deque() for _ in scenario.obstacles]
        self._people: list[deque[tuple[float, ...]]] = [deque() for _ in scenario.people]
        self._chains: deque[tuple[float, NDArray[Any], NDArray[Any], NDArray[Any]]] = deque()
        self._sequence = np.zeros(len(scenario.robots), dtype=np.uint32)

    @property
    def complete(self) -> bool:
        """Whether the scenario's last frame has been taken."""
        return self._next_step > self._scenario.steps

    def hears_all(self, chain: Chain) -> bool:
        """Say whether no robot is silent, and there is a sample of every robot and obstacle."""
        return Condition.SILENT not in chain.condition and all([*self._robots, *self._obstacles])

    def add_pose(self, robot: int, when: float, pose: Triple) -> None:
        """Take a robot's pose."""
        self._robots[robot].append((when, *pose))

    def add_reported_poses(self, chain: Chain, sent_at: float) -> None:
        """Take the robots' own new estimates as their poses."""
        if chain.begun:
            sent_at = self.began + chain.time
        for robot in np.flatnonzero(chain.sequence > self._sequence).tolist():
            # A robot without odometry repeats an old pose, which is no new sample.
            if chain.age[robot] - chain.silence[robot] < _KEPT_SECONDS / 4:
                self.add_pose(robot, sent_at - chain.age[robot], tuple(chain.pose[robot]))
        self._sequence = np.maximum(self._sequence, chain.sequence)

    def add_chain(self, chain: Chain, sent_at: float) -> None:
        """Take who works and who follows whom."""
        if chain.formation is None or not chain.begun:
            return
        if math.isnan(self.began):
            self.began = sent_at - chain.time
            if chain.time > _KEPT_SECONDS:
                self._next_step = math.ceil(chain.time / self._scenario.period)
        self.logbook.add_orders(chain.time, chain.orders)
        working = chain.condition == Condition.READY.value
        self._chains.append(
            (self.began + chain.time, working, chain.formation.leader, chain.status)
        )

    def add_obstacles(self, time: float, rows: Floats) -> None:
        """Take the obstacles at a time of the scenario; NaN is before it, where they start."""
        _add_places(self._obstacles, time, rows)

    def add_people(self, time: float, rows: Floats) -> None:
        """Take a simulator's people in the same way."""
        _add_places(self._people, time, rows)

    def take(self, now: float, *, wait: bool = True) -> Trajectory | None:
        """Give the frames for which all samples are in. Without `wait`, wait for no straggler."""
        scenario, began = self._scenario, self.began
        if math.isnan(began):
            self._forget(now)
            return None
        latest = [samples[-1][0] - began if samples else 0.0 for samples in self._robots]
        latest += [samples[-1][0] for samples in (*self._obstacles, *self._people) if samples]
        latest.append(self._chains[-1][0] - began)
        horizon = max(
            min(latest), max(latest) - (_STRAGGLER_SECONDS if wait else _KEPT_SECONDS / 4)
        )
        horizon = max(horizon, now - began - _SILENCE_SECONDS)
        last = min(scenario.steps, math.floor((horizon + SAME_INSTANT) / scenario.period))
        if last < self._next_step:
            return None
        times = np.arange(self._next_step, last + 1, dtype=np.float64) * scenario.period
        self._next_step = last + 1
        frames = self._recording().frames(scenario, times)
        people = np.array([self._track(np.array(each)).at(times) for each in self._people])
        people = people.reshape(-1, len(times), 3)[..., :2].swapaxes(0, 1)
        frames = replace(frames, legs=self.logbook.legs(times), people=people)
        self._forget(began + float(times[-1]))
        return frames

    def _recording(self) -> Recording:
        shift = np.array([self.began, 0.0, 0.0, 0.0])
        when, working, leader, status = (np.array(column) for column in zip(*self._chains))
        time = when - self.began
        return Recording(
            robots=[self._track(np.array(each).reshape(-1, 4) - shift) for each in self._robots],
            obstacles=[self._track(np.array(each)) for each in self._obstacles],
            working=Timeline(time, working),
            leader=Timeline(time, leader),
            status=[Timeline(time, column) for column in status.T],
        )

    def _track(self, rows: Floats) -> Track:
        track = Track(rows)
        # The few samples at hand may be the two ends of a dropout, and say nothing of the rate.
        track.longest_gap = max(SHORTEST_DROPOUT, INTERVALS_IN_DROPOUT * self._scenario.period)
        return track

    def _forget(self, now: float) -> None:
        """Drop old samples, but for the last one before those that are kept."""
        before = now - _KEPT_SECONDS
        groups: list[tuple[Any, float]] = [(each, before) for each in (*self._robots, self._chains)]
        groups += [(each, before - self.began) for each in (*self._obstacles, *self._people)]
        for samples, limit in groups:
            while len(samples) > 1 and samples[1][0] < limit:
                samples.popleft()


def _add_places(bodies: list[deque[tuple[float, ...]]], time: float, rows: Floats) -> None:
    for samples, row in zip(bodies, rows.tolist()):
        if math.isnan(time):
            samples.clear()
        samples.append((0.0 if math.isnan(time) else time, row[0], row[1], 0.0))
