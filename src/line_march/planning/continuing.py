"""Lead a formed line on from where it is, so that a new order does not dissolve it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from line_march.geometry.distance_field import Clearances, DistanceField, Points, arc_lengths
from line_march.geometry.planar import Floats
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.planning.route_builder import meets_itself, part_of
from line_march.planning.search import ways_to
from line_march.planning.smoothing import resample, smooth
from line_march.scenario import Scenario
from line_march.scenario.allowances import planning_lead

_ON_TRACK_RADII = 0.5
_GAP_SPACINGS = 0.6, 1.5
"""Robots on one straight line are a formed line if each gap lies between these."""
_TURN_SPACINGS, _LEAST_TURN_RADII = (0.6, 0.4), 1.6
"""The radii on which a line turns, the widest first."""
_TURN_STEP, _TURN_STEPS = math.radians(15.0), 17
_LEAVING_ANGLE = math.radians(25.0)
"""A turn ends where the way on sets off at no more than this to it."""
_TAIL_GAIN_SPACINGS = 2.0
"""What the line must save for its tail to lead, as every robot then has to turn round."""
_AT_HAND_RADII = 4.0
"""A goal that is nearer than this to the head is reached without a turn of the line."""
_JOINING_SPACINGS = 0.5, 1.0, 2.0, 3.0
_TIGHTEST_SPACINGS = 0.3


class FormedLine(NamedTuple):
    """The track that a formed line stands on, from its tail to where a new way may begin."""

    points: Points
    along: Floats
    """How far along that each robot is; NaN for one that has failed."""

    def reversed(self) -> FormedLine:
        """Give the same with the tail as its head."""
        return FormedLine(self.points[::-1], arc_lengths(self.points)[-1] - self.along)


class Continuation(NamedTuple):
    """A track with the turn that follows it, and the way from there."""

    track: FormedLine
    way: Points
    length: float
    """What the robot that leads has to drive."""


def formed_line(
    scenario: Scenario, field: DistanceField, snapshot: FleetSnapshot, old: FleetPlan | None
) -> FormedLine | None:
    """Give the track of the working robots, if all are on their route or on one straight line."""
    working, clearances = np.array(snapshot.working), field.clearances
    robots, lead = snapshot.positions[working], planning_lead(scenario)
    if len(robots) < 2:
        return None
    route = old.route if old is not None and old.line else None
    progress = None if route is None else _progress_on(clearances, route, robots)
    if route is None or progress is None:
        headings = np.array(snapshot.headings)[working] if snapshot.headings else np.zeros(0)
        route = _straight_through(robots, headings, snapshot.march, lead)
        progress = _progress_on(clearances, route, robots)
        if progress is None:
            return None
        gaps = np.diff(np.sort(progress)) / clearances.spacing
        if not (np.clip(gaps, *_GAP_SPACINGS) == gaps).all():
            return None
    first, last = progress.min(), max(progress.max(), min(progress.max() + lead, route.end))
    points = resample(part_of(route, first, last), clearances.detail)
    if field.room(points).min() < clearances.least - clearances.detail:
        return None
    along = np.full(len(working), np.nan)
    along[working] = progress - first
    return FormedLine(points, along)


def _progress_on(clearances: Clearances, route: Route, robots: Points) -> Floats | None:
    progress, offset, _ = route.locate(robots)
    reach = _ON_TRACK_RADII * clearances.radius
    is_on = (
        (abs(offset) < reach) & (progress > route.start - reach) & (progress < route.end + reach)
    )
    is_one_line = np.diff(np.sort(progress)).max() < 2.0 * _GAP_SPACINGS[1] * clearances.spacing
    return progress if is_on.all() and is_one_line else None


def _straight_through(robots: Points, headings: Floats, march: Route | None, lead: float) -> Route:
    """Fit a line to the robots. It points the way that they march, or else the way they face."""
    centre = robots.mean(axis=0)
    if march is not None:
        ahead = march.direction_at(0.0)
    else:
        ahead, lead = np.linalg.svd(robots - centre, full_matrices=False)[2][0], 0.0
        ahead *= math.copysign(1.0, ahead @ (np.cos(headings).sum(), np.sin(headings).sum()))
    along = (robots - centre) @ ahead
    return Route.through(centre + np.outer((along.min(), along.max() + lead), ahead))


def towards(
    field: DistanceField, track: FormedLine, goal: Points, may_reverse: bool
) -> Continuation | None:
    """Lead a line to a point. None if it has no room to turn, or is there already."""
    clearances = field.clearances
    if math.dist(track.points[-1], goal) < _AT_HAND_RADII * clearances.radius:
        return None
    ends = [track, track.reversed()] if may_reverse else [track]
    return _better(clearances, _ways_on(field, ends, goal, None))


def onto(field: DistanceField, track: FormedLine, path: Points) -> Continuation | None:
    """Lead a line onto a path as early as it can get there smoothly, and along it."""
    clearances, route, found = field.clearances, Route.through(path), []
    beginning = path[arc_lengths(path) <= np.ptp(arc_lengths(track.points)) + clearances.spacing]
    for end in (track, track.reversed()):
        apart = np.linalg.norm(beginning - end.points[-1], axis=1)
        is_near = apart.min() < clearances.spacing
        nearest = float(arc_lengths(beginning)[apart.argmin()]) if is_near else 0.0
        joins = (nearest + spacings * clearances.spacing for spacings in _JOINING_SPACINGS)
        rests = (part_of(route, join, route.end) for join in joins if join < route.end)
        ways = (_ways_on(field, [end], rest[0], rest)[0] for rest in rests)
        found.append(next(filter(None, ways), None))
    return _better(clearances, found)


def _better(clearances: Clearances, found: Sequence[Continuation | None]) -> Continuation | None:
    """Choose between the head's way and the tail's."""
    costs = [
        each.length + is_tail * _TAIL_GAIN_SPACINGS * clearances.spacing if each else math.inf
        for is_tail, each in enumerate(found)
    ]
    return found[int(np.argmin(costs))]


def _ways_on(
    field: DistanceField, ends: Sequence[FormedLine], goal: Points, rest: Points | None
) -> list[Continuation | None]:
    """Give each track's shortest way to a goal that begins with a turn. `rest` leads on from it."""
    turns = [list(_turns(field, end.points)) for end in ends]
    starts = np.array([turn[-1] for each in turns for turn, _ in each])
    ways = iter(ways_to(field, goal, starts))
    found: list[Continuation | None] = []
    for end, its_turns in zip(ends, turns):
        options = [
            (arc_lengths(turn)[-1] + arc_lengths(way)[-1], turn, way)
            for (turn, ahead), way in zip(its_turns, ways)
            if way is not None and _sets_off(field.clearances, way, ahead)
        ]
        # Turns to one side differ little, so the best few stand for all.
        options.sort(key=lambda option: option[0])
        tried = (_continued(field, end, turn, way, rest) for _, turn, way in options[:4])
        found.append(next(filter(None, tried), None))
    return found


