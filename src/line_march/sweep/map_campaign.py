"""The map campaign: seeded random trips of Burgers through any map. docs/sweeps.md describes it."""

from __future__ import annotations

import math
import random
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import ndimage

from line_march.errors import InputError
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.planning.initial_plan import initial_plan
from line_march.planning.search import Search
from line_march.planning.smoothing import resample
from line_march.scenario import Scenario, scenario_from_dict
from line_march.scenario.maps import FloorMap
from line_march.sweep.campaign import FASTEST_CART, SAFETY_RADIUS, SPACING, SPEED

if TYPE_CHECKING:
    from numpy.typing import NDArray

HALF_GAP = 0.3
"""Every trip has a way that keeps this far from the walls."""
_LONGEST_TRIP = 25.0
_LEAST_APART = 0.45
_JITTER = 0.06
_ROOM_TO_EVADE = 0.9
"""The least distance from a wall wherever an obstacle comes near the fleet's way."""
_LONGEST_DETOUR = 150.0
_TRIES = 30
_MOST_REPEATS = 3
_CLICK_ERROR = 0.07


class _Draw(NamedTuple):
    starts: Points
    goal: Points
    spacing: float
    ways: list[Points]
    """Each robot's shortest way, the nearest robot's first."""


def map_scenario(
    floor_map: FloorMap, seed: int, spacing: float = SPACING, fastest_cart: float = FASTEST_CART
) -> Scenario:
    """Draw the campaign's trip through a map for a seed."""
    draw = random.Random(seed)
    field, spots = _survey(floor_map)
    trip = _trip(draw, field, spots, (draw.randint(3, 10), spacing), _LONGEST_TRIP)
    count = len(trip.starts)
    marching = (arc_lengths(trip.ways[0])[-1] + count * spacing) / SPEED
    failures = _failures(draw, count, arc_lengths(trip.ways[0])[-1] / SPEED)
    duration = 1.2 * marching + 60.0
    if failures:
        round_the_map = 2.0 * (floor_map.width + floor_map.height) * floor_map.resolution
        duration += 30.0 + min(round_the_map, _LONGEST_DETOUR) / SPEED
    carts = _carts(draw, field, trip, failures, (duration, fastest_cart))
    drawn = _scenario(draw, floor_map, seed, trip, duration, obstacles=carts, failures=failures)
    for cart in drawn.obstacles if any(each["end"] for each in failures) else ():
        # The fleet may take another way round the furniture than the one that the draw assumed.
        route, path = initial_plan(drawn).route.points, np.array([cart.position, cart.velocity])
        if _from_recoveries(route, failures, *path) < cart.radius + SAFETY_RADIUS + HALF_GAP:
            return replace(drawn, obstacles=())
    return drawn


def short_trip(floor_map: FloorMap, seed: int, spacing: float = SPACING) -> Scenario:
    """Draw a trip of a few metres for a small fleet, on which nothing happens."""
    draw = random.Random(seed)
    count = draw.randint(2, 5)
    trip = _trip(draw, *_survey(floor_map), (count, spacing), count * spacing + 3.0)
    marching = (arc_lengths(trip.ways[-1])[-1] + count * spacing) / SPEED
    return _scenario(draw, floor_map, seed, trip, marching)


def _scenario(
    draw: random.Random, floor_map: FloorMap, seed: int, trip: _Draw, duration: float, **more: Any
) -> Scenario:
    data = {
        "model": "burger",
        "duration": math.ceil(duration),
        "seed": seed,
        "map": floor_map,
        "march": {"speed": SPEED, "spacing": trip.spacing, "route": _clicks(seed, trip.goal)},
        "robots": [
            {"name": f"tb{label}", "pose": [*start.round(3), round(draw.uniform(-3.14, 3.14), 3)]}
            for label, start in enumerate(trip.starts, 1)
        ],
        **more,
    }
    return scenario_from_dict(data, source=f"map campaign seed {seed}")


def wide_field(scenario: Scenario) -> DistanceField:
    """Give a scenario's floor as one on which ways keep `HALF_GAP` from the walls."""
    field = DistanceField(scenario, [start[:2] for start in scenario.starts])
    field.clearances = replace(field.clearances, least=HALF_GAP)
    return field


@lru_cache(maxsize=4)
def _survey(floor_map: FloorMap) -> tuple[DistanceField, NDArray[np.intp]]:
    """Give the terrain, and the corners of its largest part that wide gaps hold together."""
    march = {"velocity": [SPEED, 0.0], "spacing": SPACING}
    lone = scenario_from_dict({"duration": 1, "march": march, "robots": [{"pose": [0, 0]}]})
    field = wide_field(replace(lone, map=floor_map))
    regions, _ = ndimage.label(field.walls.distance >= HALF_GAP)
    largest = 1 + np.bincount(regions.ravel(), minlength=2)[1:].argmax()
    return field, np.argwhere(regions == largest)[:, ::-1]


