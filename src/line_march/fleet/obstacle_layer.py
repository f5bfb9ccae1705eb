"""What the fleet's lidars have seen standing that no map or scenario names, to plan round it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from line_march.geometry.obstacles import Disc
from line_march.geometry.planar import Floats
from line_march.planning.fleet_plan import FleetPlan

CELL = 0.1
"""Metres. The hits in one square of this size count as one thing."""
RADIUS = 0.02
"""Of that thing. The hits are on a surface, so more would only narrow the gaps beside it."""
TELLING_INTERVAL = 0.35
"""Seconds between two messages in which a robot tells what it sees."""

_SECONDS_TO_STAND = 0.7
"""What is gone sooner, such as a person who walks by, is only waited for."""
_SECONDS_TO_PASS, _SECONDS_TO_FORGET = 1.0, 10.0
_IN_THE_WAY_RADII = 2.0


class Spot(NamedTuple):
    """One square's last hit, and for how long it has had hits."""

    x: float
    y: float
    first: float
    last: float

    @property
    def stands(self) -> bool:
        """Whether it has been there for long enough to be planned round."""
        return self.last - self.first >= _SECONDS_TO_STAND


def thinned(hits: Floats) -> Floats:
    """Keep one hit in each square."""
    return np.asarray(hits[np.unique(np.floor(hits / CELL), axis=0, return_index=True)[1]])


class ObstacleLayer:
    """Gather the robots' hits, and say when they call for a new plan."""

    def __init__(self, safety_radius: float) -> None:
        """Begin with none, for robots of at most that radius."""
        self._reach = _IN_THE_WAY_RADII * safety_radius + RADIUS
        self._spots: dict[tuple[int, int], Spot] = {}
        self._planned_round: set[tuple[int, int]] = set()
        self._goal_id, self._checked_at = 0, -math.inf

    def add(self, now: float, hits: Floats) -> None:
        """Take rows of x and y in the world."""
        self._forget(now)
        for x, y in hits[np.isfinite(hits).all(axis=1)].tolist():
            cell = math.floor(x / CELL), math.floor(y / CELL)
            first = self._spots[cell].first if cell in self._spots else now
            self._spots[cell] = Spot(x, y, first, now)

    def want_a_plan(self, now: float, plan: FleetPlan) -> bool:
        """Say whether something new stands in the way, or something that shut a way is gone."""
        if not (self._spots or self._planned_round) or now - self._checked_at < TELLING_INTERVAL:
            return False
        self._checked_at = now
        self._forget(now)
        if plan.goal_id != self._goal_id:
            self._goal_id, self._planned_round = plan.goal_id, set()
        is_shut = plan.stranded or len(plan.stations) < len(plan.waypoints)
        if is_shut and not self._planned_round <= self._spots.keys():
            return True
        self._planned_round &= self._spots.keys()
        news = [s[:2] for c, s in self._spots.items() if s.stands and c not in self._planned_round]
        if not (news and plan.line):
            return False
        ways = np.vstack([plan.route.points, *(each.points for each in plan.line)])
        return bool(np.linalg.norm(ways[:, None] - news, axis=2).min() < self._reach)

    def plan_round(self) -> tuple[Disc, ...]:
        """Give all that stands as discs, for a plan that is about to be made."""
        standing = {cell: spot for cell, spot in self._spots.items() if spot.stands}
        self._planned_round = set(standing)
        return tuple((spot.x, spot.y, RADIUS) for spot in standing.values())

    def _forget(self, now: float) -> None:
        self._spots = {
            cell: spot
            for cell, spot in self._spots.items()
            if now - spot.last <= (_SECONDS_TO_FORGET if spot.stands else _SECONDS_TO_PASS)
        }
