"""A TurtleBot3's odometry, for the simulator: it starts at zero, is late, and drifts."""

from __future__ import annotations

import math
from collections import deque

from line_march.geometry.planar import AT_REST, Triple, advanced, compose, origin_of

READING_INTERVAL = 0.05


class Encoders:
    """Add up a robot's steps as wheels of slightly wrong sizes would."""

    def __init__(self, start: Triple, scale_error: float, curvature_error: float) -> None:
        """Read zero at `start`. The errors are metres, and radians, per metre driven."""
        self.pose = AT_REST
        self._truth = start
        self._scale, self._curvature = 1.0 + scale_error, curvature_error

    def follow(self, truth: Triple, gyro_error: float = 0.0) -> None:
        """Count the step to this true pose, during which the gyro was off by some radians."""
        forward, left, turn = compose(origin_of(AT_REST, self._truth), truth)
        turn += self._curvature * forward + gyro_error
        step = (self._scale * forward, self._scale * left, turn)
        self.pose, self._truth = compose(self.pose, step), truth

    def reset(self) -> None:
        """Read zero here, as `reset_odometry` makes a TurtleBot3 do."""
        self.pose = AT_REST


class BaseOdometry:
    """What `turtlebot3_node` makes of its encoders and its gyro."""

    def __init__(self, encoders: Encoders, latency: float, gyro_drift: float) -> None:
        """Report `latency` seconds late, with a heading that drifts by `gyro_drift` rad/s."""
        self.encoders = encoders
        self._latency, self._gyro_drift = latency, gyro_drift
        self._past: deque[tuple[float, Triple, Triple]] = deque()
        self._heading = 0.0

    def follow(self, time: float, pose: Triple, twist: Triple) -> None:
        """Note the true state after a step."""
        elapsed = time - self._past[-1][0] if self._past else 0.0
        self._past.append((time, pose, twist))
        while len(self._past) > 1 and self._past[1][0] <= time - self._latency:
            self._past.popleft()
        (x, y, _), _ = self._ago(self._latency)
        (_, _, heading), _ = self._ago(self._gyro_latency)
        self.encoders.follow((x, y, heading), self._gyro_drift * elapsed)

    def read(self) -> tuple[Triple, Triple]:
        """Give the pose and the twist of the next message."""
        pose = self.encoders.pose
        linear, lateral, _ = self._ago(self._latency)[1]
        angular = self._ago(self._gyro_latency)[1][2] + self._gyro_drift
        turn, self._heading = pose[2] - self._heading, pose[2]
        if abs(turn) > math.pi:
            # The driver divides the step of the wrapped heading by the time.
            angular = turn / READING_INTERVAL
        return pose, (linear, lateral, angular)

    @property
    def _gyro_latency(self) -> float:
        """The wheels alone are published one reading late."""
        return max(0.0, self._latency - READING_INTERVAL)

    def _ago(self, seconds: float) -> tuple[Triple, Triple]:
        time = self._past[-1][0] - seconds
        earlier = self._past[0]
        for later in self._past:
            if later[0] >= time:
                if later is earlier:
                    break
                (x, y, heading), end = earlier[1], later[1]
                step = (end[0] - x, end[1] - y, math.remainder(end[2] - heading, math.tau))
                share = (time - earlier[0]) / (later[0] - earlier[0])
                return advanced(earlier[1], step, share), later[2]
            earlier = later
        return earlier[1], earlier[2]
