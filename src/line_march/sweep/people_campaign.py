"""The campaign among people: short onboard trips that others walk along and across."""

from __future__ import annotations

import math
import random

import numpy as np

from line_march.geometry.distance_field import DistanceField, Points
from line_march.geometry.tracks import distances
from line_march.planning.initial_plan import initial_plan
from line_march.planning.search import Search
from line_march.scenario import Scenario, scenario_from_dict
from line_march.scenario.maps import FloorMap
from line_march.scenario.people_keys import PERSON_RADIUS
from line_march.sweep.fleets import RANDOM_FLEET
from line_march.sweep.onboard_campaign import plain_trip
from line_march.sweep.troubles import Keys

_FLEETS = "burger", "turtlebot4", RANDOM_FLEET
_WALKS = 2.0, 9.0
"""The least and the most metres from the fleet's way to either end of a walk."""
_ROOM = 0.3
_LOOPING_SHARE, _STANDING_SHARE, _DISTRACTED_SHARE = 0.25, 0.25, 0.4


def people_scenario(
    seed: int, floor: FloorMap | str | None = None, fleet: str | None = None
) -> Scenario:
    """Draw the campaign's scenario for a seed: on a map, on made floors, or with None on any."""
    draw = random.Random(f"people {seed}")
    trip, data = plain_trip(draw, seed, floor, fleet or _FLEETS[seed % len(_FLEETS)])
    walks = _Walks(draw, trip)
    data["people"] = [walks.person() for _ in range(draw.randint(1, 8))]
    data["world"]["lidar"] = data["world"]["lidar"] or ("stock" if trip.map else "rplidar_a1")
    if trip.model == "base":
        data["world"]["lidar"] = "rplidar_a1"
    data["duration"] = math.ceil(5.0 * trip.duration + 120.0)
    return scenario_from_dict(data, source=f"people campaign seed {seed}")


class _Walks:
    """Everyone passes a point of the fleet's way, at some time of its trip."""

    def __init__(self, draw: random.Random, trip: Scenario) -> None:
        self._draw, self._trip, self._plan = draw, trip, initial_plan(trip)
        self._starts, points = np.array(trip.starts)[:, :2], self._plan.route.points
        self._trodden = np.vstack([points, self._starts, *(way.points for way in self._plan.line)])
        field = DistanceField(
            trip, [points.min(axis=0) - _WALKS[1], points.max(axis=0) + _WALKS[1]]
        )
        self._field, self._search = field, Search(field, points, _WALKS[1])
        self._berth = trip.safety_radius + PERSON_RADIUS + _ROOM

    def person(self) -> Keys:
        draw, route = self._draw, self._plan.route
        meeting = route.point_at(draw.uniform(route.start, route.end))
        first, last = self._ends(meeting)
        trip_time = self._plan.longest_way(self._trip.march.spacing) / self._trip.march.speed
        keys = {
            "path": np.round([first, meeting, last], 2),
            "speed": round(draw.uniform(0.6, 1.6), 2),
            "start": round(draw.uniform(0.0, trip_time), 1),
            "manner": "distracted" if draw.random() < _DISTRACTED_SHARE else "attentive",
        }
        if draw.random() < _STANDING_SHARE:
            keys["pause"] = round(draw.uniform(2.0, 15.0), 1)
        elif draw.random() < _LOOPING_SHARE:
            keys |= {
                "path": np.round([first, last], 2),
                "loop": True,
                "pause": draw.randint(10, 30),
            }
        return keys

    def _ends(self, meeting: Points) -> tuple[Points, Points]:
        """Choose two places off the fleet's way, between which the meeting point is no detour."""
        draw, search = self._draw, self._search
        search.spread(search.nodes_near(meeting)[0])
        nodes = np.flatnonzero((search.cost > _WALKS[0]) & (search.cost < _WALKS[1])).tolist()
        spots = search.points_of(draw.sample(nodes, min(200, len(nodes))))
        spots = spots[self._field.room(spots) > _ROOM]
        apart = distances(spots, self._trodden).min(axis=1)
        spots = spots[apart >= min(self._berth + _ROOM, apart.max())]
        bearings = np.angle((spots - meeting) @ (1, 1j))
        turned = np.cos(bearings - bearings[0])
        return spots[0], spots[np.argmax(turned <= max(-0.3, turned.min()))]
