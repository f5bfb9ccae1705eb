"""Plan the fleet's way, at the start and whenever the plan in force no longer serves.

Planning is a function of the scenario, the last plan and one snapshot of the fleet. So any
node can do it, in a process of its own, and go on from where another left off.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.route import Route
from line_march.planning.bending import Marched, bend_round, trimmed
from line_march.planning.continuing import Continuation, formed_line, towards
from line_march.planning.detour import detour_waypoints, is_near_traffic, straight_lane
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot, blocking_discs, waiting
from line_march.planning.joining import (
    in_order_of_arrival,
    in_parking_order,
    join_route,
    merged_backwards,
)
from line_march.planning.lead_in import with_lead_in
from line_march.planning.overtaking import swept_discs
from line_march.planning.parking import last_door, ways_round_the_room
from line_march.planning.route_builder import (
    PlannedRoute,
    free_spot,
    has_kink,
    joined,
    lay_on,
    lengthened,
    part_of,
    through_the_file,
)
from line_march.planning.search import ways_to
from line_march.planning.smoothing import resample, smooth
from line_march.planning.track_planner import plan_track
from line_march.planning.waypoints import SAME_PLACE_RADII, route_waypoints
from line_march.scenario import MissionKind, Scenario
from line_march.scenario.allowances import planning_lead
from line_march.vectors import Pair

_REACHED_SPACINGS = 0.1
"""How near the head must come to a waypoint at which the line halts."""
_AT_HAND_SPACINGS = 0.5
"""A new route skips a waypoint that a robot already stands this near."""
_LOOK_AHEAD_SPACINGS = 6.0
"""How far ahead of the head a loop is always planned."""
_RELAID_SPACINGS = 3.0
"""How much of a loop's end is smoothed again when it is planned on."""
_SHORT_CUT_SHARE = 0.7
_TAUT_SHARE = 0.9
"""A smooth way is at least this share of one that steps along the grid."""
_KEPT_SPACINGS = 3.0
"""How much of the route is kept behind the tail."""


def replan(scenario: Scenario, old: FleetPlan | None, snapshot: FleetSnapshot) -> FleetPlan:
    """Give the plan from now on."""
    has_lead = scenario.march.kind is MissionKind.LEAD
    if snapshot.by_hand or has_lead or (old is not None and old.is_driven):
        return plan_track(scenario, old, snapshot)
    if snapshot.march is None:
        waypoints = _own_waypoints(scenario, snapshot) if old is None else old.waypoints
        return plan_trip(scenario, old, snapshot, waypoints, 0 if old is None else old.goal_id)
    overtaking = _overtaking(scenario, snapshot, snapshot.march)
    for each in filter(None, (overtaking, snapshot)):
        waypoints = detour_waypoints(scenario, each)
        if old and _is_under_way(old, each) and not is_near_traffic(scenario, each):
            bent = _Trip(scenario, each, old.waypoints, False).keep(old)
            if bent and not bent.stranded and (waypoints or _is_joined(scenario, bent)):
                return bent
        if waypoints:
            detour = _Trip(scenario, each, waypoints, False).set_out(old)
            if detour and not detour.stranded:
                return detour
    return FleetPlan(snapshot.time, snapshot.march, snapshot.working)


def _own_waypoints(scenario: Scenario, snapshot: FleetSnapshot) -> tuple[Pair, ...]:
    waypoints, heading = tuple(route_waypoints(scenario).values()), scenario.march.heading
    if heading is None:
        return waypoints
    field = DistanceField(scenario, np.vstack([snapshot.positions, *waypoints]))
    return with_lead_in(field, snapshot.positions, waypoints, heading)


def _is_under_way(detour: FleetPlan, snapshot: FleetSnapshot) -> bool:
    """Tell whether the head has much of a detour before it, so that it is worth keeping."""
    return bool(detour.line) and snapshot.left[detour.line[0].robot] > 2.0 * detour.renew_within


def _is_joined(scenario: Scenario, detour: FleetPlan) -> bool:
    """Tell whether all are on a detour, or nearly. If not, a straight march is in line sooner."""
    longest = max((arc_lengths(points)[-1] for _, points, _ in detour.line), default=0.0)
    return bool(longest < _KEPT_SPACINGS * scenario.march.spacing)


def _overtaking(scenario: Scenario, snapshot: FleetSnapshot, route: Route) -> FleetSnapshot | None:
    """Give the snapshot in which slow obstacles stand wherever they will be, if there are any."""
    swept = swept_discs(scenario, snapshot, route)
    seen = (*snapshot.seen, *itertools.chain(*swept.values()))
    others = tuple(each for each in snapshot.obstacles if each.id not in swept)
    return snapshot._replace(seen=seen, obstacles=others) if swept else None


