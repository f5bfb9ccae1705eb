"""Judge a fleet by where its robots truly were, whatever they believed."""

from bisect import bisect_left
from itertools import takewhile

import numpy as np

from line_march.analysis.measures.align import Timeline, Track, frame_times
from line_march.analysis.measures.meter import measure
from line_march.analysis.measures.recording import Recording


class TrueMotion:
    def __init__(self, scenario):
        self.scenario = scenario
        self.truth = {name: [] for name in scenario.names}
        """Rows of stamp, x, y, heading, linear and angular velocity."""
        self.began = None
        """The stamp at which the scenario's time is zero."""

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
