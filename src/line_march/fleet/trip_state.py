"""One trip: its stages, each of which ends at a wait, and how far the line has got."""

from __future__ import annotations

import math

import numpy as np

from line_march.errors import InputError
from line_march.fleet.trip_messages import TripGoal, TripListener
from line_march.geometry.distance_field import Points, arc_lengths
from line_march.planning.blockage import spell_spot
from line_march.scenario import Scenario
from line_march.scenario.ceilings import MAX_WAYPOINTS
from line_march.scenario.problem import nearest
from line_march.scenario.route_checks import fault_on_floor

_STRIDE_SPACINGS = 0.2


class TripState:
    """It is planned a stage at a time, so the line parks wherever it is to wait."""

    def __init__(
        self, scenario: Scenario, goal: TripGoal, listener: TripListener, now: float
    ) -> None:
        """Look up the places, or raise an `InputError` for a goal that can never be reached."""
        self.goal, self.listener, self._spacing = goal, listener, scenario.march.spacing
        self.points, self.heading = _resolved(scenario, goal)
        self._waits = [0.0 if goal.is_path else each.wait for each in goal.waypoints]
        self._first = self.waypoint = 0
        """The stage's first waypoint, and the one that the line is going to."""
        self.goal_id: int | None = None
        """That of the stage's plan, once the fleet has been given one."""
        self.asks_at, self.refusal = now, ""
        """When to plan next, and why that came to nothing last time."""
        self.parked_since, self.goes_on_at = math.inf, math.inf
        self.gained_at, self._best = now, math.inf

    @property
    def _last(self) -> int:
        waiting = (n for n in range(self._first, len(self.points)) if self._waits[n] > 0.0)
        return next(waiting, len(self.points) - 1)

    @property
    def stage(self) -> Points:
        """The points that are to be driven now."""
        return self.points[self._first : self._last + 1]

    @property
    def is_last_stage(self) -> bool:
        """Whether the stage ends at the goal."""
        return self._last == len(self.points) - 1

    @property
    def wait(self) -> float:
        """The seconds for which the line stands after the stage."""
        return self._waits[self._last]

    @property
    def later_metres(self) -> float:
        """The length of the later stages, in straight lines."""
        return float(arc_lengths(self.points[self._last :])[-1])

    def seconds_to_wait(self, now: float) -> float:
        """Give what is left of all waits."""
        return sum(self._waits[self._last + 1 :]) + min(self.wait, max(0.0, self.goes_on_at - now))

    def next_stage(self, now: float) -> None:
        """Go on after a wait."""
        self._first = self.waypoint = self._last + 1
        self.goal_id, self.asks_at, self.gained_at, self.refusal = None, now, now, ""
        self.parked_since = self.goes_on_at = math.inf

    def note(self, now: float, head: Points, to_go: float) -> None:
        """Take where the head is, and the sum of what all robots have to go."""
        if to_go < self._best - _STRIDE_SPACINGS * self._spacing:
            self.gained_at = now if math.isfinite(self._best) else self.gained_at
            self._best = to_go
        last = self._last
        while self.waypoint < last and math.dist(head, self.points[self.waypoint]) < self._spacing:
            self.waypoint += 1

    def on_new_plan(self) -> None:
        """A new way may be longer, and being given a shorter one is no progress."""
        self._best = math.inf


def _resolved(scenario: Scenario, goal: TripGoal) -> tuple[Points, float | None]:
    places, points, heading = {each.name: each for each in scenario.places}, [], None
    if not goal.waypoints or (len(goal.waypoints) > MAX_WAYPOINTS and not goal.is_path):
        raise InputError(f"give 1 to {MAX_WAYPOINTS:,} waypoints, or a path")
    for x, y, wait, name in goal.waypoints:
        if name and name not in places:
            meant, known = nearest(name, places), ", ".join(places) or "none"
            hint = f"did you mean '{meant}'?" if meant else f"the scenario has {known}"
            raise InputError(f"there is no place named '{name:.64}'; {hint}")
        point, heading = (places[name].position, places[name].heading) if name else ((x, y), None)
        if not (math.isfinite(sum(point)) and 0.0 <= wait < math.inf):
            raise InputError("its coordinates and waits must be finite, and no wait negative")
        if not goal.is_path and (fault := fault_on_floor(scenario, point)):
            raise InputError(f"{spell_spot(point)} is {fault}")
        points.append(point)
    heading = heading if goal.heading is None else goal.heading
    if not (math.isfinite(heading or 0.0) and (goal.patience is None or goal.patience > 0.0)):
        raise InputError("its heading must be finite, and its patience above zero")
    if goal.is_path and heading is not None:
        raise InputError("a path takes no heading, as the line lies along the path")
    return np.array(points, dtype=float), heading
