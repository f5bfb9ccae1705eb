"""The onboard campaign: short random trips with a lab's troubles. docs/sweeps.md describes it."""

from __future__ import annotations

import random

import numpy as np

from line_march.scenario import Scenario, scenario_from_dict, scenario_to_dict
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import FREE
from line_march.scenario.world_keys import LIDARS
from line_march.sweep.fleets import RANDOM_FLEET, STOCK_FLEETS, fleet_of, resized, scaled
from line_march.sweep.made_floors import made_floor
from line_march.sweep.map_campaign import short_trip
from line_march.sweep.troubles import Keys, Troubles

_LATENCY = 0.4
"""Seconds from a pose to the command that it causes, on the nodes and at the longer period."""
_OPEN_FLOOR = FloorMap.from_occupancy(
    np.full((160, 160), FREE, dtype=np.int8), 0.05, (0.0, 0.0, 0.0)
)


def onboard_scenario(
    seed: int, floor: FloorMap | str | None = None, fleet: str | None = None
) -> Scenario:
    """Draw the campaign's scenario for a seed: on a map, on made floors, or with None on any."""
    draw = random.Random(f"onboard {seed}")
    trip, data = plain_trip(draw, seed, floor, fleet or draw.choice(["burger", *STOCK_FLEETS]))
    troubles = Troubles(draw, trip, data)
    if trip.map is None and draw.random() < 0.5:
        troubles.march_straight()
    elif draw.random() < 0.4:
        troubles.lead_by_goals()
    troubles.add(draw.randint(1, 4))
    return scenario_from_dict(troubles.finished(), source=f"onboard campaign seed {seed}")


def plain_trip(
    draw: random.Random, seed: int, floor: FloorMap | str | None, name: str
) -> tuple[Scenario, Keys]:
    """Draw a trip on which nothing happens, and its keys with a random world."""
    robots = fleet_of(name, seed, has_walls=True, latency=_LATENCY)
    is_open = floor is None and draw.random() < 0.25
    if isinstance(floor, FloorMap):
        trip = scaled(
            short_trip(resized(floor, 1.0 / robots.size), seed, robots.spacing), robots, floor
        )
    else:
        made = _OPEN_FLOOR if is_open else made_floor(seed)
        trip = scaled(
            short_trip(made, seed, robots.spacing),
            robots,
            None if is_open else resized(made, robots.size),
        )
    data = {**scenario_to_dict(trip), "map": trip.map, "onboard": True}
    data["period"] = draw.choice((0.05, 0.1))
    data["coordination"] = draw.choice(("centralized", "decentralized"))
    data["world"] = _world(draw, trip)
    if name == RANDOM_FLEET and data["world"]["lidar"]:
        data["world"]["lidar"] = "rplidar_a1"  # The others do not reach across such large rooms.
    if data["world"]["poses"] != "mocap":
        velocity = round(max(0.04, 0.25 * trip.march.speed), 3)
        data["tolerances"] = {"position": round(0.2 * trip.march.spacing, 3), "velocity": velocity}
    return trip, data


def _world(draw: random.Random, trip: Scenario) -> Keys:
    poses = draw.choice(
        ("mocap", "odometry", "amcl", "amcl", "tf") if trip.map else ("mocap", "odometry")
    )
    # In an empty hall, a lidar that gives zero for no echo cannot be told from a covered one.
    lidars = list(LIDARS) if trip.map else ["rplidar_a1"]
    is_slow = draw.random() < 0.15
    delay = round(draw.uniform(0.02, 0.04) if is_slow else draw.uniform(0.001, 0.015), 4)
    return {
        "poses": poses,
        "lidar": draw.choice(lidars) if poses in ("amcl", "tf") or draw.random() < 0.4 else None,
        "drift": 0.001 if poses == "odometry" else 0.01,
        "gyro_drift": 0.0 if poses == "odometry" else round(draw.uniform(0.0, 0.002), 4),
        "clock_skew": round(draw.uniform(0.0, 600.0), 2),
        "network_delay": delay,
        "network_jitter": round(draw.uniform(0.0, delay), 4),
        "network_loss": 0.1 if is_slow else draw.choice((0.0, 0.01, 0.03)),
        "planning_time": round(draw.uniform(0.05, 1.0), 2),
        "timeout": 0.6 if is_slow else 0.35,
        "station_timeout": draw.choice((0.0, 1.0)),
    }
