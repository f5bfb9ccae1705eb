"""The onboard campaign: short random trips with a lab's troubles. docs/sweeps.md describes it."""

from __future__ import annotations

import math
import random
from typing import Any

import numpy as np

from line_march.planning.initial_plan import first_route
from line_march.scenario import Scenario, scenario_from_dict, scenario_to_dict
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import FREE
from line_march.scenario.world_keys import LIDARS, WHEEL_FAULTS
from line_march.sweep.campaign import SPACING
from line_march.sweep.fleets import FLEETS, enlarged, scaled, shrunk
from line_march.sweep.made_floors import made_floor
from line_march.sweep.map_campaign import short_trip, wide_field

_OPEN_FLOOR = FloorMap.from_occupancy(
    np.full((160, 160), FREE, dtype=np.int8), 0.05, (0.0, 0.0, 0.0)
)
_FIRST_TROUBLE, _LAST_TROUBLE = 3.0, 25.0
_SECONDS_TO_RECOVER = 8.0
_SECONDS_TO_SPARE = 60.0

Keys = dict[str, Any]


def onboard_scenario(
    seed: int, floor: FloorMap | str | None = None, fleet: str | None = None
) -> Scenario:
    """Draw the campaign's scenario for a seed: on a map, on made floors, or with None on any."""
    draw = random.Random(f"onboard {seed}")
    fleet = fleet or draw.choice(["burger", *FLEETS])
    is_open = floor is None and draw.random() < 0.25
    if isinstance(floor, FloorMap):
        trip = scaled(short_trip(shrunk(floor, fleet), seed), fleet, floor)
    else:
        made = _OPEN_FLOOR if is_open else made_floor(seed)
        trip = scaled(short_trip(made, seed), fleet, None if is_open else enlarged(made, fleet))
    data = {**scenario_to_dict(trip), "map": trip.map, "onboard": True}
    data["period"] = draw.choice((0.05, 0.1))
    data["coordination"] = draw.choice(("centralized", "decentralized"))
    data["world"] = _world(draw, trip)
    if data["world"]["poses"] != "mocap":
        data["tolerances"] = {"position": round(0.2 * trip.march.spacing, 3), "velocity": 0.04}
    troubles = _Troubles(draw, trip, data)
    if is_open and draw.random() < 0.5:
        troubles.march_straight()
    elif draw.random() < 0.4:
        troubles.lead_by_goals()
    for _ in range(draw.randint(1, 4)):
        troubles.add()
    return scenario_from_dict(troubles.finished(), source=f"onboard campaign seed {seed}")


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


