"""How much wider than they are a robot takes its mates to be, as their poses are late."""

from __future__ import annotations

import math

from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import Floats
from line_march.vectors import clip, rotate


class Margins:
    """One robot's allowance for the network, and for bases that add `latency` to the loop."""

    def __init__(self, fleet: FleetRecord, index: int, latency: float) -> None:
        """Be robot `index`."""
        self._fleet, self._index, self._latency = fleet, index, latency
        self._limits = [fleet.scenario.limits_of(robot) for robot in range(len(fleet.pose))]

    def allow(
        self, now: float, poses: Floats, velocities: Floats, transit: float
    ) -> tuple[float, list[float]]:
        """Give the age for the safety filter, and how much nearer each robot can be besides.

        The filter slows for the whole latency of this robot's own loop, and for the oldest pose.
        The others' reports are older than they seem by up to `transit`.
        """
        timeout, ages = self._fleet.timeout, (now - self._fleet.measured_at).tolist()
        allowed = max([ages[self._index] + self._latency, *(a for a in ages if a <= timeout)])
        rows, metres = poses.tolist(), []
        own = rows[self._index]
        for robot, (pose, velocity, age) in enumerate(zip(rows, velocities.tolist(), ages)):
            if age > timeout:
                metres.append(self._strayed(robot))
            elif robot == self._index:
                metres.append(0.0)
            else:
                overdue = clip(age + self._latency - allowed, 0.0, self._latency)
                bearing = math.atan2(own[1] - pose[1], own[0] - pose[0])
                nearing = max(0.0, rotate(velocity[0], velocity[1], -bearing)[0])
                metres.append(overdue * nearing + transit * self._top_speed(robot))
        return allowed, metres

    def _strayed(self, robot: int) -> float:
        """Give how far a robot can have gone between its last pose and its stop."""
        speed, fleet = self._top_speed(robot), self._fleet
        braking = speed / (2 * (self._limits[robot].wheel_acceleration or math.inf))
        return speed * (self._latency + fleet.timeout + 2 * fleet.scenario.period + braking)

    def _top_speed(self, robot: int) -> float:
        """A model without limits is taken to keep the speed that it has."""
        speed = self._limits[robot].top_speed
        return speed if math.isfinite(speed) else math.hypot(*self._fleet.velocity[robot, :2])
