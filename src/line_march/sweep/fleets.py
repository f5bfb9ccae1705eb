"""The campaigns for other robots: the Burgers' draws, scaled to their size and speed."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from line_march.scenario import Scenario, scenario_from_dict, scenario_to_dict
from line_march.scenario.maps import FloorMap
from line_march.scenario.models import MODELS, REAL_ROBOT
from line_march.scenario.resolve import model_defaults
from line_march.sweep.campaign import FASTEST_CART, SAFETY_RADIUS, SPACING, SPEED

STOCK_FLEETS = {
    "burger": ("burger",),
    "turtlebot4": ("turtlebot4",),
    "mixed": ("turtlebot4", "burger"),
}
"""The models that each fleet's robots have by turns."""
RANDOM_FLEET = "random"
"""Each seed has a differential drive of its own."""

_LATENCY = 0.05 + REAL_ROBOT["sensing.delay"]
_SPACING_PER_NEED = 1.5
_WIDEST_SPACING = 1.0
"""On a Burgers' floor. A fleet that needs more gets a larger floor, or its line would not fit."""
_BURGER_TOP_SPEED = MODELS["burger"].defaults["limits.linear"]
_SETTLING_BRAKINGS = 30.0


class Fleet(NamedTuple):
    """A campaign's robots, and how their scenarios differ from the Burgers'."""

    name: str
    models: tuple[str, ...]
    size: float
    """With `pace`, the factors on lengths and on speeds."""
    pace: float
    spacing: float = SPACING
    """With `fastest_cart`, as it is before those factors."""
    fastest_cart: float = FASTEST_CART
    patience: float = 1.0
    """With `settling`, a factor on the duration and seconds more, for a fleet that is sluggish."""
    settling: float = 0.0
    own_model: dict[str, Any] | None = None


def fleet_of(name: str, seed: int, *, has_walls: bool, latency: float = _LATENCY) -> Fleet:
    """Give a stock fleet, or draw a random one that is spaced for that latency."""
    if name != RANDOM_FLEET:
        models = STOCK_FLEETS[name]
        return Fleet(
            name,
            models,
            max(_ratios(models, "safety_radius")),
            min(_ratios(models, "limits.linear")),
        )
    draw = random.Random(f"base {seed}")
    radius, top_speed, braking = (
        round(draw.uniform(*span), 3) for span in ((0.15, 0.5), (0.3, 2.0), (0.5, 3.0))
    )
    model = {
        "name": "base",
        "radius": radius,
        "wheel_separation": round(draw.uniform(1.0, 1.6) * radius, 3),
        "linear": top_speed,
        "angular": round(draw.uniform(1.5, 3.0), 2),
        "wheel_acceleration": braking,
        "reverse": 0.0 if draw.random() < 0.25 else None,
    }
    speed = draw.uniform(0.3, 0.7) * top_speed
    noise = 4.0 * math.sqrt(2.0) * REAL_ROBOT["sensing.position_noise"]
    need = 2.0 * radius + 0.5 * speed**2 / braking + speed * latency + noise
    spacing, braking_time = _SPACING_PER_NEED * need, top_speed / braking
    size = max(radius / SAFETY_RADIUS, spacing / (_WIDEST_SPACING if has_walls else SPACING))
    # An obstacle is no harder to flee than a Burgers' is, nor covers a quarter spacing per braking.
    cart = min(FASTEST_CART * top_speed / _BURGER_TOP_SPEED, 0.25 * spacing / braking_time)
    patience = (_BURGER_TOP_SPEED / SPEED - 1.0) / (top_speed / speed - 1.0)
    return Fleet(
        name,
        ("base",),
        size,
        speed / SPEED,
        spacing / size,
        min(FASTEST_CART, cart * SPEED / speed),
        max(1.0, patience),
        _SETTLING_BRAKINGS * braking_time,
        model,
    )


def resized(floor_map: FloorMap, factor: float) -> FloorMap:
    """Give a floor that is larger by a factor."""
    x, y, yaw = floor_map.origin
    origin = round(x * factor, 6), round(y * factor, 6), yaw
    return replace(floor_map, resolution=floor_map.resolution * factor, origin=origin)


def scaled(drawn: Scenario, fleet: Fleet, floor_map: FloorMap | None = None) -> Scenario:
    """Stretch a Burgers' scenario by a fleet's size and pace."""
    size, pace, models, old = fleet.size, fleet.pace, fleet.models, scenario_to_dict(drawn)

    def times(factor: float, values: Sequence[float]) -> list[float]:
        return [round(factor * value, 6) for value in values]

    march: dict[str, Any] = {"spacing": round(size * fleet.spacing, 6)}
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
        "models": [fleet.own_model] if fleet.own_model else [],
        "duration": round(drawn.duration * size / pace * fleet.patience + fleet.settling),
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
    return scenario_from_dict(data, source=f"{fleet.name} campaign seed {drawn.seed}")


def _ratios(models: Sequence[str], path: str) -> list[float]:
    """Give the models' values of a key, over the Burger's."""
    burger, *values = (model_defaults(MODELS[name])[path] or 1.0 for name in ("burger", *models))
    return [value / burger for value in values]
