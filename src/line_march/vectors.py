"""Numbers and vectors in the plane, for plain Python and compiled kernels alike."""

from __future__ import annotations

import math

from line_march.compiled import compilable

Pair = tuple[float, float]


@compilable
def clip(value: float, low: float, high: float) -> float:
    """Bring a value within bounds."""
    value = low if value < low else value
    return high if value > high else value


@compilable
def length(x: float, y: float) -> float:
    """Give a vector's length. Unlike `math.hypot`, this is the same to the bit when compiled."""
    return math.sqrt(x * x + y * y)


@compilable
def shorten(x: float, y: float, most: float) -> Pair:
    """Scale a vector down to a length, if it is longer."""
    if x * x + y * y <= most * most:
        return x, y
    scale = most / length(x, y)
    return x * scale, y * scale


@compilable
def to_world(ahead: float, left: float, direction: Pair) -> Pair:
    """Give the vector that goes that far along a unit vector, and that far to its left."""
    cos, sin = direction
    return ahead * cos - left * sin, ahead * sin + left * cos


@compilable
def rotate(x: float, y: float, angle: float) -> Pair:
    """Turn a vector to the left."""
    return to_world(x, y, (math.cos(angle), math.sin(angle)))