def _turns(field: DistanceField, track: Points) -> Iterator[tuple[Points, Points]]:
    """Give the arcs that have room at a track's end, each with the direction in which it ends."""
    clearances = field.clearances
    start, ahead = complex(*track[-1]), complex(*(track[-1] - track[-2]))
    ahead /= abs(ahead)
    yield track[-1:], np.array([ahead.real, ahead.imag])
    for side in (1.0, -1.0):
        reached = 0
        for spacings in _TURN_SPACINGS:
            radius = max(spacings * clearances.spacing, _LEAST_TURN_RADII * clearances.radius)
            pieces = math.ceil(radius * _TURN_STEP / clearances.detail)
            turned = np.exp(1j * side * _TURN_STEP * np.arange(_TURN_STEPS * pieces + 1) / pieces)
            arc = start + 1j * side * ahead * radius * (1.0 - turned)
            points = np.column_stack([arc.real, arc.imag])
            is_free = np.logical_and.accumulate(field.room(points[1:]) >= clearances.least)
            for step in range(reached + 1, int(is_free.sum()) // pieces + 1):
                reached, facing = step, ahead * turned[step * pieces]
                yield points[: step * pieces + 1], np.array([facing.real, facing.imag])


def _sets_off(clearances: Clearances, way: Points, ahead: Points) -> bool:
    route = Route.through(way)
    step = route.point_at(min(clearances.spacing, route.end)) - way[0]
    return bool(step @ ahead > math.cos(_LEAVING_ANGLE) * np.linalg.norm(step))


def _continued(
    field: DistanceField, track: FormedLine, turn: Points, rough: Points, rest: Points | None
) -> Continuation | None:
    """Smooth a way after a turn, unless the line would then meet itself or a kink."""
    clearances, behind = field.clearances, np.vstack([track.points, turn[1:]])
    (way,) = smooth(field, [rough], behind, rest)
    if rest is not None:
        if _has_kink(clearances, np.vstack([behind[-2:-1], way, rest[1:2]])):
            return None
        way = np.vstack([way, rest[1:]])
    ahead = np.vstack([turn, way[1:]])
    if meets_itself(clearances, track.points, ahead, float(np.nanmax(track.along))):
        return None
    length = arc_lengths(np.vstack([behind, way]))[-1] - np.nanmax(track.along)
    return Continuation(FormedLine(behind, track.along), way, float(length))


def _has_kink(clearances: Clearances, way: Points) -> bool:
    steps = np.diff(resample(way, clearances.detail) @ (1, 1j))
    sharpest = np.abs(np.angle(steps[1:] / steps[:-1])).max(initial=0.0)
    return bool(sharpest * _TIGHTEST_SPACINGS * clearances.spacing > clearances.detail)
