"""Steer with a way's curvature, so that a robot turns as the way does and not after an error."""

from __future__ import annotations

import math

from line_march.braking import closing_distance
from line_march.compiled import compilable
from line_march.control.params import TURN_GAIN, ControlParams
from line_march.geometry.route import LENGTH, START, RoutePlace, Segments, X, Y, direction_of
from line_march.vectors import Pair, clip, length, to_world

_SHARPEST_PREVIEW = 0.7
"""The cosine of the largest turn that a robot begins before it gets there."""
_CHORD_RADII = 0.77
"""A way is made of straight pieces of half this length. A shorter chord would show their joints."""
_MOST_LEAD = 0.6
"""The sine of the widest angle by which a robot is pointed into a bend."""


@compilable
def into_the_bend(
    params: ControlParams, segments: Segments, fix: RoutePlace, speeds: Pair, pace: float
) -> Pair:
    """Give the marching term that makes a robot drive at those speeds along and across its way.

    A robot smooths its term, and turns at a rate that grows with its angle to the result. So the
    term leads the way's direction by the angle that gives the bend's own rate of turning, at the
    `pace` that the robot will really have.
    """
    forward, sideways = speeds
    if forward <= 0.0:
        return to_world(forward, sideways, fix.direction)
    # The curvature is taken as far ahead as the robot is late in changing its rate of turning.
    turning_time = params.preview_time - params.lag
    late = turning_time * params.lag / max(turning_time + params.smoothing_time, 1e-9)
    chord, ahead = _CHORD_RADII * params.least_radius, fix.progress + pace * late
    here = _direction(segments, fix, fix.progress - 0.5 * chord, chord)
    coming = _direction(segments, fix, ahead - chord, chord)
    going = _direction(segments, fix, ahead, chord)
    for x, y in (here, coming, going):
        if x * fix.direction[0] + y * fix.direction[1] < _SHARPEST_PREVIEW:
            return to_world(forward, sideways, fix.direction)

    turn_rate = (coming[0] * going[1] - coming[1] * going[0]) * pace / chord
    lead = 0.0
    if not params.holonomic:
        gain = TURN_GAIN * params.closing_rate
        lead = closing_distance(turn_rate, gain, params.turn_acceleration)
        lead = clip(lead, -_MOST_LEAD, _MOST_LEAD)
    # A robot that is at an angle to its term slows down, which is not meant here.
    square = 1.0 - lead * lead
    x, y = to_world(forward / square, sideways, (math.sqrt(square), lead))
    smoothed = clip(turn_rate * params.smoothing_time, -_MOST_LEAD, _MOST_LEAD)
    return to_world(x - smoothed * y, y + smoothed * x, here)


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
def _direction(segments: Segments, fix: RoutePlace, start: float, chord: float) -> Pair:
    first, last = _point_at(segments, fix, start), _point_at(segments, fix, start + chord)
    x, y = last[0] - first[0], last[1] - first[1]
    scale = 1.0 / max(length(x, y), 1e-12)
    return x * scale, y * scale
