"""The campaigns for other robots: the Burgers' draws, scaled to their size and speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from line_march.scenario import Scenario, scenario_from_dict, scenario_to_dict
from line_march.scenario.maps import FloorMap
from line_march.scenario.models import MODELS
from line_march.scenario.resolve import model_defaults

FLEETS = {"burger": ("burger",), "turtlebot4": ("turtlebot4",), "mixed": ("turtlebot4", "burger")}
"""The models that each fleet's robots have by turns."""


def shrunk(floor_map: FloorMap, fleet: str) -> FloorMap:
    """Give the map as it would look if the fleet's robots were Burgers."""
    size, (x, y, yaw) = _ratios(fleet, "safety_radius")[1], floor_map.origin
    return replace(
        floor_map, resolution=floor_map.resolution / size, origin=(x / size, y / size, yaw)
    )


def enlarged(floor_map: FloorMap, fleet: str) -> FloorMap:
    """Give a floor that is as roomy for the fleet as this one is for Burgers."""
    size, (x, y, yaw) = _ratios(fleet, "safety_radius")[1], floor_map.origin
    origin = round(x * size, 6), round(y * size, 6), yaw
    return replace(floor_map, resolution=floor_map.resolution * size, origin=origin)


def scaled(drawn: Scenario, fleet: str, floor_map: FloorMap | None = None) -> Scenario:
    """Stretch lengths by the largest robot's size, and speeds by the slowest one's top speed."""
    size, pace = _ratios(fleet, "safety_radius")[1], _ratios(fleet, "limits.linear")[0]
    models, old = FLEETS[fleet], scenario_to_dict(drawn)

    def times(factor: float, values: Sequence[float]) -> list[float]:
        return [round(factor * value, 6) for value in values]

    march: dict[str, Any] = {"spacing": round(size * drawn.march.spacing, 6)}
    if drawn.march.velocity:
        march["velocity"] = times(pace, drawn.march.velocity)
    else:
        march["speed"] = round(pace * drawn.march.speed, 6)
        march["route"] = [times(size, waypoint) for waypoint in drawn.march.route or ()]
    for failure in old["failures"]:
        for name in ("start", "end"):
            failure[name] = failure[name] and round(failure[name] * size / pace, 2)
    data = {
        "model": models[0],
        "duration": round(drawn.duration * size / pace),
        "seed": drawn.seed,
        "map": floor_map,
        "march": march,
        "robots": [
            {"name": name, "pose": [*times(size, pose[:2]), pose[2]]}
            | ({"model": models[index % len(models)]} if len(models) > 1 else {})
            for index, (name, pose) in enumerate(zip(drawn.names, drawn.starts))
        ],
        "obstacles": [
            {
                "name": cart.name,
                "position": times(size, cart.position),
                "velocity": times(pace, cart.velocity),
                "radius": round(size * cart.radius, 6),
            }
            for cart in drawn.obstacles
        ],
        "failures": old["failures"],
    }
    return scenario_from_dict(data, source=f"{fleet} campaign seed {drawn.seed}")


def _ratios(fleet: str, path: str) -> tuple[float, float]:
    """Give the least and the greatest of the models' values of a key, over the Burger's."""
    burger, *values = (
        model_defaults(MODELS[name])[path] or 1.0 for name in ("burger", *FLEETS[fleet])
    )
    return min(values) / burger, max(values) / burger
