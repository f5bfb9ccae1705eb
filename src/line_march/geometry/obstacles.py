"""What is known of the obstacles: which each is, who tells of it, and whether it moves."""

from __future__ import annotations

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.geometry.planar import Floats
from line_march.scenario import Scenario

Disc = tuple[float, float, float]
"""x, y and radius."""

OBSTACLE_INTERVAL = 0.1
"""Seconds between two messages with the scenario's obstacles."""
_STILL_SPEED = 1e-3
"""Metres a second up to which an obstacle is still."""
_JITTER_SPEED = 0.02
"""One that the scenario has as still may be heard at this speed, as physics engines jitter."""
_OVERTAKEN_SHARE, _SAME_WAY_COSINE = 0.7, 0.97
CRAWLING_SHARE = 0.25
"""What is slower than this share of the march is not waited for, and can trap a robot."""


class ObstacleSource(IntEnum):
    """Who tells of an obstacle."""

    FLEET = 0
    """It is a robot that has failed."""
    SCENARIO = 1
    LIDAR = 2


class ObstacleKind(IntEnum):
    """Ways are planned round still obstacles. Moving ones are dodged, or waited for."""

    STILL = 0
    MOVING = 1


class SensedObstacle(NamedTuple):
    """A disc in the world frame, at one instant."""

    id: int
    """Its number among those of its source."""
    source: ObstacleSource
    kind: ObstacleKind
    x: float
    y: float
    vx: float
    vy: float
    radius: float


def starting_obstacles(scenario: Scenario) -> Floats:
    """Give the scenario's at time zero as they are published: rows of x, y, velocity and radius."""
    rows = [(*each.position, *each.velocity, each.radius) for each in scenario.obstacles]
    return np.array(rows, dtype=np.float64).reshape(-1, 5)


def moved(rows: Floats, seconds: float) -> Floats:
    """Move such rows on. NaN is the time before the scenario, when all stand still."""
    result = rows.copy()
    if math.isnan(seconds):
        result[:, 2:4] = 0.0
    elif len(rows):
        result[:, :2] += seconds * rows[:, 2:4]
    return result


def listed_obstacles(scenario: Scenario, heard: Floats | None = None) -> list[SensedObstacle]:
    """Give the obstacles that the robots are told of: as they start, or as they were heard."""
    rows, obstacles = starting_obstacles(scenario) if heard is None else heard, []
    still = {n for n, o in enumerate(scenario.obstacles) if math.hypot(*o.velocity) <= _STILL_SPEED}
    for id_, (x, y, vx, vy, radius) in enumerate(rows.tolist()):
        moves = math.hypot(vx, vy) > (_JITTER_SPEED if id_ in still else _STILL_SPEED)
        kind = ObstacleKind.MOVING if moves else ObstacleKind.STILL
        obstacles.append(SensedObstacle(id_, ObstacleSource.SCENARIO, kind, x, y, vx, vy, radius))
    untold = {n for n, obstacle in enumerate(scenario.obstacles) if obstacle.lidar_only}
    return [obstacle for obstacle in obstacles if obstacle.id not in untold]


def lidar_obstacles(discs: Floats, shrink: float = 0.0) -> list[SensedObstacle]:
    """Take a lidar's discs for still obstacles, each narrower by `shrink`."""
    return [
        SensedObstacle(id_, ObstacleSource.LIDAR, ObstacleKind.STILL, x, y, 0.0, 0.0, r - shrink)
        for id_, (x, y, r) in enumerate(discs.tolist())
    ]


def still_discs(scenario: Scenario) -> list[Disc]:
    """Give the scenario's still obstacles, where they start."""
    return [
        (o.x, o.y, o.radius) for o in listed_obstacles(scenario) if o.kind is ObstacleKind.STILL
    ]


@compilable
def is_worth_overtaking(along: float, pace: float, speed: float) -> bool:
    """Tell whether what moves at a pace, that much of it along the way, holds up such a march."""
    return _SAME_WAY_COSINE * pace < along < _OVERTAKEN_SHARE * speed
