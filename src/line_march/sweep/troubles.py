"""Draw what goes wrong in a run of the onboard campaign. All of it passes."""

from __future__ import annotations

import math
import random
from typing import Any

import numpy as np

from line_march.braking import stopping_time
from line_march.geometry.distance_field import DistanceField, Points
from line_march.geometry.planar import compose
from line_march.geometry.walls import nearest_wall
from line_march.planning.initial_plan import initial_plan
from line_march.planning.search import Search
from line_march.scenario import Scenario
from line_march.scenario.drives import bound
from line_march.scenario.world_keys import WHEEL_FAULTS

_FIRST, _LAST = 3.0, 25.0
_SECONDS_TO_RECOVER = 8.0
_SECONDS_TO_LAUNCH = 15
_SECONDS_TO_SPARE = 60.0
_NOTICING = 0.5
"""Seconds for a turn of the lidar, the latency and a period."""
_POSE_FAULTS = ["pose_wild", "pose_frozen"]

Keys = dict[str, Any]


class Troubles:
    """Fill in a scenario's keys. Lengths are in spacings, so that they suit any fleet."""

    def __init__(self, draw: random.Random, trip: Scenario, data: Keys) -> None:
        """Begin with a trip on which nothing happens, and its keys."""
        self._draw, self._trip, self._data, self._world = draw, trip, data, data["world"]
        self._plan, self._spacing = initial_plan(trip), trip.march.spacing
        self._starts = np.array(trip.starts)[:, :2]
        self._field = DistanceField(trip, [*self._starts, *self._plan.route.points])
        self._events: list[Keys] = []
        self._goal = {"do": "goal", "points": [(trip.march.route or ())[-1]]}
        self._is_straight = self._is_led = self._needs_goal = self._has_new_run = False
        # If all who know of a run die, it is over.
        self._mortal = draw.sample(trip.names, len(trip.names) - 1)

    def march_straight(self) -> None:
        """Replace the route by a march that halts after a few metres."""
        speed, angle = self._trip.march.speed, self._draw.uniform(-math.pi, math.pi)
        velocity = [round(speed * axis(angle), 6) for axis in (math.cos, math.sin)]
        self._data["march"] = {"velocity": velocity, "spacing": self._spacing, "distance": 3.0}
        self._is_straight = True

    def lead_by_goals(self) -> None:
        """Replace the route by the operator's goal."""
        del self._data["march"]["route"]
        self._events.append({"at": 0.5, **self._goal})
        self._is_led = True

    def add(self, count: int) -> None:
        """Draw so many troubles, of the kinds that this scenario can have."""
        draw, has_lidar = self._draw, bool(self._world["lidar"])
        kinds = [self._kill, self._split, self._fault] * 3 + [self._stop, self._fail]
        once = []
        if not self._is_straight:
            kinds += [self._lead]
            once = [self._put_box, self._new_run, *[self._back_into_post] * has_lidar]
        if self._trip.map and has_lidar and self._world["poses"] != "odometry":
            once += [self._carry] * 3
        for _ in range(count):
            kind, at = draw.choice(kinds + once), round(draw.uniform(_FIRST, _LAST), 2)
            once = [each for each in once if each != kind]
            lasts = draw.choice((0.3, 1.0, 4.0, 8.0)) * draw.uniform(0.5, 1.5)
            kind({"at": at, "until": round(at + lasts, 2)})

    def finished(self) -> Keys:
        """Once all has passed, the operator starts the fleet again, and repeats a goal."""
        events, names, poses = self._events, self._trip.names, self._world["poses"]
        times: list[float] = [each.get("until") or each["at"] for each in events]
        calm = math.ceil(max(times, default=0.0) + _SECONDS_TO_RECOVER)
        # A pose that was given to a localiser that was out of order has to be given again.
        frozen = {each["who"] for each in events if each.get("fault") in _POSE_FAULTS}
        told = [each for each in events if each["do"] == "initial_pose" and each["who"] in frozen]
        events += [{**each, "at": calm - 1} for each in told]
        if self._has_new_run:
            events += [{"at": calm, "do": "stop"}, {"at": calm + 2, "do": "new_run"}]
            if poses == "odometry" or self._draw.random() < 0.5:
                events.append({"at": calm + 2.5, "do": "carry", "who": names})
                events += [{"at": calm + 3, "do": "initial_pose", "who": names}] * (poses == "tf")
            calm += _SECONDS_TO_LAUNCH
        if any(each["do"] == "stop" for each in events):
            events.append({"at": calm, "do": "start"})
        if self._needs_goal or (self._is_led and self._has_new_run):
            events.append({"at": calm + 1, **self._goal})
        duration = math.ceil(calm + self._trip.duration + _SECONDS_TO_SPARE)
        return {**self._data, "duration": duration, "events": sorted(events, key=lambda e: e["at"])}

    def _kill(self, span: Keys) -> None:
        draw, has_coordinator = self._draw, self._data["coordination"] == "centralized"
        parts = ["station", "supervisor", *["coordinator"] * 2 * has_coordinator]
        who = draw.choice(parts if draw.random() < 0.4 else self._mortal)
        self._events.append({**span, "do": draw.choice(("kill", "freeze")), "who": who})

    def _split(self, span: Keys) -> None:
        who = self._draw.sample([*self._trip.names, "station"], self._draw.randint(1, 2))
        self._events.append({**span, "do": "split", "who": who})

    def _fault(self, span: Keys) -> None:
        draw, poses = self._draw, self._world["poses"]
        faults = [*WHEEL_FAULTS, "wrong_frame"]
        faults += ["lidar_blind", "lidar_nonsense"] * bool(self._world["lidar"])
        faults += _POSE_FAULTS * (poses != "odometry")
        # Only a localiser that the marcher looks after can be told of the jump.
        faults += ["odometry_reset"] * (poses in ("mocap", "amcl"))
        who, fault = draw.choice(self._trip.names), draw.choice(faults)
        self._events.append({**span, "do": "fault", "who": who, "fault": fault})

    def _stop(self, span: Keys) -> None:
        self._events += [{"at": span["at"], "do": "stop"}, {"at": span["until"], "do": "start"}]

    def _fail(self, span: Keys) -> None:
        robot = self._draw.choice(self._trip.names)
        self._data["failures"].append({"robot": robot, "start": span["at"], "end": span["until"]})

    def _new_run(self, span: Keys) -> None:
        self._has_new_run = True

    def _lead(self, span: Keys) -> None:
        """Take the line elsewhere for a while."""
        draw, route, speed = self._draw, self._plan.route, self._trip.march.speed
        self._needs_goal, kind = True, draw.choice(("teleop", "teleop", "goal", "path"))
        if kind == "teleop":
            twist = [round(draw.uniform(-0.5, 2.0) * speed, 3), round(draw.uniform(-0.5, 0.5), 2)]
            self._events.append({**span, "do": kind, "twist": twist})
        else:
            first, last = sorted(draw.uniform(route.start, route.end) for _ in range(2))
            points = route.point_at(np.linspace(first, last, 10 if kind == "path" else 1))
            self._events.append({"at": span["at"], "do": kind, "points": points.round(3)})

    def _put_box(self, span: Keys) -> None:
        """Put something on the route, where there is room to pass it and to park."""
        route, spacing = self._plan.route, self._spacing
        last = route.end - len(self._starts) * spacing
        points = route.point_at(np.arange(route.start, last, 0.1)).reshape(-1, 2)
        self._put(
            "box",
            points,
            self._draw.uniform(0.1, 0.3) * spacing,
            _apart(points, self._starts) > spacing,
        )

    def _back_into_post(self, span: Keys) -> None:
        """Let teleop reverse the head towards a thin post."""
        route, spacing, head = self._plan.route, self._spacing, self._plan.line[0].robot
        post = np.array([compose(self._trip.starts[head], (-0.6 * spacing, 0.0, 0.0))[:2]])
        line = route.point_at(route.end - spacing * np.arange(0.0, len(self._starts), 0.25))
        is_free = (_apart(post, self._starts) > 0.55 * spacing) & (_apart(post, line) > spacing)
        if self._put("post", post, 0.02, is_free):
            self._needs_goal, twist = True, [-self._trip.march.speed, 0.0]
            self._events.append({"at": 0.0, "until": 6.0, "do": "teleop", "twist": twist})

    def _put(self, name: str, points: Points, radius: float, is_free: Any) -> bool:
        roomy = points[is_free & (self._field.room(points) > radius + 1.1 * self._spacing)]
        if len(roomy) and not self._data["obstacles"]:
            position, is_unlisted = (
                roomy[self._draw.randrange(len(roomy))],
                bool(self._world["lidar"]),
            )
            keys = {
                "position": position.round(3),
                "radius": round(radius, 3),
                "lidar_only": is_unlisted,
            }
            self._data["obstacles"] = [{"name": name, **keys}]
            return True
        return False

    def _carry(self, span: Keys) -> None:
        """Set a robot down beside a wall, out of the others' way, and later give it its pose."""
        draw, field, plan, spacing = self._draw, self._field, self._plan, self._spacing
        trodden = np.vstack([plan.route.points, self._starts, *(each.points for each in plan.line)])
        middle = plan.route.point_at([0.5 * (plan.route.start + plan.route.end)])
        search = Search(field, middle, 5.0 * spacing)
        search.spread(search.nodes_at(middle))
        spots = search.points_of(np.flatnonzero(search.cost < 5.0 * spacing)[::7]).reshape(-1, 2)
        spots = spots[
            (field.room(spots) < 0.6 * spacing) & (_apart(spots, trodden) > 1.5 * spacing)
        ]
        if len(spots):
            robot, spot = draw.randrange(len(self._starts)), spots[draw.randrange(len(spots))]
            room, away = nearest_wall(field.walls, *spot)
            # It is set down with its wheels still turning, so it needs room to stop.
            limits = self._trip.limits_of(robot)
            stop = stopping_time(limits.top_speed, _NOTICING, bound(limits.wheel_acceleration))
            kept = self._trip.robots[robot].safety_radius + stop * limits.top_speed
            spot -= np.multiply(away, room - kept)
            if field.room(spot) > kept - 0.01:
                who = self._trip.names[robot]
                self._events.append(
                    {"at": span["at"], "do": "carry", "who": who, "points": [spot.round(3)]}
                )
                self._events.append({"at": span["until"] + 3.0, "do": "initial_pose", "who": who})


def _apart(points: Points, others: Points) -> Points:
    """Give each point's distance from the nearest of some others."""
    return np.asarray(np.linalg.norm(points[:, None] - others, axis=2).min(axis=1))
