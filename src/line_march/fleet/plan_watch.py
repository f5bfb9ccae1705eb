"""Follow the robots along the plan in force, as an observer of the chain."""

from __future__ import annotations

import math

import numpy as np

from line_march.fleet.messages import Chain, Condition
from line_march.geometry.distance_field import arc_lengths
from line_march.geometry.route import locate
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import Scenario

_NEAR_SPACINGS = 0.1


class PlanWatch:
    """Its figures rest on the poses that the robots believe."""

    def __init__(self, scenario: Scenario, plan: FleetPlan) -> None:
        """Begin before any chain."""
        self.plan, self._march = plan, scenario.march
        self._tolerance = max(scenario.position_tolerance, _NEAR_SPACINGS * scenario.march.spacing)
        line = () if plan.is_driven else plan.line
        self._ways = {e.robot: plan.way(n, self._march.spacing)[0] for n, e in enumerate(line)}
        self._segments: dict[int, int] = {}
        self.left, self._offset = np.zeros((2, len(scenario.robots)))
        """How far each robot has to go to its place."""
        self.is_current = False
        """Whether just the robots work that did when the plan was made."""

    def follow(self, chain: Chain) -> None:
        """Take the newest poses."""
        self.is_current = tuple(chain.condition == Condition.READY) == self.plan.working
        for robot, way in self._ways.items():
            x, y, _ = chain.pose[robot].tolist()
            if math.isfinite(x + y):
                if robot not in self._segments:
                    expected = way.start + (chain.time - self.plan.time) * self._march.speed
                    self._segments[robot] = int(way.nearest_segments((x, y), expected)[0])
                fix = locate(way.segments, x, y, self._segments[robot])
                self._segments[robot], self._offset[robot] = fix.segment, abs(fix.offset)
                self.left[robot] = way.end - fix.progress

    @property
    def in_line(self) -> bool:
        """Whether all that have a way are on it, and have equally far to go."""
        if not (self._ways and self.is_current):
            return False
        return bool(max(np.ptp(self.left[[*self._ways]]), self._offset.max()) <= self._tolerance)

    @property
    def is_parked(self) -> bool:
        """Whether all that have a way are at their places at its very end."""
        return self.plan.parks and self.in_line and abs(self.left).max() <= self._tolerance

    @property
    def unplanned(self) -> float:
        """The metres, in straight lines, through the waypoints that the route does not reach."""
        plan = self.plan
        ahead = plan.waypoints[max(0, len(plan.stations) - 1) :]
        return float(arc_lengths(np.reshape(ahead, (-1, 2)))[-1])
