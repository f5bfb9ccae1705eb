"""Run a scenario in the built-in simulator."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Callable

import numpy as np

from line_march.analysis.measures.frame_measures import measure_frames
from line_march.analysis.measures.meter import Meter, stride_for
from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.compiled import can_compile, compile_kernel, is_compiled
from line_march.control.neighbours import new_grid
from line_march.control.params import ControlParams, fleet_params, params_by_robot
from line_march.control.policies import own
from line_march.control.policies.registry import find_own, find_stages
from line_march.control.policies.stages import PolicyStages
from line_march.control.state import (
    Body,
    Lineup,
    Mission,
    new_bodies,
    new_lineup,
    new_mission,
    new_state,
    obstacle_bodies,
)
from line_march.errors import RunawayError
from line_march.geometry.obstacles import listed_obstacles
from line_march.geometry.route import straight_march
from line_march.scenario import Scenario
from line_march.scenario.checks import require_starts
from line_march.sim.guide import Guide
from line_march.sim.loop import Block, World, loop_of
from line_march.sim.world.plant import new_chassis

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A block of this many robot-steps stays in the processor's cache.
_BLOCK_SIZE = 65_536
# Plain Python takes a few seconds for so many robot-steps, and compiling takes tens.
_SHORT_JOB = 50_000
# No march gets this far, and beyond it the measures would soon overflow.
_RUNAWAY_METRES = 1e30


def simulate(
    scenario: Scenario,
    *,
    policy: type[own.Policy] | own.Velocities | None = None,
    max_frames: int | None = None,
    on_frames: Callable[[Trajectory], None] | None = None,
    compiled: bool = True,
) -> Run:
    """Simulate a scenario, and measure every step of it.

    `policy` is a class derived from `Policy`, or a function like its `velocities`, behind which
    the scenario's policy still avoids, limits and filters. `max_frames` thins the trajectory
    that is kept; `on_frames` sees all of it, block by block. `compiled=False` avoids Numba.
    """
    require_starts(scenario, "a simulation")
    meter = Meter(scenario, stride=stride_for(scenario.steps + 1, max_frames), compiled=compiled)
    for frames in _blocks(scenario, policy, compiled and can_compile()):
        _refuse_runaway(frames, scenario)
        meter.add(frames)
        if on_frames is not None:
            on_frames(frames)
    return meter.result()


def is_worth_compiling(scenario: Scenario) -> bool:
    """Tell whether a single run ends sooner with `compiled=True`."""
    if scenario.steps * len(scenario.robots) > _SHORT_JOB:
        return True
    loop = loop_of(find_stages(scenario.policy))
    return can_compile() and is_compiled(loop) and is_compiled(measure_frames)


def _refuse_runaway(frames: Trajectory, scenario: Scenario) -> None:
    if all(limits.linear is not None for limits in scenario.limits_by_model.values()):
        return
    lost = ~(np.maximum(abs(frames.x), abs(frames.y)) < _RUNAWAY_METRES)
    if lost.any():
        time = frames.time[lost.any(axis=1).argmax()]
        raise RunawayError(
            f"period: {scenario.period:g} s makes the {scenario.policy} policy unstable with these "
            f"gains, and by {time:g} s the robots had flown apart; "
            "shorten it, lower the gains or set limits.linear"
        )


def _blocks(
    scenario: Scenario, policy: type[own.Policy] | own.Velocities | None, compiled: bool
) -> Iterator[Trajectory]:
    policy = policy or find_own(scenario.policy)
    velocities: own.Velocities | None
    if isinstance(policy, type):
        stages, velocities = own.stages_of(policy), own.start(policy, scenario)
    else:
        stages, velocities = find_stages(scenario.policy), policy
        stages = stages if policy is None else own.without_detours(stages)
    compiled = compiled and velocities is None
    guide = Guide(scenario, compiled)
    world = guide.begin(_new_world(scenario, stages))
    if velocities is not None:
        advance = loop_of.__wrapped__(_overruled(stages, velocities, guide))
    else:
        advance = compile_kernel(loop_of(stages)) if compiled else loop_of(stages)
    random = np.random.default_rng(scenario.seed)
    names = scenario.names
    rows = max(16, _BLOCK_SIZE // len(names)) if compiled else 64
    for first in range(0, scenario.steps + 1, rows):
        steps = np.arange(first, min(first + rows, scenario.steps + 1), dtype=np.float64)
        time = steps * scenario.period
        block = _new_block(scenario, names, time, random)
        row = 0
        while (row := advance(world, block, first, row)) < len(time):
            world = guide.replan(world, float(time[row]))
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
            legs=guide.take_legs(),
        )


def _overruled(stages: PolicyStages, velocities: own.Velocities, guide: Guide) -> PolicyStages:
    def decide(
        params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
    ) -> None:
        stages.decide(params, mission, time, bodies, lineup)
        if not mission.march.is_stale:
            own.overrule(velocities, own.fleet_state(time, bodies, lineup, guide.route), lineup)

    return stages._replace(decide=decide)


def _new_world(scenario: Scenario, stages: PolicyStages) -> World:
    params, route = fleet_params(scenario), straight_march(scenario)
    bodies = new_bodies(scenario) + obstacle_bodies(listed_obstacles(scenario))
    mate_reach, obstacle_reach = stages.reach(params, bodies)
    return World(
        params=params,
        robot_params=params_by_robot(scenario),
        mission=new_mission(scenario, route),
        chassis=new_chassis(scenario),
        bodies=bodies,
        states=[new_state(robot) for robot in scenario.robots],
        lineup=new_lineup(scenario, route),
        mates=new_grid(len(bodies)),
        obstacles=new_grid(len(bodies)),
        near=[0] * len(bodies),
        mate_reach=mate_reach,
        obstacle_reach=obstacle_reach,
        position_noise=float(scenario.sensing.position_noise),
        heading_noise=float(scenario.sensing.heading_noise),
        history=np.zeros((int(params.delay / params.period) + 2, params.robots, 5)),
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