def plan_trip(
    scenario: Scenario,
    old: FleetPlan | None,
    snapshot: FleetSnapshot,
    waypoints: tuple[Pair, ...],
    goal_id: int,
) -> FleetPlan:
    """Lead the fleet through waypoints. Without any, it waits."""
    if not waypoints:
        return replace(waiting(snapshot), goal_id=goal_id)
    plan = None
    if old is not None and old.line and (passing := _overtaking(scenario, snapshot, old.route)):
        plan = _Trip(scenario, passing, waypoints, not goal_id).keep(old)
    if plan is None or plan.stranded:
        # Robots that stand where the obstacle will be have no way in a plan that overtakes it.
        plain = _Trip(scenario, snapshot, waypoints, not goal_id).plan(old)
        plan = plan if plan and len(plan.line) >= len(plain.line) else plain
    return replace(plan, goal_id=goal_id)


def plan_to(
    scenario: Scenario, old: FleetPlan | None, snapshot: FleetSnapshot, waypoints: tuple[Pair, ...]
) -> FleetPlan:
    """Lead the fleet through new waypoints, from the route that it is on."""
    trip = _Trip(scenario, snapshot, waypoints, False)
    return trip.clear_of_doors(trip.set_out(old) or waiting(snapshot), old, 0.0)


def plan_along(scenario: Scenario, snapshot: FleetSnapshot, given: Marched) -> FleetPlan:
    """Lead the fleet onto a route that is given, and along it. Its stations become waypoints."""
    planned = given.planned
    waypoints = tuple((x, y) for x, y in planned.route.point_at(planned.stations).tolist())
    trip = _Trip(scenario, snapshot, waypoints, False, planned.route.points)
    return trip.line_up(*given) or waiting(snapshot)


