"""Plan round a slow obstacle: round all the floor that it will cover."""

from __future__ import annotations

import math

import numpy as np

from line_march.geometry.distance_field import Clearances
from line_march.geometry.obstacles import CRAWLING_SHARE, Disc, ObstacleKind, is_worth_overtaking
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import FleetSnapshot
from line_march.scenario import Scenario
from line_march.scenario.allowances import planning_horizon

_DRIFTING_SECONDS = 1.5
"""A robot passes what moves further off than what stands, by the way that it makes in this time."""


def swept_discs(scenario: Scenario, snapshot: FleetSnapshot, route: Route) -> dict[int, list[Disc]]:
    """Give the floor that each such obstacle covers while the line passes it, by its id."""
    clearances, speed = Clearances.of(scenario), scenario.march.speed
    robots, swept = snapshot.positions[list(snapshot.working)], {}
    moving = [each for each in snapshot.obstacles if each.kind is ObstacleKind.MOVING]
    if not (moving and len(robots)):
        return {}
    progress = route.locate(robots)[0]
    head, formed = progress.max(), (len(robots) - 1) * clearances.spacing
    is_together = np.ptp(progress) < formed + 1.5 * clearances.spacing
    for cart in moving:
        (at,), _, (ahead,) = route.locate((cart.x, cart.y))
        along, pace = cart.vx * ahead[0] + cart.vy * ahead[1], math.hypot(cart.vx, cart.vy)
        # On a route, robots wait for what crawls across. A straight march could be trapped by it.
        crawls = route.is_straight and not is_together and pace < CRAWLING_SHARE * speed
        if not (crawls or (is_together and is_worth_overtaking(along, pace, speed))):
            continue
        radius = cart.radius + _DRIFTING_SECONDS * pace
        width = radius + clearances.comfort
        line = max(formed, np.ptp(progress)) if crawls else formed
        first = max(0.0, at - head - width) / (speed - along)
        last = (at - head + line + width) / (speed - along)
        is_passed_in_time = crawls or head + last * speed < route.end + line
        if is_passed_in_time and last > 0.0 and first * speed < planning_horizon(scenario):
            times = np.linspace(first, last, 2 + int(2.0 * (last - first) * pace / radius))
            swept[cart.id] = [(cart.x + t * cart.vx, cart.y + t * cart.vy, radius) for t in times]
    return swept
