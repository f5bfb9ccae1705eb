"""How fast a robot may go, so that it has stopped before any person can touch its front half.

A person may be wherever the scans have moved, behind each blind corner, and beyond the lidar's
range. docs/people.md states the guarantee.
"""

from __future__ import annotations

import math

import numpy as np

from line_march.braking import BRAKING_SHARE
from line_march.geometry.planar import Floats, placed
from line_march.robot.perception.lidar import Lidar
from line_march.scenario import Scenario
from line_march.scenario.people_keys import PERSON_RADIUS

_LEG_TO_MIDDLE = 0.15
_TOES = 0.03
"""The front of a leg is at least this far from the middle of a body."""
_SETTING_OFF, _WAKING = 0.4, 0.3
"""The metres that a person loses by starting from rest, and more after standing for long."""
_PASSING = 0.1
"""At this speed a robot may go round someone who has stood for long."""
_BEHIND_THE_CORNER = 0.3
"""How far beyond an edge the middle is of a person who comes round it."""
_CREEP, _CREEP_SECONDS = 0.31, 0.35
"""At a near corner no speed would do. A robot then creeps, so that it can stop in this time."""


class PassiveSafety:
    """Speeds along a course, which is an angle in the robot's frame."""

    def __init__(self, scenario: Scenario, index: int, latency: float) -> None:
        """Be that robot, on a base that adds `latency` seconds to the loop."""
        limits, self._walking = scenario.limits_of(index), scenario.caution.walking_speed
        self._touching = scenario.robots[index].safety_radius + PERSON_RADIUS
        self._braking = BRAKING_SHARE * (limits.wheel_acceleration or math.inf)
        self._delay = max(latency, scenario.sensing.delay) + scenario.period
        self.creep = min(_CREEP, _CREEP_SECONDS * (limits.wheel_acceleration or math.inf))

    def among_people(self, now: float, course: float, lidar: Lidar) -> float:
        """Give the speed that the hits allow which move, have just stopped, or may be on legs."""
        age, resting, legs = lidar.age(now), _SETTING_OFF - _LEG_TO_MIDDLE, lidar.leg_hits(now)
        x, y = placed(legs, (0.0, 0.0, -course)).T
        if (
            self._walking
            and ((np.hypot(x, y) < self._touching - _TOES) & (x > -_LEG_TO_MIDDLE)).any()
        ):
            return 0.0
        return min(
            self._speed(lidar.moved_hits(now), -_LEG_TO_MIDDLE, course, age),
            self._speed(lidar.stopped_hits(now), resting, course, age),
            max(_PASSING, self._speed(legs, resting + _WAKING, course, age)),
        )

    def out_of_sight(self, now: float, course: float, lidar: Lidar) -> float:
        """Give the speed that allows for someone who cannot be seen."""
        far = lidar.sight * np.array([(math.cos(course), math.sin(course))])
        hidden = np.vstack([lidar.blind_corners(now), far])
        return max(self.creep, self._speed(hidden, _BEHIND_THE_CORNER, course, lidar.age(now)))

    def _speed(self, points: Floats, beyond: float, course: float, age: float) -> float:
        """Solve gap = (V + c·v)·h + V·v/b + c·v²/2b, where c is the cosine of a point's bearing."""
        if self._walking is None or not len(points):
            return math.inf
        x, y = placed(points, (0.0, 0.0, -course)).T
        distance, delay = np.hypot(x, y), age + self._delay
        # Someone who comes from behind has to get abeam.
        abeam = np.hypot(x, np.maximum(abs(y) - self._touching, 0.0))
        room = np.where(x > 0.0, distance - self._touching, abeam) + beyond - self._walking * delay
        if room.min() <= 0.0:
            return 0.0
        cosine = np.maximum(x / distance, 1e-9)
        linear = cosine * delay + self._walking / self._braking
        root = np.sqrt(linear**2 + 2.0 * cosine * room / self._braking)
        return float((2.0 * room / (linear + root)).min())