class _Trip:
    """One act of planning."""

    def __init__(
        self,
        scenario: Scenario,
        snapshot: FleetSnapshot,
        waypoints: tuple[Pair, ...],
        is_own: bool,
        via: Iterable[Points] = (),
    ) -> None:
        """Only if the route `is_own` of the scenario does it have that one's loop and waits."""
        self._scenario, self._snapshot, self._waypoints = scenario, snapshot, waypoints
        self._spacing, self._loops = scenario.march.spacing, is_own and scenario.march.loop
        self._waits = scenario.march.waits_by_place if is_own else {}
        self._robots = {r: at for r, at in enumerate(snapshot.positions) if snapshot.working[r]}
        self._line_length = (len(self._robots) - 1) * self._spacing
        self._look_ahead = max(_LOOK_AHEAD_SPACINGS * self._spacing, planning_lead(scenario))
        self._nowhere = np.full(len(scenario.robots), np.nan)
        places = np.vstack([snapshot.positions, *waypoints, *via])
        self._field = DistanceField(scenario, places, blocking_discs(scenario, snapshot))

    def plan(self, old: FleetPlan | None) -> FleetPlan:
        """Keep the route in force where that can be done, and else lay a new one."""
        head, plan = 0.0, None
        if old is not None and old.line:
            marched = self._marched(old)
            head = float(np.fmax.reduce(marched.progress, initial=old.route.start))
            plan = self._carry_on(old, marched)
            has_recovered = any(
                now > then for now, then in zip(self._snapshot.working, old.working)
            )
            if plan is not None and plan.parks and has_recovered:
                plan = self._shortened(plan, old, head)
        if plan is None and self._robots:
            plan = self.set_out(old, head)
        if plan is None:
            return replace(waiting(self._snapshot, old), waypoints=self._waypoints)
        return self.clear_of_doors(plan, old, head)

    def clear_of_doors(self, plan: FleetPlan, old: FleetPlan | None, head: float) -> FleetPlan:
        """Among people, park inside the last room if there is space, and else as planned."""
        scenario, snapshot = self._scenario, self._snapshot
        for x, y in (
            ways_round_the_room(scenario, self._field, plan) if snapshot.minds_doors else ()
        ):
            waypoints = (*plan.waypoints[:-1], (float(x), float(y)), plan.waypoints[-1])
            other = _Trip(scenario, snapshot, waypoints, False).set_out(old, head)
            is_whole = other is not None and other.parks and len(other.line) == len(plan.line)
            if other and is_whole and last_door(scenario, other) is None:
                return other
        return plan

    def _shortened(self, kept: FleetPlan, old: FleetPlan, head: float) -> FleetPlan:
        """Give up a long way round for one that a robot had shut, now that it works again."""
        worthwhile = _SHORT_CUT_SHARE * kept.longest_way(self._spacing) - self._spacing
        # A search for the tail alone costs far less than a plan, and mostly rules one out.
        tail, goal = self._robots[kept.line[-1].robot], kept.route.point_at(kept.route.end)
        (way,) = ways_to(self._field, goal, tail[None])
        if way is not None and _TAUT_SHARE * arc_lengths(way)[-1] - self._line_length > worthwhile:
            return kept
        fresh = self.set_out(old, head)
        if fresh is None or not fresh.parks or len(fresh.line) < len(kept.line):
            return kept
        return fresh if fresh.longest_way(self._spacing) < worthwhile else kept

    def _marched(self, old: FleetPlan) -> Marched:
        """Find the robots on the old route, and drop the waypoints that the head has passed."""
        progress = old.progress(self._snapshot, self._spacing)
        stations, reached = old.stations, np.nanmax(progress) + _REACHED_SPACINGS * self._spacing
        while stations and stations[0] <= reached and self._pass_waypoint():
            stations = stations[1:]
        progress[~np.array(self._snapshot.working)] = np.nan
        is_cut = old.renews and old.renew_within < _REACHED_SPACINGS * self._spacing
        return Marched(PlannedRoute(old.route, stations, is_cut), progress)

    def _pass_waypoint(self) -> bool:
        """Go on to the next waypoint, unless this one is the goal."""
        first, *rest = self._waypoints
        if rest:
            self._waypoints = (*rest, first) if self._loops else tuple(rest)
        return bool(rest)

    def keep(self, old: FleetPlan) -> FleetPlan | None:
        """Bend the old route round what is new on it. None if it is shut."""
        return self._carry_on(old, self._marched(old))

    def _carry_on(self, old: FleetPlan, marched: Marched) -> FleetPlan | None:
        planned, progress = marched
        if not planned.stations or np.isnan(progress).all():
            return None
        tail = min(float(np.nanmin(progress)), float(np.nanmax(progress)) - self._line_length)
        planned = trimmed(planned, tail - _KEPT_SPACINGS * self._spacing)
        failed = blocking_discs(self._scenario, self._snapshot, old)
        bent = bend_round(
            self._field, Marched(planned, progress), failed, bool(self._snapshot.seen)
        )
        if bent is None:
            return None
        return self.line_up(self._planned_on(bent), bent.progress)

    def _planned_on(self, marched: Marched) -> PlannedRoute:
        """Keep a loop planned well ahead of the head."""
        route, stations, is_cut = marched.planned
        head = float(np.nanmax(marched.progress))
        if not self._loops or is_cut or route.end - head > 2.0 * self._look_ahead:
            return marched.planned
        targets = self._targets(len(stations))
        pieces, is_cut = lay_on(self._field, [route.points], targets, self._line_length)
        if not pieces:
            return PlannedRoute(route, stations, is_cut)
        seam = max(route.end - _RELAID_SPACINGS * self._spacing, route.start, *stations[-2:-1])
        before = part_of(route, route.start, seam)
        pieces = smooth(self._field, [part_of(route, seam, route.end), *pieces], before)
        route, ends = joined([before, *pieces], route.start)
        return PlannedRoute(route, (*stations[:-1], *ends[1:]), is_cut)

    def _targets(self, first: int) -> Iterator[Points]:
        """Give the waypoints from one on: to the goal or a wait, or round a loop at least once."""
        waypoints, count = self._waypoints, len(self._waypoints)
        last = count
        if self._loops:
            lap = max(arc_lengths(np.array([*waypoints, waypoints[0]]))[-1], self._spacing)
            last = first + count * math.ceil(2.0 * self._look_ahead / lap)
        for index in range(first, last):
            if index and self._waits_at(index - 1):
                return
            is_goal = not self._loops and index == count - 1
            waypoint = waypoints[index % count]
            yield np.array(waypoint) if is_goal else free_spot(self._field, waypoint)

    def _waits_at(self, index: int) -> bool:
        waypoints = self._waypoints
        is_goal = not self._loops and index == len(waypoints) - 1
        return waypoints[index % len(waypoints)] in self._waits and not is_goal

    def set_out(self, old: FleetPlan | None, head: float = 0.0) -> FleetPlan | None:
        """Lay a new route: on from a formed line, or from the robot nearest to its waypoint."""
        positions, march = np.array(list(self._robots.values())), self._snapshot.march
        if march is not None:
            lane = straight_lane(self._field, march, np.array(self._waypoints), positions)
            if lane is not None:
                return self.line_up(lane, self._nowhere)
        for _ in self._waypoints:
            target = next(self._targets(0))
            is_at_hand = self._field.sees(target, positions) & (
                np.linalg.norm(positions - target, axis=1) < _AT_HAND_SPACINGS * self._spacing
            )
            if not (is_at_hand.any() and self._pass_waypoint()):
                break
        target = next(self._targets(0))
        is_open = self._field.room(target) >= self._field.clearances.least
        track = formed_line(self._scenario, self._field, self._snapshot, old) if is_open else None
        if track and (onward := towards(self._field, track, target, may_reverse=march is None)):
            return self.line_up(*self._continued(onward, head))
        found = ways_to(self._field, target, positions) if is_open else []
        ways = sorted((way for way in found if way is not None), key=lambda w: arc_lengths(w)[-1])
        if not ways:
            return None
        # A goal that is given again lies on any side of the head, and must not turn the line.
        if math.dist(ways[0][0], target) < SAME_PLACE_RADII * self._field.clearances.radius:
            ways = ways[1:] or ways
        return self.line_up(self._laid_from(ways[0], positions, head), self._nowhere)

    def _continued(self, onward: Continuation, head: float) -> Marched:
        (behind, along), first, _ = onward
        rest, is_cut = lay_on(self._field, [behind, first], self._targets(1), self._line_length)
        pieces = self._smoothed([first], rest, behind) if rest else [first]
        route, ends = joined([behind, *pieces], head - np.nanmax(along))
        return Marched(PlannedRoute(route, ends[1:], is_cut), route.start + along)

    def _smoothed(
        self, first: list[Points], rest: list[Points], before: Points | None = None
    ) -> list[Points]:
        """Smooth the ways to the first waypoint and on. A detour must not swing across its lane."""
        if rest and self._snapshot.march:
            lane = resample(rest[0][[0, -1]], self._field.clearances.detail)
            lane = lane if self._field.sees(lane[0], lane[-1:])[0] else rest[0]
            return [*smooth(self._field, first, before, lane), lane]
        return smooth(self._field, [*first, *rest], before)

    def _laid_from(self, rough: Points, robots: Points, head: float) -> PlannedRoute:
        field = self._field
        (first,) = smooth(field, [rough])
        file = through_the_file(field, first, robots)
        rest, is_cut = lay_on(field, [*file, first], self._targets(1), self._line_length)
        pieces = self._smoothed([*file, first], rest) if file or rest else [first]
        if file and has_kink(pieces[: len(file) + 1], self._spacing):
            return self._laid_from(rough, robots[:0], head)
        # The head's progress runs on from the old route, so that it never jumps back.
        behind = sum(arc_lengths(piece)[-1] for piece in pieces[: len(file)])
        route, ends = joined(pieces, head - behind)
        return PlannedRoute(route, ends[len(file) :], is_cut)

    def line_up(self, planned: PlannedRoute, progress: Points) -> FleetPlan | None:
        """Lead the robots onto a planned route, given where on it they were last known."""
        snapshot, spacing = self._snapshot, self._spacing
        is_cut = planned.is_cut or self._waits_at(len(planned.stations) - 1)
        parks = not (is_cut or self._loops or snapshot.march)
        tail = planned.route.end - self._line_length if parks else math.inf
        robots = join_route(self._field, planned, self._robots, progress, tail)
        if not robots:
            return None
        length = (len(robots) - 1) * spacing
        if parks and planned.route.end - planned.route.start < length:
            planned = self._with_room(planned, [robot for robot, _, _ in robots])
            tail = planned.route.end - length
            robots = join_route(self._field, planned, self._robots, self._nowhere, tail)
        route = planned.route
        plan = FleetPlan(
            snapshot.time, route, snapshot.working, (), self._waypoints, planned.stations
        )
        if parks:
            line = tuple(
                merged_backwards(self._field, route, each, plan.place(rank, spacing))
                for rank, each in enumerate(in_parking_order(route, robots, spacing))
            )
            return replace(plan, line=line)
        renew_within = max(_AT_HAND_SPACINGS * spacing, planning_lead(self._scenario))
        if self._loops:
            renew_within = self._look_ahead
        if is_cut:
            renew_within = 0.5 * _REACHED_SPACINGS * spacing
        line = in_order_of_arrival(route, robots)
        return replace(plan, line=line, renews=True, renew_within=renew_within)

    def _with_room(self, planned: PlannedRoute, robots: list[int]) -> PlannedRoute:
        """Find room for a line that is longer than its route: behind it, or on another side."""
        length = (len(robots) - 1) * self._spacing

        def roomy(each: PlannedRoute) -> PlannedRoute:
            if each.route.end - each.route.start >= length:
                return each
            return each._replace(route=lengthened(self._field, each, length))

        def others() -> Iterator[PlannedRoute]:
            found = ways_to(self._field, next(self._targets(0)), self._snapshot.positions[robots])
            ways = [way for way in found if way is not None]
            for way in sorted(ways, key=lambda way: -arc_lengths(way)[-1]):
                other = self._laid_from(way, np.empty((0, 2)), planned.route.start)
                if not other.is_cut:
                    yield other

        for each in map(roomy, itertools.chain([planned], others())):
            if each.route.end - each.route.start >= length:
                return each
        return planned
