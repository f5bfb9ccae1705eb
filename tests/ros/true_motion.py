"""Judge a fleet by where its robots truly were, whatever they believed."""

import math
from bisect import bisect_left
from itertools import takewhile

import numpy as np

from line_march.analysis.measures.align import Timeline, Track, frame_times
from line_march.analysis.measures.meter import measure, window
from line_march.analysis.measures.recording import Recording
from line_march.fleet.messages import Condition

DEADLINE = 0.5
"""Seconds from a fault to the zero command."""
BRAKING = 0.1 + 0.05
"""From the marching speed at 1 m/s², and the step in which the first zero takes effect."""


class TrueMotion:
    """A subclass has `chain` and `_state`, and lets time pass with `watch` and `wait_until`."""

    def __init__(self, scenario):
        self.scenario = scenario
        self.truth = {name: [] for name in scenario.names}
        """Rows of stamp, x, y, heading, linear and angular velocity."""
        self.began = None
        """The stamp at which the scenario's time is zero."""

    def note(self, stamp, world):
        for rows, robot in zip(self.truth.values(), world.robots):
            (x, y, heading), (linear, _, angular) = robot.base.pose, robot.base.twist
            rows.append((stamp, x, y, math.remainder(heading, math.tau), linear, angular))

    @property
    def now(self):
        """The time up to which every robot's motion is known."""
        return min(rows[-1][0] if rows else 0.0 for rows in self.truth.values())

    def motion(self, robot, since=-np.inf):
        rows = self.truth[robot]
        return np.array(rows[bisect_left(rows, (since,)) :]).reshape(-1, 6)

    def travel(self, robot, since=-np.inf):
        """Metres that a robot has driven."""
        return float(np.hypot(*np.diff(self.motion(robot, since)[:, 1:3], axis=0).T).sum())

    def stands(self, *robots):
        """Say whether the robots are at rest, and have been since `now`."""
        now, tracks = self.now, [self.truth[robot] for robot in robots or self.scenario.names]
        recent = [takewhile(lambda row: row[0] >= now, reversed(rows)) for rows in tracks]
        return not any(any(row[4:]) for rows in recent for row in rows)

    def last_moved(self, robot):
        motion = self.motion(robot)
        return motion[np.flatnonzero(motion[:, 4:].any(axis=1))[-1], 0]

    def run(self, since=None, without=(), scenario=None):
        """Measure the true motion until now, with the robots `without` counted as failed."""
        scenario, start = scenario or self.scenario, self.began if since is None else since
        shift = [self.began, 0, 0, 0]
        tracks = [Track(self.motion(name, start - 1)[:, :4] - shift) for name in scenario.names]
        flags = np.array([[name not in without for name in scenario.names]])
        working = None if scenario.failures else Timeline(np.array([-np.inf]), flags)
        times = frame_times(start - self.began, self.now - self.began, scenario.period)
        frames = Recording(tracks, working=working).frames(scenario, times)
        return measure(frames, scenario, compiled=False)

    def measures(self, since=None, without=(), scenario=None):
        return self.run(since, without, scenario).summary

    def condition(self, robot):
        """What the chain says of a robot."""
        if self.chain is None:
            return Condition.SILENT
        return Condition(self.chain.condition[self.scenario.names.index(robot)])

    def wait_for_condition(self, condition, *robots):
        robots = robots or self.scenario.names
        self.wait_until(
            lambda: self.now > 0 and all(self.condition(robot) is condition for robot in robots),
            f"{condition.name} of {robots}",
        )

    def wait_for_line(self, without=(), within=60, scenario=None):
        """Wait until the other robots march in line, and give their order, head first."""
        self.wait_until(lambda: self.began is not None and self.now > self.began, "start")
        limit, span = self.now + within, 2.2 * window(scenario or self.scenario)
        self.watch(span)
        while not (summary := self.measures(self.now - span, without, scenario)).ends_in_line:
            assert self.now < limit, f"no line within {within} s: {self._state()}"
            self.watch(1)
        return list(summary.final_order)

    def assert_stop_in_time(self, *robots):
        """Check that robots which move now, at their fault, stand by the deadline and stay so."""
        fault_time = self.now
        assert not any(self.stands(robot) for robot in robots)
        self.watch(DEADLINE + BRAKING + 1)
        late = max(self.last_moved(robot) for robot in robots) - fault_time
        assert late <= DEADLINE + BRAKING, f"still moved after {late:.2f} s"
