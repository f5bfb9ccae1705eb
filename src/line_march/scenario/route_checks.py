"""Refuse a march whose keys do not go together, and places that a map does not allow."""

from __future__ import annotations

import math
from typing import Any

from line_march.errors import ScenarioError
from line_march.scenario.ceilings import MAX_ROUTE_METRES, MAX_ROUTED_ROBOTS
from line_march.scenario.keys import Scenario
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import UNKNOWN
from line_march.scenario.problem import Problem, nearest


def check_march(march: dict[str, Any]) -> None:
    """Hold the keys that were read to one kind of march."""
    _check_stops(march)
    if march["keep"] != "middle" and (march["velocity"] is not None or march["lead"]):
        raise Problem("is for ways that are planned; remove it, or give a route", "march", "keep")
    if march["velocity"] is not None:
        for name in ("speed", "route", "loop", "lead"):
            if march.get(name):
                raise Problem(
                    "does not go with velocity; give velocity for a straight march, or speed for "
                    "any other",
                    "march",
                    name,
                )
    elif "speed" not in march:
        if march["route"] or march["lead"]:
            raise Problem("missing; add the speed along the route, such as 0.1", "march", "speed")
        raise Problem(
            "missing; add it, as [x, y] in m/s, or give speed and route", "march", "velocity"
        )
    elif march["distance"] is not None:
        raise Problem(
            "is for a straight march; a route ends at its last waypoint", "march", "distance"
        )
    elif march["lead"] and march["route"]:
        raise Problem(
            "does not go with route, as the line goes where its lead is driven; remove one of them",
            "march",
            "lead",
        )
    elif march["loop"] and len(set(march["route"] or ())) < 2:
        raise Problem("needs two waypoints or more to go round; add some", "march", "loop")


def _check_stops(march: dict[str, Any]) -> None:
    route, waits = march["route"] or (), march["waits"]
    if march["heading"] is not None and (march["loop"] or not route):
        raise Problem("is for the end of a route; remove it, or give one", "march", "heading")
    if waits is None:
        return
    if len(waits) != len(route):
        raise Problem(f"give one for each of the route's {len(route)} waypoints", "march", "waits")
    stops = set(list(zip(route, waits))[: None if march["loop"] else -1])
    if len(stops) > len(dict(stops)):
        raise Problem(
            "differ at a waypoint that is listed twice; move one a little", "march", "waits"
        )


def check_floor(scenario: Scenario) -> None:
    """Refuse what can be seen to fail without planning."""
    march, route = scenario.march, scenario.march.route or ()
    if scenario.is_published_method and (not march.is_straight or scenario.map):
        raise Problem(
            f"{scenario.policy} knows only a straight march on an open floor, and cannot take a "
            f"{'map' if march.is_straight else 'route'}; use safe, or a policy of your own",
            "policy",
        )
    if march.lead is not None and march.lead not in scenario.names:
        meant = nearest(march.lead, scenario.names[:MAX_ROUTED_ROBOTS])
        way_out = f"did you mean '{meant}'?" if meant else "use a name from robots"
        raise Problem(f"unknown robot '{march.lead}'; {way_out}", "march", "lead")
    if not march.is_straight and len(scenario.robots) > MAX_ROUTED_ROBOTS:
        raise Problem(f"a route is planned for at most {MAX_ROUTED_ROBOTS} robots", "robots")
    if route:
        _check_length(scenario, route)
    for name in ("keepout", "speed_mask"):
        if getattr(scenario, name) and scenario.map is None:
            raise Problem("needs a map; add the one that it was drawn for", name)
    for index, robot in enumerate(scenario.robots):
        if robot.pose and (fault := fault_on_floor(scenario, robot.pose[:2], robot.safety_radius)):
            raise Problem(
                f"'{robot.name}' starts {fault}", "robots", index, "pose", spot=robot.pose[:2]
            )
    for index, waypoint in enumerate(route):
        if fault := fault_on_floor(scenario, waypoint):
            raise Problem(f"this waypoint is {fault}", "march", "route", index, spot=waypoint)
    for index, place in enumerate(scenario.places):
        if place.name in (each.name for each in scenario.places[:index]):
            raise Problem(f"duplicate name '{place.name}'; rename one", "places", index, "name")
        if fault := fault_on_floor(scenario, place.position):
            raise Problem(f"this place is {fault}", "places", index, spot=place.position)


def fault_on_floor(scenario: Scenario, point: tuple[float, ...], radius: float = 0.0) -> str | None:
    """Say why a robot of that radius, or else the widest, cannot be at a point."""
    if scenario.map is None or scenario.floor is None:
        return None
    radius = radius or max(robot.safety_radius for robot in scenario.robots)
    if (fault := fault_of_place(scenario.map, point, radius)) or scenario.floor is scenario.map:
        return fault
    fault = fault_of_place(scenario.floor, point, radius)
    return fault and fault.replace("a wall", "a keep-out zone")


def refuse_led(scenario: Scenario) -> None:
    """Raise a `ScenarioError` for a fleet that would only stand, as nobody is there to lead it."""
    if math.isinf(scenario.simulated_time) and scenario.events:
        raise ScenarioError("duration: none needs a launch, or else an event that ends the run")
    if scenario.march.is_led and not scenario.events:
        raise ScenarioError(
            "march: this fleet waits to be led, which takes a launch such as sim.launch.py; "
            "to run it by itself, give it a route and no lead, or events that lead it"
        )


def _check_length(scenario: Scenario, route: tuple[tuple[float, float], ...]) -> None:
    starts = [robot.pose[:2] for robot in scenario.robots if robot.pose]
    length = max((math.dist(start, route[0]) for start in starts), default=0.0)
    length += sum(map(math.dist, route, route[1:]))
    if length > MAX_ROUTE_METRES:
        raise Problem(
            f"is {length:,.0f} m long, and the limit is {MAX_ROUTE_METRES:,} m; check the "
            "waypoints, which are in metres",
            "march",
            "route",
        )


def fault_of_place(floor_map: FloorMap, point: tuple[float, ...], radius: float) -> str | None:
    """Say what is wrong with a disc's place on a map, and how to fix it."""
    import numpy as np

    column, row = floor_map.to_cells(point[0], point[1])
    if not (0.0 <= column < floor_map.width and 0.0 <= row < floor_map.height):
        return f"off the map, which {floor_map.describe_extent()}; move it onto free floor"
    if floor_map.occupancy[int(row), int(column)] == UNKNOWN:
        return "on unknown floor, which is grey or transparent in the map; move it onto free floor"
    if not floor_map.free[int(row), int(column)]:
        return "in a wall; move it onto free floor"
    reach = math.ceil(radius / floor_map.resolution) + 1
    bottom, left = max(0, int(row) - reach), max(0, int(column) - reach)
    walls = np.argwhere(~floor_map.free[bottom : int(row) + reach, left : int(column) + reach])
    gaps = np.maximum(np.abs(walls + np.array([bottom - row, left - column]) + 0.5) - 0.5, 0.0)
    edge = min(column, row, floor_map.width - column, floor_map.height - row)
    distance = floor_map.resolution * np.hypot(gaps[:, 0], gaps[:, 1]).min(initial=edge)
    if distance < radius:
        return f"{distance:.2f} m from a wall; move it at least {radius:g} m away"
    return None
