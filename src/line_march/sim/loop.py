"""The simulator's inner loop: sense, decide, drive, move. Numba compiles it as one kernel."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Callable, NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.control.driving import rest_when_due
from line_march.control.neighbours import Grid, clear, gather, insert
from line_march.control.params import ControlParams
from line_march.control.policies.stages import PolicyStages
from line_march.control.state import Body, ControllerState, Lineup, Mission, MotionMode, View, stand
from line_march.sim.world.plant import Chassis, move
from line_march.vectors import rotate

if TYPE_CHECKING:
    from numpy.typing import NDArray

_TURN = 2.0 * math.pi


class LoopState(NamedTuple):
    """All that lasts from one step to the next."""

    params: ControlParams
    robot_params: list[ControlParams]
    """Each robot's own."""
    mission: Mission
    chassis: list[Chassis]
    bodies: list[Body]
    states: list[ControllerState]
    lineup: Lineup
    mates: Grid
    obstacles: Grid
    near: list[int]
    mate_reach: float
    obstacle_reach: float
    position_noise: float
    heading_noise: float
    history: NDArray[np.float64]
    """The last few steps' x, y, heading, vx and vy of each robot, as a ring."""


class Block(NamedTuple):
    """Some steps, a row each: what the scenario dictates, and room for the results."""

    working: NDArray[np.bool_]
    obstacle_x: NDArray[np.float64]
    obstacle_y: NDArray[np.float64]
    noise: NDArray[np.float32]
    """Standard normal numbers for x, y and heading; empty without noise."""
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    heading: NDArray[np.float64]
    leader: NDArray[np.int32]
    status: NDArray[np.int8]


class Box(NamedTuple):
    """A rectangle along the axes."""

    west: float
    east: float
    south: float
    north: float


@functools.cache
def loop_of(stages: PolicyStages) -> Callable[[LoopState, Block, int, int], int]:
    """Give the function that runs a block's steps under one policy.

    It begins at a row, stops early after a step that asks for a plan, and gives the next row.
    """
    decide, drive = stages.decide, stages.drive

    def advance(world: LoopState, block: Block, first_step: int, first_row: int) -> int:
        params = world.params
        for row in range(first_row, len(block.x)):
            time = (first_step + row) * params.period
            sense(world, block, row, first_step + row)
            decide(params, world.mission, time, world.bodies, world.lineup)
            near_obstacles = _sort_into_cells(world)
            for robot in range(params.robots):
                link, state = world.lineup.links[robot], world.states[robot]
                if link.mode != MotionMode.STAND.value:
                    view = _view(world, robot, time, near_obstacles)
                    rest_when_due(params, view, link, state)
                    drive(world.robot_params[robot], view, link, state)
                else:
                    stand(state)
            _record_and_move(world, block, row)
            if world.mission.march.is_stale:
                return row + 1
        return len(block.x)

    return advance


@compilable
def sense(world: LoopState, block: Block, row: int, step: int) -> None:
    """Show the controllers the world as it was one delay ago, with noise."""
    params, history = world.params, world.history
    lag = params.delay / params.period
    now = step % len(history)
    newer, older = max(0, step - int(lag)), max(0, step - int(lag) - 1)
    newer, older, blend = newer % len(history), older % len(history), lag - int(lag)

    for robot in range(params.robots):
        chassis, body = world.chassis[robot], world.bodies[robot]
        body.working = bool(block.working[row, robot])
        if not body.working:
            # A failed robot stops dead, which is the worst case for those behind it.
            chassis.linear = chassis.lateral = chassis.angular = 0.0
        body.x, body.y, body.cos, body.sin = chassis.x, chassis.y, chassis.cos, chassis.sin
        body.vx = chassis.linear * chassis.cos
        body.vy = chassis.linear * chassis.sin + chassis.lateral
        if lag == 0.0 and len(block.noise) == 0:
            continue

        history[now, robot, 0], history[now, robot, 1] = chassis.x, chassis.y
        history[now, robot, 2] = chassis.heading
        history[now, robot, 3], history[now, robot, 4] = body.vx, body.vy
        body.x = _between(history[newer, robot, 0], history[older, robot, 0], blend)
        body.y = _between(history[newer, robot, 1], history[older, robot, 1], blend)
        heading = _between(history[newer, robot, 2], history[older, robot, 2], blend)
        if body.working:
            body.vx, body.vy = float(history[newer, robot, 3]), float(history[newer, robot, 4])
        if len(block.noise) > 0:
            body.x += world.position_noise * _noise(block, row, robot, 0)
            body.y += world.position_noise * _noise(block, row, robot, 1)
            heading += world.heading_noise * _noise(block, row, robot, 2)
        # The sine of a small angle is much quicker than that of the heading itself.
        body.cos, body.sin = rotate(chassis.cos, chassis.sin, heading - chassis.heading)

    age = min(params.delay, step * params.period)
    for obstacle in range(len(world.bodies) - params.robots):
        body = world.bodies[params.robots + obstacle]
        body.x = float(block.obstacle_x[row, obstacle]) - age * body.vx
        body.y = float(block.obstacle_y[row, obstacle]) - age * body.vy


@compilable
def _noise(block: Block, row: int, robot: int, axis: int) -> float:
    # In plain Python, a NumPy scalar would slow down every sum that it later enters.
    return float(np.float64(block.noise[row, robot, axis]))


@compilable
def _between(newer: float, older: float, blend: float) -> float:
    return float(newer + blend * (older - newer))


@compilable
def _sort_into_cells(world: LoopState) -> Box:
    """Fill the grids, and give the box outside which no obstacle or failed robot is in reach."""
    clear(world.mates)
    west, east, south, north = math.inf, -math.inf, math.inf, -math.inf
    for index in range(len(world.bodies)):
        body, reach = world.bodies[index], world.obstacle_reach
        if body.working:
            insert(world.mates, index, body, world.mate_reach)
            continue
        if west > east:
            clear(world.obstacles)
        insert(world.obstacles, index, body, reach)
        west, east = min(west, body.x - reach), max(east, body.x + reach)
        south, north = min(south, body.y - reach), max(north, body.y + reach)
    return Box(west, east, south, north)


@compilable
def _view(world: LoopState, robot: int, time: float, box: Box) -> View:
    bodies, near = world.bodies, world.near
    count = gather(world.mates, bodies, robot, world.mate_reach, near, 0)
    if box.west <= bodies[robot].x <= box.east and box.south <= bodies[robot].y <= box.north:
        count = gather(world.obstacles, bodies, robot, world.obstacle_reach, near, count)
    return View(time, bodies, robot, near, count, world.mission.walls)


@compilable
def _record_and_move(world: LoopState, block: Block, row: int) -> None:
    params = world.params
    for robot in range(params.robots):
        chassis, state = world.chassis[robot], world.states[robot]
        block.x[row, robot], block.y[row, robot] = chassis.x, chassis.y
        turns = math.floor(chassis.heading * (1.0 / _TURN) + 0.5)
        block.heading[row, robot] = chassis.heading - turns * _TURN
        block.leader[row, robot] = world.lineup.links[robot].leader
        block.status[row, robot] = state.status
        move(
            world.robot_params[robot],
            chassis,
            state.linear,
            state.lateral,
            state.angular,
            params.period,
        )
