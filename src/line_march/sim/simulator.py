"""Run a scenario in the built-in simulator."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Callable

import numpy as np

from line_march.analysis.measures.meter import Meter, stride_for
from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.compiled import can_compile, compile_kernel, pack
from line_march.control.law import new_law
from line_march.control.neighbours import new_grid
from line_march.control.policies import mate_reach, obstacle_reach, seed_order
from line_march.control.state import Body, new_bodies, new_chain, new_course, new_driver
from line_march.errors import RunawayError
from line_march.scenario import Scenario
from line_march.sim.loop import Block, World, act, advance, sense
from line_march.sim.plant import new_chassis

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# A block of this many robot-steps stays in the processor's cache.
_BLOCK_SIZE = 65_536
# No march gets this far, and beyond it the measures would soon overflow.
_RUNAWAY_METRES = 1e30


@dataclass(frozen=True, eq=False)
class FleetState:
    """What a policy of your own sees each period: the sensed state, a row per robot."""

    time: float
    position: NDArray[np.float64]
    heading: NDArray[np.float64]
    working: NDArray[np.bool_]


Policy = Callable[[FleetState], "ArrayLike"]


def simulate(
    scenario: Scenario,
    *,
    policy: Policy | None = None,
    max_frames: int | None = None,
    on_frames: Callable[[Trajectory], None] | None = None,
    compiled: bool = True,
) -> Run:
    """Simulate a scenario, and measure every step of it.

    `policy` replaces the chain: it gives each robot's wanted velocity in the world frame, and
    the scenario's policy still avoids, limits and filters. `max_frames` thins the trajectory
    that is kept; `on_frames` sees all of it, block by block. `compiled=False` avoids Numba.
    """
    meter = Meter(scenario, stride=stride_for(scenario.steps + 1, max_frames), compiled=compiled)
    for frames in _blocks(scenario, policy, compiled and policy is None and can_compile()):
        _refuse_runaway(frames, scenario)
        meter.add(frames)
        if on_frames is not None:
            on_frames(frames)
    return meter.result()


def _refuse_runaway(frames: Trajectory, scenario: Scenario) -> None:
    if scenario.limits.linear is not None:
        return
    lost = ~(np.maximum(abs(frames.x), abs(frames.y)) < _RUNAWAY_METRES)
    if lost.any():
        time = frames.time[lost.any(axis=1).argmax()]
        raise RunawayError(
            f"period: {scenario.period:g} s makes the {scenario.policy} policy unstable with these "
            f"gains, and by {time:g} s the robots had flown apart; "
            "shorten it, lower the gains or set limits.linear"
        )


def _blocks(scenario: Scenario, policy: Policy | None, compiled: bool) -> Iterator[Trajectory]:
    world = _new_world(scenario)
    if compiled:
        world = pack(world)
    kernel = compile_kernel(advance) if compiled else advance
    random = np.random.default_rng(scenario.seed)
    names = scenario.names
    rows = max(16, _BLOCK_SIZE // len(names)) if compiled else 64
    for first in range(0, scenario.steps + 1, rows):
        steps = np.arange(first, min(first + rows, scenario.steps + 1), dtype=np.float64)
        time = steps * scenario.period
        block = _new_block(scenario, names, time, random)
        if policy is None:
            kernel(world, block, first)
        else:
            _advance_under(policy, world, block, first)
        yield Trajectory(
            names=names,
            time=time,
            x=block.x,
            y=block.y,
            heading=block.heading,
            working=block.working,
            leader=block.leader,
            status=block.status,
            obstacle_x=block.obstacle_x,
            obstacle_y=block.obstacle_y,
        )


def _new_world(scenario: Scenario) -> World:
    law, course = new_law(scenario), new_course(scenario)
    bodies = new_bodies(scenario)
    bodies += [Body(*o.position, *o.velocity, o.radius) for o in scenario.obstacles]
    chain = new_chain(law.robots)
    seed_order(law, course, bodies, chain)
    return World(
        law=law,
        course=course,
        chassis=new_chassis(scenario),
        bodies=bodies,
        drivers=[new_driver(robot) for robot in scenario.robots],
        chain=chain,
        mates=new_grid(len(bodies)),
        obstacles=new_grid(len(bodies)),
        near=[0] * len(bodies),
        mate_reach=mate_reach(law, bodies),
        obstacle_reach=obstacle_reach(law, bodies),
        position_noise=float(scenario.sensing.position_noise),
        heading_noise=float(scenario.sensing.heading_noise),
        history=np.zeros((int(law.delay / law.period) + 2, law.robots, 5)),
    )


def _new_block(
    scenario: Scenario,
    names: tuple[str, ...],
    time: NDArray[np.float64],
    random: np.random.Generator,
) -> Block:
    shape = (len(time), len(names))
    working = np.ones(shape, dtype=bool)
    # A step whose time is a rounding error short of an event still belongs to it.
    nudged = time + 1e-6 * scenario.period
    for failure in scenario.failures:
        end = math.inf if failure.end is None else failure.end
        start_row, end_row = np.searchsorted(nudged, (failure.start, end))
        if start_row < end_row:
            working[start_row:end_row, names.index(failure.robot)] = False
    motion = np.array([(*o.position, *o.velocity) for o in scenario.obstacles]).reshape(-1, 4)
    is_noisy = scenario.sensing.position_noise > 0.0 or scenario.sensing.heading_noise > 0.0
    return Block(
        working=working,
        obstacle_x=motion[:, 0] + np.outer(time, motion[:, 2]),
        obstacle_y=motion[:, 1] + np.outer(time, motion[:, 3]),
        noise=random.standard_normal((len(time) * is_noisy, len(names), 3), dtype=np.float32),
        x=np.empty(shape),
        y=np.empty(shape),
        heading=np.empty(shape),
        leader=np.empty(shape, dtype=np.int32),
        status=np.empty(shape, dtype=np.int8),
    )


def _advance_under(policy: Policy, world: World, block: Block, first_step: int) -> None:
    robots = world.bodies[: world.law.robots]
    for row in range(len(block.x)):
        sense(world, block, row, first_step + row)
        time = (first_step + row) * world.law.period
        state = FleetState(
            time=time,
            position=np.array([(body.x, body.y) for body in robots]),
            heading=np.array([math.atan2(body.sin, body.cos) for body in robots]),
            working=block.working[row].copy(),
        )
        velocity = np.asarray(policy(state), dtype=float)
        if velocity.shape != (len(robots), 2) or not np.isfinite(velocity).all():
            raise ValueError(
                f"at {time:g} s the policy must give {len(robots)} rows of two finite numbers, "
                f"but gave {velocity!r}"
            )
        for link, (vx, vy) in zip(world.chain.links, velocity.tolist()):
            link.vx, link.vy, link.moves = vx, vy, True
        act(world, block, row, time)
