"""A real base's odometry, for the simulator: it starts at zero, and drifts."""

from __future__ import annotations

import math

from line_march.vectors import rotate
from line_march_ros.protocol.planar import compose
from line_march_ros.protocol.reports import AT_REST, Triple


class Encoders:
    """Add up a robot's steps as wheels of slightly wrong sizes would."""

    def __init__(self, start: Triple, scale_error: float, curvature_error: float) -> None:
        """Read zero at `start`. The errors are metres, and radians, per metre driven."""
        self.pose = AT_REST
        self._truth = start
        self._scale, self._curvature = 1.0 + scale_error, curvature_error

    def follow(self, truth: Triple) -> None:
        """Count the step to this true pose."""
        x, y, heading = self._truth
        turn = math.remainder(truth[2] - heading, math.tau)
        forward, left = rotate(truth[0] - x, truth[1] - y, -heading)
        step = (self._scale * forward, self._scale * left, turn + self._curvature * forward)
        self.pose, self._truth = compose(self.pose, step), truth

    def reset(self) -> None:
        """Read zero here, as `reset_odometry` makes a TurtleBot3 do."""
        self.pose = AT_REST
