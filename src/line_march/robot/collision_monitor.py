"""The last stage of a command: never drive into what the lidar sees nearby.

It works in the robot's own frame and on every hit, so it holds when the pose in the world is
wrong, and when a fleet mate is not where it is believed to be.
"""

from __future__ import annotations

import math

import numpy as np

from line_march.braking import BRAKING_SHARE, stopping_speed
from line_march.geometry.planar import Floats, Triple
from line_march.robot.perception.lidar import Lidar
from line_march.scenario import Scenario
from line_march.scenario.allowances import cruise_speed, easing_distance

_BUFFER = 0.02
"""Metres that are set aside for the noise of a range."""
_WIDEST_BLIND_RING = 0.05
"""The most by which a lidar that cannot see near things widens the robot."""
_LEAST_BLIND_RANGE = 0.16
"""Metres. Drivers understate it: an LDS-02 sees nothing nearer, and says that it sees from zero."""
CRAWL = 0.01
"""A TurtleBot3's least speed. What is slower is sent as a stop."""
_ABEAM, _EDGING = math.radians(60.0), 0.03
_FAR = 1e3
_SIDES = ("ahead", "to its left", "behind it", "to its right")


class CollisionMonitor:
    """Slow the robot along its course. Turning does not move a disc, and is left alone."""

    def __init__(self, scenario: Scenario, index: int, latency: float) -> None:
        """Guard that robot's safety radius, with odometry that is `latency` seconds late."""
        self._radius = scenario.robots[index].safety_radius
        self._deceleration = scenario.limits_of(index).wheel_acceleration or math.inf
        # A reading waits up to a period for the turn, and the command then holds for another.
        self._reaction = max(latency, scenario.sensing.delay) + 2 * scenario.period
        self._easing = easing_distance(
            self._radius, self._reaction, self._deceleration, cruise_speed(scenario)
        )
        self.reason: str | None = None
        """Why the last command was changed, if it was."""

    def limit(self, now: float, command: Triple, lidar: Lidar) -> Triple:
        """Give the fastest part of the command that leaves time to stop short of every hit."""
        self.reason = None
        speed, hits = math.hypot(command[0], command[1]), lidar.hits(now)
        if speed == 0.0 or not len(hits):
            return command
        distance = np.hypot(*hits.T)
        # Stop while the thing can still be seen, or the robot would drive on as it vanishes.
        radius = min(max(self._radius, lidar.blind_radius), self._radius + _WIDEST_BLIND_RING)
        from_lidar = np.hypot(*(hits - lidar.mount.pose[:2]).T)
        room = np.minimum(distance - radius, from_lidar - _LEAST_BLIND_RANGE) - _BUFFER
        # Twice the time that a stop takes, so that the robot eases up to the limit.
        safe = np.maximum(0.0, room) / (2 * self._reaction + speed / self._deceleration)
        if safe.min() >= speed:
            return command
        bearing = np.arctan2(hits[:, 1], hits[:, 0])
        off_course = np.arccos(np.cos(bearing - math.atan2(command[1], command[0])))
        doubt = lidar.bearing_doubt + abs(command[2]) * self._reaction
        closing = speed * np.cos(np.maximum(0.0, off_course - doubt))
        shares = np.divide(safe, closing, out=np.ones_like(safe), where=closing > safe)
        # At speed that is too careful: it is enough to stop short of a hit, or to pass it.
        sweep = doubt + abs(command[2]) * speed / self._deceleration
        run = _run_past(
            distance, np.maximum(0.0, off_course - sweep), distance - room + self._easing
        )
        braked = stopping_speed(run, self._reaction, BRAKING_SHARE * self._deceleration)
        shares = np.maximum(shares, np.minimum(braked / speed, 1.0))
        # A door post that is nearly abeam, and that the robot will clear, must not hold it.
        abeam = np.minimum(off_course - doubt, 0.5 * math.pi)
        is_cleared = (abeam > _ABEAM) & (distance * np.sin(abeam) > self._radius + _BUFFER)
        shares[is_cleared] = np.maximum(shares[is_cleared], min(1.0, _EDGING / speed))
        worst = int(shares.argmin())
        share = float(shares[worst])
        if share == 1.0:
            return command
        if share * speed < CRAWL:
            share = 0.0
        side = _SIDES[round(float(bearing[worst]) / (math.tau / len(_SIDES))) % len(_SIDES)]
        self.reason = (
            f"{'slowed' if share else 'stopped'} by its lidar: "
            f"something is {distance[worst]:.2f} m {side}"
        )
        return share * command[0], share * command[1], command[2]


def _run_past(distance: Floats, off_course: Floats, keep: Floats) -> Floats:
    """Give how far a robot can drive straight on before each hit is nearer than it is to keep."""
    miss = distance * np.sin(np.minimum(off_course, 0.5 * math.pi))
    run = distance * np.cos(off_course) - np.sqrt(np.maximum(keep**2 - miss**2, 0.0))
    return np.where(miss >= keep, _FAR, np.maximum(run, 0.0))
