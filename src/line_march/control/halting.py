"""Where a line halts, and how it slows down for that. Control and measures agree on both."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import Body
from line_march.geometry.walls import Ray, Walls, free_run, has_walls
from line_march.vectors import Pair, clip


@compilable
def distance_to_halt(params: ControlParams, walls: Walls, head: Body, direction: Pair) -> float:
    """Give how far the head of a straight march may go before a wall; infinite if none is near."""
    if not has_walls(walls):
        return math.inf
    sight = params.spacing + params.clearance + 2.0 * params.cruise / params.closing_rate
    ray = Ray(head.x, head.y, direction, 0.0)
    run = free_run(walls, ray, head.radius + params.buffer, sight)
    return run - params.clearance if run < sight else math.inf


@compilable
def halting_speed(speed: float, rate: float, left: float) -> float:
    """Give the speed of a line whose head has that far left to go."""
    return clip(rate * left, 0.0, speed)