class _Troubles:
    """Fill a scenario's timetable with things that pass."""

    def __init__(self, draw: random.Random, trip: Scenario, data: Keys) -> None:
        self._draw, self._trip, self._data = draw, trip, data
        self._events: list[Keys] = []
        self._goal = list((trip.march.route or ())[-1])
        self._route = first_route(trip)
        self._is_straight = self._needs_goal = self._has_new_run = False
        self._is_led = False
        # If all who know of a run die, it is over.
        self._mortal = draw.sample(trip.names, len(trip.names) - 1)

    def march_straight(self) -> None:
        march, angle = self._trip.march, self._draw.uniform(-math.pi, math.pi)
        velocity = [round(march.speed * axis(angle), 6) for axis in (math.cos, math.sin)]
        self._data["march"] = {"velocity": velocity, "spacing": march.spacing, "distance": 3.0}
        self._is_straight = True

    def lead_by_goals(self) -> None:
        del self._data["march"]["route"]
        self._events.append({"at": 0.5, "do": "goal", "points": [self._goal]})
        self._is_led = True

    def add(self) -> None:
        draw, at = self._draw, round(self._draw.uniform(_FIRST_TROUBLE, _LAST_TROUBLE), 2)
        span = {
            "at": at,
            "until": round(at + draw.choice((0.3, 1.0, 4.0, 8.0)) * draw.uniform(0.5, 1.5), 2),
        }
        names, world = self._trip.names, self._data["world"]
        parts = [
            "station",
            "supervisor",
            *["coordinator"] * 2 * (self._data["coordination"] == "centralized"),
        ]
        kind = draw.choice(
            ("kill", "freeze", "split", "fault") * 2 + ("stop", "failure", "lead", "box", "new_run")
        )
        if kind in ("kill", "freeze"):
            who = draw.choice(parts if draw.random() < 0.4 else self._mortal)
            self._events.append({**span, "do": kind, "who": who})
        elif kind == "split":
            who = draw.sample([*names, "station"], draw.randint(1, 2))
            self._events.append({**span, "do": kind, "who": who})
        elif kind == "fault":
            faults = [
                *WHEEL_FAULTS,
                "wrong_frame",
                "pose_wild",
                *["lidar_blind", "lidar_nonsense"] * bool(world["lidar"]),
            ]
            faults += ["odometry_reset"] * (world["poses"] in ("mocap", "amcl")) + ["pose_frozen"]
            self._events.append(
                {**span, "do": kind, "who": draw.choice(names), "fault": draw.choice(faults)}
            )
        elif kind == "stop":
            self._events += [{"at": at, "do": "stop"}, {"at": span["until"], "do": "start"}]
        elif kind == "failure":
            self._data["failures"].append(
                {"robot": draw.choice(names), "start": at, "end": span["until"]}
            )
        elif kind == "lead" and not self._is_straight:
            self._lead(span)
        elif kind == "box" and world["lidar"] and not self._is_straight:
            self._put_box()
        elif kind == "new_run" and not self._is_straight and not self._has_new_run:
            self._has_new_run = True

    def finished(self) -> Keys:
        """Once all has passed, the operator starts the fleet again, and repeats a goal."""
        events, data = self._events, self._data
        times: list[float] = [each.get("until") or each["at"] for each in events]
        calm = round(max(times, default=0.0) + _SECONDS_TO_RECOVER, 2)
        if self._has_new_run:
            events += [{"at": calm, "do": "stop"}, {"at": calm + 2.0, "do": "new_run"}]
            if data["world"]["poses"] == "odometry" or self._draw.random() < 0.5:
                events.append({"at": calm + 2.5, "do": "carry", "who": self._trip.names})
                if data["world"]["poses"] == "tf":
                    events.append({"at": calm + 2.6, "do": "initial_pose", "who": self._trip.names})
            calm += 20.0
        if any(each["do"] == "stop" for each in events):
            events.append({"at": calm, "do": "start"})
        if self._needs_goal or (self._is_led and self._has_new_run):
            events.append({"at": calm + 1.0, "do": "goal", "points": [self._goal]})
        data["duration"] = math.ceil(calm + self._trip.duration + _SECONDS_TO_SPARE)
        return {**data, "events": sorted(events, key=lambda each: each["at"])}

    def _lead(self, span: Keys) -> None:
        """Take the line elsewhere for a while."""
        draw, route, speed = self._draw, self._route, self._trip.march.speed
        self._needs_goal, kind = True, draw.choice(("teleop", "teleop", "goal", "path"))
        if kind == "teleop":
            twist = [round(draw.uniform(-0.5, 2.0) * speed, 3), round(draw.uniform(-0.5, 0.5), 2)]
            self._events.append({**span, "do": kind, "twist": twist})
        else:
            progress = sorted(
                draw.uniform(route.start, route.end) for _ in range(1 + (kind == "path"))
            )
            points = route.point_at(
                np.linspace(progress[0], progress[-1], 1 + 9 * (kind == "path"))
            )
            self._events.append({"at": span["at"], "do": kind, "points": points.round(3)})

    def _put_box(self) -> None:
        """Put something that only the lidars know of on the way, where there is room to pass."""
        trip, size = self._trip, self._trip.march.spacing / SPACING
        radius = round(size * self._draw.uniform(0.05, 0.2), 3)
        line = len(trip.robots) * trip.march.spacing
        points = self._route.point_at(np.arange(self._route.start, self._route.end - line, 0.1))
        apart = np.linalg.norm(points[:, None] - np.array(trip.starts)[:, :2], axis=2).min(axis=1)
        roomy = points[
            (wide_field(trip).room(points) > radius + 0.75 * size) & (apart > radius + 0.5 * size)
        ]
        if len(roomy) and not self._data["obstacles"]:
            position = roomy[self._draw.randrange(len(roomy))].round(3)
            self._data["obstacles"] = [
                {"name": "box", "position": position, "radius": radius, "lidar_only": True}
            ]
