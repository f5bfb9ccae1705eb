"""How a robot slides past its fleet mates and along walls, and leaves them room."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import Body, View, bearing, is_moving_obstacle, is_still_obstacle
from line_march.control.stopping import speed_towards_mate, speed_within, stopping_rate
from line_march.geometry.walls import has_walls, nearest_wall
from line_march.vectors import Pair, clip, length, shorten

_SLIDE_SHARE = 0.5
"""How much of the speed that a mate takes away is turned into sliding past it."""
_KEEP_RIGHT = 0.1
"""A robot passes on the left only if it already aims that way by this share of its speed."""
_VEER = 0.1
_WALL_RADII = 0.15
"""How far outside the filter's buffer steering keeps from walls."""
_WALL_SHARE = 0.7
"""How much of the speed towards a wall that the filter allows steering asks for."""
_PRESSURE_CLEARANCES = 4.0
"""From how many clearances away an obstacle begins to drive a mate before it.

That is far enough to reach a mate that has another between itself and the obstacle.
"""
_FLEEING_ROOM = 4.0
"""A fleeing mate is left the way that it drives in this many reaction times."""


@compilable
def keep_away(params: ControlParams, safety_distance: float, speed: float) -> float:
    """Give the distance at which to pass an obstacle; a moving one adds the time to turn."""
    return (
        safety_distance + params.clearance + speed / params.dodging_rate + speed * params.about_turn
    )


@compilable
def make_way(params: ControlParams, view: View, wish: Pair) -> Pair:
    """Bend a velocity so that it slides along close fleet mates, and backs off from too close."""
    vx, vy = wish
    for sweep in range(2):
        bent = False
        for place in range(view.neighbours):
            other = view.bodies[view.near[place]]
            if not other.working:
                continue
            nx, ny, most = polite_speed(params, view, other)
            left = vy * nx - vx * ny
            # The filter doubts the heading, and would stop a robot that only grazes a near mate.
            veer = (params.heading_doubt + _VEER) * abs(left)
            most = min(most, max(2.0 * most - veer, -veer))
            excess = vx * nx + vy * ny - most
            if excess > 0.0:
                # Dead ahead, everyone keeps right: that breaks any symmetry.
                lost = clip(vx * nx + vy * ny, 0.0, excess) if sweep == 0 else 0.0
                slide = _SLIDE_SHARE * (lost if left > _KEEP_RIGHT * lost else -lost)
                vx, vy = vx - excess * nx - slide * ny, vy - excess * ny + slide * nx
                bent = True
        if not bent:
            break
    velocity = _along_walls(params, view, shorten(vx, vy, params.cruise))
    return _along_still_things(params, view, velocity)


@compilable
def _along_still_things(params: ControlParams, view: View, velocity: Pair) -> Pair:
    """Slide off what a robot has come up against, as after cutting the way that leads round it."""
    body, (vx, vy) = view.bodies[view.robot], velocity
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if not is_still_obstacle(other):
            continue
        nx, ny, distance = bearing(body, other)
        if distance - (1.0 + _WALL_RADII) * body.radius - other.radius < params.buffer:
            veer = (params.heading_doubt + _VEER) * abs(vy * nx - vx * ny)
            excess = max(0.0, vx * nx + vy * ny + veer)
            vx, vy = vx - excess * nx, vy - excess * ny
    return vx, vy


@compilable
def _along_walls(params: ControlParams, view: View, velocity: Pair) -> Pair:
    """Take from a velocity what would bring the robot too near a wall."""
    if not has_walls(view.walls):
        return velocity
    body, (vx, vy) = view.bodies[view.robot], velocity
    distance, (nx, ny) = nearest_wall(view.walls, body.x, body.y)
    scale = 1.0 / max(length(nx, ny), 1e-9)
    nx, ny = nx * scale, ny * scale
    room = distance - (1.0 + _WALL_RADII) * body.radius - params.buffer
    most = (
        speed_within(params, stopping_rate(params, length(body.vx, body.vy)), room)
        if room > 0.0
        else room * params.reaction_rate
    )
    excess = max(0.0, -vx * nx - vy * ny - _WALL_SHARE * most)
    return vx + excess * nx, vy + excess * ny


@compilable
def polite_speed(params: ControlParams, view: View, mate: Body) -> tuple[float, float, float]:
    """Give the direction to a fleet mate, and the greatest polite speed in that direction."""
    body = view.bodies[view.robot]
    nx, ny, distance = bearing(body, mate)
    margin = distance - body.radius - mate.radius
    retreat = mate.vx * nx + mate.vy * ny
    most = params.yield_rate * (margin - params.clearance) + max(retreat, 0.5 * retreat)
    # To ask for more than the safety filter allows would only get the robot stopped.
    room = margin - params.buffer
    most = min(
        most,
        speed_towards_mate(
            params, stopping_rate(params, length(body.vx, body.vy)), mate, (nx, ny), room
        ),
    )

    # A mate that an obstacle drives this way needs room to flee at that speed.
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if not is_moving_obstacle(other):
            continue
        mx, my, apart = bearing(other, mate)
        outside = apart - keep_away(params, mate.radius + other.radius, length(other.vx, other.vy))
        nearness = clip(1.0 - outside / (_PRESSURE_CLEARANCES * params.clearance), 0.0, 1.0)
        pressure = nearness * max(0.0, other.vx * mx + other.vy * my) * -(mx * nx + my * ny)
        if pressure > 0.0:
            room = margin - params.clearance - _FLEEING_ROOM * pressure / params.reaction_rate
            most = min(most, params.yield_rate * room - pressure)
    return nx, ny, most
