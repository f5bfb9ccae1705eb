"""How fast a way can be driven, by its bends, doors and speed zones, and the robots' limits."""

from __future__ import annotations

import math

import numpy as np

from line_march.braking import BRAKING_SHARE, stopping_speed
from line_march.control.params import TURN_GAIN, ControlParams
from line_march.geometry.planar import Floats
from line_march.geometry.route import AHEAD_X, AHEAD_Y, LENGTH, START, Route, X, Y
from line_march.geometry.walls import Walls, has_walls, wall_distances
from line_march.geometry.zones import zone_speeds

_SIDEWAYS_SHARE = 0.5
"""The acceleration across a bend, as a share of the wheels' own."""
_TURN_RATE_SHARE = 0.6
_LEAD = 0.45
"""The radians by which a robot may lag its marching term in a bend."""
_BEND_RADII = 1.0
"""Curvature is taken over this length to either side."""
_WOBBLE = 0.08
"""The radians by which steering swings a robot's stopping path about, besides noise."""
_CURVED_PATH = 1.3
"""The filter checks a straight path, which strays from a bend by this × curvature × length²."""
_SLOWEST_SHARE = 0.15
"""Of the top speed. What needs less than that is left to steering and the filter."""
_LEAST_SPURT = 1.0
"""A line does not speed up for less of the way than it drives in these seconds at top speed."""
_CATCHING_UP = 1.2
"""A robot that lags may drive this much faster than its line."""


class SpeedProfile:
    """The speeds along one plan's ways, for each segment. No limit is infinity."""

    def __init__(self, params: ControlParams, walls: Walls, route: Route, is_driven: bool) -> None:
        """A straight march has no limit, nor has a line whose head is driven from outside."""
        self._params, self._walls, self._route = params, walls, route
        self._is_free = is_driven or route.is_straight

    def of_line(self) -> Floats:
        """Give the line's speed by where its head is, which is the least of all its robots'."""
        route = self._route
        if self._is_free:
            return np.full(len(route.segments), np.inf)
        start, own = route.segments[:, START], self._limits(route)
        if own.min() >= self._params.cruise or len(own) == 1:
            return own
        from scipy import ndimage

        behind = np.arange(self._params.robots)[:, None] * self._params.spacing
        speeds = own[route.segment_at(start + 0.5 * route.segments[:, LENGTH] - behind)].min(axis=0)
        rows = _LEAST_SPURT * self._params.cruise * len(own) / (route.end - route.start)
        steady = ndimage.grey_opening(speeds, size=1 + 2 * int(0.5 * rows), mode="nearest")
        return self._ramped(route, steady)

    def to_ask(self, way: Route, leads: bool) -> Floats:
        """Give what a robot is to ask for on its way. It slows down early, by its lag."""
        if self._is_free:
            return np.full(len(way.segments), np.inf)
        start, speeds = way.segments[:, START], self._limits(way)
        if leads:
            on_route = self._route.segment_at(start + (self._route.end - way.end))
            speeds = np.minimum(speeds, self.of_line()[on_route])
        speeds = self._ramped(way, speeds) * (1.0 if leads else _CATCHING_UP)
        ahead = np.minimum(speeds, self._params.cruise) * self._params.lag
        return np.asarray(speeds[way.segment_at(start + ahead)])

    def _limits(self, way: Route) -> Floats:
        params, rows = self._params, way.segments
        middle, reach = rows[:, START] + 0.5 * rows[:, LENGTH], _BEND_RADII * params.least_radius
        heading = np.unwrap(np.arctan2(rows[:, AHEAD_Y], rows[:, AHEAD_X]))
        before, after = (np.interp(middle + side, middle, heading) for side in (-reach, reach))
        bend = np.maximum(abs(after - before) / (2.0 * reach), 1e-9)
        speeds = np.sqrt(_SIDEWAYS_SHARE * params.fleet_braking / bend)
        if not params.holonomic:
            turn_rate = min(
                _TURN_RATE_SHARE * params.max_angular,
                _LEAD * TURN_GAIN * params.closing_rate,
                math.sqrt(_LEAD * params.turn_acceleration),
            )
            outer = params.half_track * bend
            wheel = params.max_wheel_speed / (1.0 + _CATCHING_UP * outer)
            speeds = np.minimum(speeds, np.minimum(turn_rate / bend, wheel))
        if has_walls(self._walls):
            speeds = np.minimum(speeds, self._through_doors(rows[:, [X, Y]], bend))
        speeds = np.maximum(speeds, _SLOWEST_SHARE * params.cruise)
        return np.asarray(np.minimum(speeds, zone_speeds(self._walls, rows[:, [X, Y]])))

    def _through_doors(self, points: Floats, bend: Floats) -> Floats:
        """Give the speeds at which the filter finds a robot's stopping path clear of the walls."""
        params = self._params
        room = wall_distances(self._walls, points) - params.most_radius - params.buffer
        room, doubt = np.maximum(room, 0.0), params.heading_doubt + _WOBBLE
        run = 2.0 * room / (doubt + np.sqrt(doubt**2 + 4.0 * _CURVED_PATH * bend * room))
        far, latency = np.maximum(run - params.easing, 0.0), params.delay + params.period
        braked = stopping_speed(far, latency, BRAKING_SHARE * params.fleet_braking)
        return np.asarray(np.maximum(run * params.reaction_rate, braked))

    def _ramped(self, way: Route, speeds: Floats) -> Floats:
        """Lower the speeds until each can be reached gently from its neighbours."""
        if math.isinf(self._params.gentle_acceleration):
            return speeds
        gain = 2.0 * self._params.gentle_acceleration * way.segments[:, START]
        squares = np.minimum.accumulate((speeds**2 + gain)[::-1])[::-1] - gain
        return np.asarray(np.sqrt(np.minimum.accumulate(squares - gain) + gain))
