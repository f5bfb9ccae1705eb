"""One simulated person who walks from point to point, and minds robots more or less."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.geometry.planar import Floats
from line_march.geometry.route import Route, locate
from line_march.geometry.walls import Walls, has_walls, wall_distances
from line_march.scenario.people_keys import PERSON_RADIUS, Person
from line_march.vectors import Pair, length, shorten

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Places = NDArray[np.complexfloating[Any, Any]]
    """Measured from the person, as x + iy."""

_ACCELERATION, _BRAKING = 2.5, 4.0
_LOOK_AHEAD, _ARRIVED, _NEAR_ENOUGH = np.arange(0.5, 2.5, 0.15), 0.1, 1.0
_NOTICING, _SECONDS_TO_LOOK_UP = 2.0, 3.0
_BERTH, _SIDEWAYS = 0.15, 0.05
_TURNS = np.exp(1j * np.radians([0, 15, -15, 30, -30, 50, -50, 70, -70, 95, -95]))
_CHOICES = np.concatenate([_TURNS, 0.4 * _TURNS, [0.0]])
_RELUCTANCE = 0.7 * abs(np.angle(_CHOICES)) + 2.0 * (1.0 - abs(_CHOICES)) ** 2
_FORESIGHT = np.array([0.1, 0.2, 0.35, 0.5, 0.7, 0.9])[:, None]
_INTERVAL = 0.099
_STRIDE, _SECONDS_OF_PATIENCE, _RETREAT, _SECONDS_TO_GIVE_WAY = 0.3, 3.5, 2.5, 8.0


class Walker:
    """Someone whose way is shut for a while walks back a little, waits, and tries again."""

    def __init__(self, person: Person, ways: list[Route], walls: Walls) -> None:
        """Stand at the first point. There is a way to each further one."""
        assert person.path
        self._person, self._ways, self._walls = person, ways, walls
        self.place, self.velocity = person.path[0], (0.0, 0.0)
        self._way = self._segment = 0
        self._rests_until, self._looks_until, self._chose_at = person.start, -math.inf, -math.inf
        self._wish = self.velocity
        self._best, self._gained_at = -math.inf, person.start
        self._retreat: float | None = None

    def step(self, time: float, seconds: float, bodies: Floats) -> None:
        """Walk on until a time of the scenario, among discs of x, y, velocity and radius."""
        if time - self._chose_at >= _INTERVAL:
            self._wish, self._chose_at = self._choose(time, bodies), time
        (vx, vy), (wish_x, wish_y) = self.velocity, self._wish
        most = _BRAKING if length(wish_x, wish_y) < length(vx, vy) else _ACCELERATION
        dx, dy = shorten(wish_x - vx, wish_y - vy, most * seconds)
        self.velocity = vx, vy = vx + dx, vy + dy
        self.place = self.place[0] + seconds * vx, self.place[1] + seconds * vy

    def _choose(self, time: float, bodies: Floats) -> Pair:
        if time < self._rests_until or self._way == len(self._ways):
            return 0.0, 0.0
        centres, radii = (
            bodies[:, :2] @ (1, 1j) - complex(*self.place),
            bodies[:, 4] + PERSON_RADIUS,
        )
        is_near = abs(centres) - radii < _NOTICING
        centres, radii = centres[is_near], radii[is_near]
        looks = self._person.manner == "attentive" or time < self._looks_until
        wish = self._along_the_way(time, centres[: looks * len(radii)], radii[: looks * len(radii)])
        if wish and len(radii) and looks:
            coming = centres + _FORESIGHT * (bodies[is_near, 2:4] @ (1, 1j))
            wish = self._step_round(wish, coming, radii)
        elif wish and _is_about_to_hit(complex(*self.velocity) or 0.1 * wish, centres, radii):
            self._rests_until, self._looks_until, wish = time + 1.0, time + _SECONDS_TO_LOOK_UP, 0j
        return wish.real, wish.imag

    def _along_the_way(self, time: float, centres: Places, radii: Floats) -> complex:
        """Aim at the next point of the way on which no body stands."""
        person, way = self._person, self._ways[self._way]
        fix = locate(way.segments, *self.place, self._segment)
        self._segment, sense = fix.segment, 1.0 if self._retreat is None else -1.0
        if sense * fix.progress > self._best + _STRIDE:
            self._best, self._gained_at = sense * fix.progress, time
        left = sense * ((way.end if self._retreat is None else self._retreat) - fix.progress)
        aims = way.point_at(fix.progress + sense * np.minimum(left, _LOOK_AHEAD)) @ (1, 1j)
        aims -= complex(*self.place)
        is_free = (abs(aims[:, None] - centres) > radii).all(axis=1)
        aim, is_stuck = aims[is_free.argmax()], time - self._gained_at > _SECONDS_OF_PATIENCE
        is_kept_short = left < _NEAR_ENOUGH and (is_stuck or not is_free.any())
        # Nobody settles for good in a door that a robot blocks, or leaning on one.
        is_last = self._retreat is None and not person.loop and self._way == len(self._ways) - 1
        has_arrived = abs(aim) < _ARRIVED or is_kept_short
        if is_last and (abs(centres) - radii < _BERTH).any():
            has_arrived = False
        if not (is_stuck or has_arrived):
            return complex(aim / abs(aim) * min(person.speed, math.sqrt(2.0 * max(left, abs(aim)))))
        if self._retreat is not None:
            self._retreat, self._rests_until = None, time + _SECONDS_TO_GIVE_WAY
        elif has_arrived:
            self._way, self._segment, self._rests_until = self._way + 1, 0, time + person.pause
            self._way %= len(self._ways) + (not person.loop)
        elif fix.progress - way.start < _NEAR_ENOUGH and (self._way or person.loop):
            # This way has no room to walk back on, so the one before it must serve.
            self._way = (self._way - 1) % len(self._ways)
            before = self._ways[self._way]
            self._segment = len(before.segments) - 1
            self._retreat = max(before.start, before.end - _RETREAT)
        else:
            self._retreat = max(way.start, fix.progress - _RETREAT)
        self._best = -math.inf
        return 0j

    def _step_round(self, wish: complex, coming: Places, radii: Floats) -> complex:
        """Choose a velocity near the wish that keeps clear. In a squeeze, people turn sideways."""
        choices = wish * _CHOICES
        steps = _FORESIGHT * choices
        room = (abs(steps[..., None] - coming[:, None]) - radii).min(axis=2)
        unease = 3.0 * np.maximum(_BERTH - room, 0.0) / _FORESIGHT**0.5
        if has_walls(self._walls):
            points = np.column_stack([steps.real.ravel(), steps.imag.ravel()]) + self.place
            from_walls = wall_distances(self._walls, points).reshape(steps.shape)
            room = np.minimum(room, from_walls - PERSON_RADIUS)
        unease += (
            np.clip(-100.0 * (room + _SIDEWAYS), 0.0, 1.0 + 100.0 * _SIDEWAYS)
            * (0.3 / _FORESIGHT) ** 2
        )
        cost = _RELUCTANCE + 0.3 * abs(choices - complex(*self.velocity)) + unease.max(axis=0)
        return complex(choices[cost.argmin()])


def _is_about_to_hit(velocity: complex, centres: Places, radii: Floats) -> bool:
    speed = abs(velocity)
    ahead = centres * velocity.conjugate() / speed
    run = ahead.real - np.sqrt(np.maximum(radii**2 - ahead.imag**2, 0.0))
    stop = speed * (0.5 * _INTERVAL + 0.5 * speed / _BRAKING)
    return bool(((ahead.real > 0.0) & (abs(ahead.imag) < radii) & (run < stop)).any())
