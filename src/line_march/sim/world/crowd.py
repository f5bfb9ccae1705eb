"""The scenario's people: where each one is, and the two legs that a lidar sees of them."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace

import numpy as np

from line_march.errors import ScenarioError
from line_march.geometry.planar import Floats
from line_march.geometry.route import Route
from line_march.geometry.walls import walls_of
from line_march.scenario import Scenario
from line_march.scenario.people_keys import PERSON_RADIUS, Person
from line_march.sim.world.walker import Walker

LEG_RADIUS = 0.06
_HALF_HIP = 0.1
_SWING_SECONDS, _WIDEST_SWING = 0.2, 0.3
"""A leg swings by the pace times this to either side, so that it rests at one point of a stride."""
_LEAST_PACE = 0.05


class Replay:
    """Someone who follows a recording, and is absent before and after it unless they `stay`."""

    def __init__(self, person: Person, *, stays: bool) -> None:
        """Begin before the scenario's start."""
        self._times, self._path = person.start + np.array(person.times), np.array(person.path)
        self._stays = stays
        self.step(-math.inf, 0.0, np.empty(0))

    def step(self, time: float, seconds: float, bodies: Floats) -> None:
        """Go to a time of the scenario."""
        self.place, self.velocity = (math.nan, math.nan), (0.0, 0.0)
        if self._stays or self._times[0] <= time <= self._times[-1]:
            times = time + np.array([-0.1, 0.0, 0.1])
            x, y = (np.interp(times, self._times, axis).tolist() for axis in self._path.T)
            self.place, self.velocity = (x[1], y[1]), ((x[2] - x[0]) / 0.2, (y[2] - y[0]) / 0.2)


class Crowd:
    """People mind the robots and the obstacles, and pass through each other."""

    def __init__(self, scenario: Scenario, *, can_vanish: bool = True) -> None:
        """Put everyone at their first point, or raise a `ScenarioError` if one has no way."""
        walls = walls_of(scenario.map)
        self._people = [
            Replay(person, stays=not can_vanish)
            if person.times
            else Walker(person, ways_of(scenario, index), walls)
            for index, person in enumerate(scenario.people)
        ]
        self._time = 0.0
        self._phase, self._facing = [0.0] * len(self._people), [1 + 0j] * len(self._people)

    def advance(self, time: float, bodies: Floats) -> None:
        """Walk on until a time of the scenario, among discs of x, y, velocity and radius."""
        if not time >= self._time:
            return
        seconds, self._time = time - self._time, time
        for index, person in enumerate(self._people):
            person.step(time, seconds, bodies)
            velocity = complex(*person.velocity)
            if abs(velocity) > _LEAST_PACE:
                turn = cmath.phase(velocity / self._facing[index])
                self._facing[index] *= cmath.rect(1.0, turn * min(1.0, seconds / _SWING_SECONDS))
                self._phase[index] += seconds * abs(velocity) / _swing(velocity)

    @property
    def bodies(self) -> Floats:
        """Rows of x, y, velocity and radius; x and y are NaN for someone who is absent."""
        rows = [(*each.place, *each.velocity, PERSON_RADIUS) for each in self._people]
        return np.array(rows).reshape(-1, 5)

    @property
    def legs(self) -> Floats:
        """Such rows for the legs, two for each person who is there."""
        rows = []
        for person, phase, facing in zip(self._people, self._phase, self._facing):
            place, velocity = complex(*person.place), complex(*person.velocity)
            offset = facing * complex(_swing(velocity) * math.sin(phase), _HALF_HIP)
            swinging = facing * abs(velocity) * math.cos(phase)
            for side in (1, -1) if cmath.isfinite(place) else ():
                leg, moving = place + side * offset, velocity + side * swinging
                rows.append((leg.real, leg.imag, moving.real, moving.imag, LEG_RADIUS))
        return np.array(rows).reshape(-1, 5)


def _swing(velocity: complex) -> float:
    return min(_SWING_SECONDS * abs(velocity), _WIDEST_SWING)


def ways_of(scenario: Scenario, index: int) -> list[Route]:
    """Give a person's way to each further point of their path, round the walls."""
    from line_march.geometry.distance_field import Clearances, DistanceField
    from line_march.planning.search import ways_to
    from line_march.planning.smoothing import smooth

    person = scenario.people[index]
    points = np.array([*(person.path or ()), *(person.path or ())[: person.loop]])
    field = (
        DistanceField(replace(scenario, obstacles=(), keepout=None, speed_mask=None), points)
        if scenario.map
        else None
    )
    ways = []
    for number, (start, end) in enumerate(zip(points, points[1:]), 2):
        way: Floats | None = np.array([start, end])
        if field:
            field.clearances = Clearances(PERSON_RADIUS, PERSON_RADIUS + 0.02, 0.6, 0.05, 0.6)
            if not field.sees(start, end[None])[0]:
                (way,) = ways_to(field, end, start[None])
                way = None if way is None else smooth(field, [way])[0]
        if way is None:
            place = f"people[{index + 1}].path[{(number - 1) % len(person.path or ()) + 1}]"
            text = f"{place}: {person.name} finds no way to this point; move it"
            raise ScenarioError(text, (end[0], end[1]))
        ways.append(Route.through(way))
    return ways
