"""How the message `Leg` packs a leg, in a bag and between nodes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from line_march.geometry.route import LENGTH, Leg, Route


def leg_fields(leg: Leg) -> dict[str, Any]:
    """Give the message's fields, but for its header."""
    segments = leg.route.segments.copy()
    if leg.route.is_straight:
        segments[0, LENGTH] = math.inf
    return {
        "time": float(leg.time),
        "speed": math.nan if leg.is_driven else float(leg.speed),
        "end": float(leg.route.end),
        "goal": np.array(leg.goal or (), dtype=np.float64),
        "segments": segments.ravel(),
    }


def read_leg(message: Any) -> Leg:
    """Undo `leg_fields`, or raise a `ValueError`."""
    segments = np.array(message.segments, dtype=np.float64).reshape(-1, LENGTH + 1)
    is_sound = np.isfinite(segments[:, :LENGTH]).all() and (segments[:, LENGTH] >= 0.0).all()
    is_sound &= math.isfinite(message.time) and len(message.goal) in (0, 2)
    if not (len(segments) and is_sound) or math.isinf(message.speed) or math.isnan(message.end):
        raise ValueError("impossible leg")
    is_straight, is_driven = math.isinf(segments[0, LENGTH]), math.isnan(message.speed)
    if is_straight:
        segments[0, LENGTH] = 0.0
    route, goal = Route(segments, message.end, is_straight), tuple(message.goal.tolist()) or None
    return Leg(message.time, route, 0.0 if is_driven else message.speed, goal, is_driven)