def _trip(
    draw: random.Random,
    field: DistanceField,
    spots: NDArray[np.intp],
    line: tuple[int, float],
    reach: float,
) -> _Draw:
    count, spacing = line
    for attempt in range(_TRIES if len(spots) else 0):
        # A small map takes a shorter line.
        count -= attempt % 2 if count > 3 else 0
        goal = field.to_world(spots[draw.randrange(len(spots))])
        shortest = count * spacing + 1.0
        longest = draw.uniform(shortest + 1.0, reach)
        search = Search(field, goal, longest)
        target = search.enter(goal)
        if target is None or field.room(goal) < HALF_GAP:
            continue
        search.spread(target)
        far = np.flatnonzero((search.cost > shortest) & (search.cost < longest))
        if len(far) == 0:
            continue
        starts = _scatter(draw, field, search.points_of(far[draw.randrange(len(far))]), count)
        entries = [search.enter(start, reached=True) for start in starts]
        ways = [search.points_of(search.trace(node)) for node in entries if node is not None]
        if len(ways) == count:
            return _Draw(starts, goal, spacing, sorted(ways, key=lambda way: arc_lengths(way)[-1]))
    raise InputError(
        f"this map has no room for a trip of three robots through gaps of {2 * HALF_GAP:g} m; "
        "use a larger one"
    )


def _scatter(draw: random.Random, field: DistanceField, centre: Points, count: int) -> Points:
    """Put robots round a point, through doors and along corridors too."""
    reach = math.sqrt(count / draw.uniform(0.4, 1.0) / math.pi)
    search = Search(field, centre, 3.0 * reach)
    search.spread(search.nodes_at(centre[None]))
    starts = np.empty((0, 2))
    for tried in range(40 * count):
        near = np.flatnonzero(search.cost < reach * (1.0 + tried / (10 * count)))
        jitter = (draw.uniform(-_JITTER, _JITTER), draw.uniform(-_JITTER, _JITTER))
        point = search.points_of(near[draw.randrange(len(near))]) + jitter
        if len(starts) < count and (np.linalg.norm(starts - point, axis=1) > _LEAST_APART).all():
            starts = np.vstack([starts, point])
        if len(starts) == count:
            break
    return starts


def _clicks(seed: int, goal: Points) -> Points:
    """Put repeats before the goal, some exact and some near. They take no draw from the rest."""
    draw = random.Random(f"repeats {seed}")
    errors = [draw.choice((0.0, _CLICK_ERROR)) for _ in range(draw.randint(0, _MOST_REPEATS))]
    repeats = [goal + [draw.uniform(-error, error) for _ in "xy"] for error in errors]
    return np.round([*repeats, goal], 3)


def _failures(draw: random.Random, count: int, marching: float) -> list[dict[str, Any]]:
    failures = []
    for robot in draw.sample(range(count), draw.randint(0, 2)):
        start = round(draw.uniform(3.0, max(10.0, marching)), 2)
        end = None if draw.random() < 0.5 else round(start + draw.uniform(10.0, 30.0), 2)
        failures.append({"robot": f"tb{robot + 1}", "start": start, "end": end})
    return failures


def _carts(
    draw: random.Random,
    field: DistanceField,
    trip: _Draw,
    failures: list[dict[str, Any]],
    limits: tuple[float, float],
) -> list[dict[str, Any]]:
    """Aim an obstacle at the line, if there is one that meets it only where there is room."""
    duration, fastest = limits
    way = resample(trip.ways[0], SPACING / 4.0)
    trodden = np.vstack([resample(each, SPACING / 2.0) for each in trip.ways])
    narrow = trodden[field.room(trodden) < _ROOM_TO_EVADE]
    roomy = np.flatnonzero(field.room(way) >= _ROOM_TO_EVADE)
    for _ in range(_TRIES if len(roomy) else 0):
        radius, angle = round(draw.uniform(0.2, 0.35), 3), draw.uniform(-math.pi, math.pi)
        velocity = draw.uniform(fastest / 3.0, fastest) * np.array(
            [math.cos(angle), math.sin(angle)]
        )
        index = roomy[draw.randrange(len(roomy))]
        meeting = (
            arc_lengths(way)[index] + draw.uniform(0, len(trip.starts) * trip.spacing)
        ) / SPEED
        start = way[index] - velocity * meeting
        reach = radius + SAFETY_RADIUS + 2.0 * HALF_GAP
        is_fair = _least_distance(trip.starts, start, start) > reach + HALF_GAP
        is_fair &= _least_distance(narrow, start, start + velocity * duration) > reach
        # It would be on top of a robot that recovers, or pin the line at its goal.
        is_fair &= _least_distance(trip.goal[None], start, start + velocity * duration) > reach
        is_fair &= _from_recoveries(trodden, failures, start, velocity) > 2.0 * reach
        if is_fair:
            cart = {"position": start.round(3), "velocity": velocity.round(5), "radius": radius}
            return [{"name": "cart", **cart}]
    return []


def _from_recoveries(
    points: Points, failures: list[dict[str, Any]], start: Points, velocity: Points
) -> float:
    """Give how near an obstacle comes to some points in the seconds after a robot recovers."""
    ends = [failure["end"] for failure in failures if failure["end"]]
    paths = [(start + velocity * end, start + velocity * (end + 5.0)) for end in ends]
    return min((_least_distance(points, *path) for path in paths), default=math.inf)


def _least_distance(points: Points, start: Points, end: Points) -> float:
    """Give the least distance from some points to a straight path."""
    path = end - start
    share = np.clip((points - start) @ path / max(float(path @ path), 1e-12), 0.0, 1.0)
    distance = np.linalg.norm(points - start - share[:, None] * path, axis=1)
    return float(distance.min(initial=math.inf))
