"""Steer with a way's curvature, so that a robot turns as the way does and not after an error."""

from __future__ import annotations

import math

from line_march.braking import closing_distance
from line_march.compiled import compilable
from line_march.control.params import TURN_GAIN, ControlParams
from line_march.geometry.route import LENGTH, START, RoutePlace, Segments, X, Y, direction_of
from line_march.vectors import Pair, clip, length, rotate, to_world

_SHARPEST_PREVIEW = 0.7
"""The cosine of the largest turn that a robot begins before it gets there."""
_LEAST_CHORD_RADII = 0.4
"""A way is made of straight pieces of about this length, so a shorter chord shows their joints."""
_MOST_LEAD = 0.6
"""The sine of the widest angle by which a robot is pointed into a bend."""


@compilable
def into_the_bend(
    params: ControlParams, segments: Segments, fix: RoutePlace, forward: float, sideways: float
) -> Pair:
    """Give the marching term that makes a robot drive at those speeds along and across its way.

    A robot smooths its term, and turns at a rate that grows with its angle to the result. So the
    term leads the way's direction by the angle that gives the bend's own rate of turning.
    """
    if forward <= 0.0:
        return to_world(forward, sideways, fix.direction)
    turning_time = params.preview_time - params.lag
    slow_time = turning_time + params.smoothing_time
    chord = _LEAST_CHORD_RADII * params.least_radius
    if slow_time > 0.0:
        chord = max(chord, 2.0 * forward * turning_time * params.smoothing_time / slow_time)
    start = fix.progress + forward * (params.lag - params.smoothing_time) - 0.5 * chord
    first, second = _point_at(segments, fix, start), _point_at(segments, fix, start + chord)
    third = _point_at(segments, fix, start + 2.0 * chord)
    here, on = _unit(first, second), _unit(second, third)
    for x, y in (here, on):
        if x * fix.direction[0] + y * fix.direction[1] < _SHARPEST_PREVIEW:
            return to_world(forward, sideways, fix.direction)

    turn_rate = (here[0] * on[1] - here[1] * on[0]) * forward / chord
    lead = 0.0
    if not params.holonomic:
        gain = TURN_GAIN * params.closing_rate
        lead = closing_distance(turn_rate, gain, params.turn_acceleration)
        lead = clip(lead, -_MOST_LEAD, _MOST_LEAD)
    # A robot that is at an angle to its term slows down, which is not meant here.
    x, y = rotate(forward / (1.0 - lead * lead), sideways, math.asin(lead))
    late = clip(turn_rate * params.smoothing_time, -_MOST_LEAD, _MOST_LEAD)
    return to_world(x - late * y, y + late * x, here)


@compilable
def _point_at(segments: Segments, fix: RoutePlace, progress: float) -> Pair:
    segment = fix.segment
    while segment > 0 and segments[segment, START] > progress:
        segment -= 1
    while segment + 1 < len(segments):
        if segments[segment, START] + segments[segment, LENGTH] > progress:
            break
        segment += 1
    (x, y), along = direction_of(segments, segment), progress - float(segments[segment, START])
    return float(segments[segment, X]) + along * x, float(segments[segment, Y]) + along * y


@compilable
def _unit(start: Pair, end: Pair) -> Pair:
    x, y = end[0] - start[0], end[1] - start[1]
    scale = 1.0 / max(length(x, y), 1e-12)
    return x * scale, y * scale
