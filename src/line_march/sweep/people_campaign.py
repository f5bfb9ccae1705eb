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
_WALKS = 0.8, 12.0
"""The least metres from the fleet's way to either end of a walk, and the most from its start."""
_BODY_ROOM = PERSON_RADIUS + 0.1
_LOOPING_SHARE, _STANDING_SHARE, _DISTRACTED_SHARE = 0.5, 0.25, 0.4


def people_scenario(
    seed: int, floor: FloorMap | str | None = None, fleet: str | None = None
) -> Scenario:
    """Draw the campaign's scenario for a seed: on a map, on made floors, or with None on any."""
    draw = random.Random(f"people {seed}")
    trip, data = plain_trip(draw, seed, floor, fleet or _FLEETS[seed % len(_FLEETS)])
    walks = _Walks(draw, trip)
    data["people"] = [walks.meeting(), *(walks.errand() for _ in range(draw.randint(0, 7)))]
    data["world"]["lidar"] = data["world"]["lidar"] or ("stock" if trip.map else "rplidar_a1")
    if trip.model == "base":
        data["world"]["lidar"] = "rplidar_a1"
    data["duration"] = math.ceil(5.0 * trip.duration + 120.0)
    return scenario_from_dict(data, source=f"people campaign seed {seed}")


class _Walks:
    """Draws walks between places that are off the fleet's way."""

    def __init__(self, draw: random.Random, trip: Scenario) -> None:
        self._draw, self._plan, speed = draw, initial_plan(trip), trip.march.speed
        self._seconds = self._plan.longest_way(trip.march.spacing) / speed
        points, (least, most) = self._plan.route.points, _WALKS
        starts = np.array(trip.starts)[:, :2]
        trodden = [points, starts, *(way.points for way in self._plan.line)]
        field = DistanceField(trip, [points.min(axis=0) - most, points.max(axis=0) + most])
        search = Search(field, points, most)
        search.spread(search.nodes_near(points[0])[0])
        nodes = np.flatnonzero(search.cost < most).tolist()
        spots = search.points_of(draw.sample(nodes, min(300, len(nodes))))
        spots = spots[field.room(spots) > _BODY_ROOM]
        apart = distances(spots, np.vstack(trodden)).min(axis=1) - trip.safety_radius
        # A small room leaves little choice, but nobody can begin on a robot.
        is_free = distances(spots, starts).min(axis=1) > trip.safety_radius + _BODY_ROOM
        self._spots = spots[is_free & (apart >= min(least, np.median(apart)))]

    def meeting(self) -> Keys:
        """Draw someone who comes to the fleet's way about when the line is there, and walks on."""
        draw, route, share, keys = self._draw, self._plan.route, self._draw.random(), self._gait()
        meeting, first = (
            route.point_at(route.start + share * (route.end - route.start)),
            self._spot(),
        )
        bearings = np.angle((self._spots - meeting) @ (1, 1j) / ((first - meeting) @ (1, 1j)))
        last = self._spots[np.argmax(np.cos(bearings) <= max(-0.3, np.cos(bearings).min()))]
        start = max(0.0, share * self._seconds - math.dist(first, meeting) / keys["speed"])
        pause = round(draw.uniform(2.0, 15.0), 1) if draw.random() < _STANDING_SHARE else 0.0
        path = np.round([first, meeting, last], 2)
        return {**keys, "path": path, "start": round(start, 1), "pause": pause}

    def errand(self) -> Keys:
        """Draw someone who walks from one place to another, or to and fro, wherever the line is."""
        draw, path = self._draw, np.round([self._spot(), self._spot()], 2)
        keys = {**self._gait(), "path": path, "start": round(draw.uniform(0.0, self._seconds), 1)}
        if draw.random() < _LOOPING_SHARE:
            keys |= {"loop": True, "pause": draw.randint(10, 30)}
        return keys

    def _spot(self) -> Points:
        return np.asarray(self._spots[self._draw.randrange(len(self._spots))])

    def _gait(self) -> Keys:
        manner = "distracted" if self._draw.random() < _DISTRACTED_SHARE else "attentive"
        return {"speed": round(self._draw.uniform(0.6, 1.6), 2), "manner": manner}
