"""Slow down and wait, on the robot's own track, for people who are or will be on it."""

from __future__ import annotations

import math

import numpy as np

from line_march.braking import stopping_speed, stopping_time
from line_march.geometry.doors import are_in_door
from line_march.geometry.planar import Floats, Triple, placed
from line_march.geometry.tracks import PLACE, RADIUS, VELOCITY
from line_march.geometry.walls import walls_of
from line_march.scenario import Scenario
from line_march.scenario.allowances import GENTLE_SHARE, cruise_speed
from line_march.scenario.people_keys import PERSON_RADIUS

_FORESIGHT = np.linspace(0.0, 2.5, 11)[:, None, None]
_ELBOW_ROOM, _DISTANCE_TO_WAIT = 0.1, 0.45
_LAG = 0.5
_LOOK_FOR_DOORS, _DOOR_STEP = 1.5, 0.1


class GivingWay:
    """The tracks decide where a robot waits. Its safety does not rest on them."""

    def __init__(self, scenario: Scenario, index: int) -> None:
        """Be that robot."""
        self._radius, self._walls = scenario.robots[index].safety_radius, walls_of(scenario.map)
        self._braking = GENTLE_SHARE * (scenario.limits_of(index).wheel_acceleration or math.inf)
        cruise = cruise_speed(scenario)
        self._reach = _LOOK_FOR_DOORS + cruise * stopping_time(cruise, _LAG, self._braking)

    def speed(self, course: Triple, tracks: Floats, queue: float) -> float:
        """Give the speed from a place and in a direction of the world.

        `queue` is how far the robot will get behind a leader that waits.
        """
        run = self._run(course, tracks) if len(tracks) else math.inf
        if min(run, queue) < self._reach:
            run = min(run, self._short_of_door(course, min(run, queue)))
        return stopping_speed(max(run, 0.0), _LAG, self._braking) if run < self._reach else math.inf

    def _run(self, course: Triple, tracks: Floats) -> float:
        coming = tracks[:, PLACE] + _FORESIGHT * tracks[:, VELOCITY] - course[:2]
        along, aside = placed(coming, (0.0, 0.0, -course[2])).transpose(2, 0, 1)
        width = self._radius + np.maximum(tracks[:, RADIUS], PERSON_RADIUS)
        # Who comes from behind will pass or wait, and is no reason to stop.
        is_in_lane = (abs(aside) < width + _ELBOW_ROOM) & (along > 0.0) & (along[0] > -width)
        return float((along - width - _DISTANCE_TO_WAIT)[is_in_lane].min(initial=math.inf))

    def _short_of_door(self, course: Triple, run: float) -> float:
        """If the robot would come to stand in a door that it is not in yet, give the way to it."""
        ahead = np.arange(0.0, max(run, 0.0) + _DOOR_STEP, _DOOR_STEP)
        direction = math.cos(course[2]), math.sin(course[2])
        points = np.outer(ahead, direction) + course[:2]
        is_in_door = are_in_door(self._walls, points, direction, self._radius)
        if is_in_door[0] or not is_in_door[-1]:
            return math.inf
        return float(ahead[~is_in_door][-1] - _DOOR_STEP)
