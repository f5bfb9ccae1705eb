"""Run a scenario in the built-in simulator."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Callable

import numpy as np

from line_march.analysis.measures.frame_measures import measure_frames
from line_march.analysis.measures.meter import Meter, stride_for
from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.compiled import can_compile, compile_kernel, is_compiled, pack
from line_march.control import FormationController
from line_march.control.neighbours import new_grid
from line_march.control.params import fleet_params, params_by_robot
from line_march.control.policies import own
from line_march.control.policies.registry import find_stages
from line_march.control.state import new_state, obstacle_bodies
from line_march.errors import RunawayError
from line_march.fleet.plan_manager import PlanManager
from line_march.geometry.obstacles import listed_obstacles, starting_obstacles
from line_march.geometry.planar import Floats
from line_march.geometry.route import own_march
from line_march.planning.worker import PlanningWorker
from line_march.scenario import Scenario
from line_march.scenario.route_checks import refuse_led
from line_march.sim.loop import Block, LoopState, loop_of, sense
from line_march.sim.world.plant import new_chassis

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
    onboard: bool = False,
) -> Run:
    """Simulate a scenario, and measure every step of it.

    `policy` is a class derived from `Policy`, or a function like its `velocities`, behind which
    the scenario's policy still avoids, limits and filters. `max_frames` thins the trajectory
    that is kept; `on_frames` sees all of it, block by block. `compiled=False` avoids Numba.
    `onboard` runs the robots' whole program, as a scenario that needs it does by itself.
    """
    if onboard or scenario.runs_onboard:
        from line_march.sim.onboard.simulator import run_onboard

        return run_onboard(scenario, policy, max_frames, on_frames, compiled=compiled)
    simulation = Simulation(scenario, policy, compiled)
    meter = Meter(scenario, stride=stride_for(scenario.steps + 1, max_frames), compiled=compiled)
    for frames in simulation.run(scenario.steps + 1):
        _refuse_runaway(frames, scenario)
        meter.add(frames)
        if on_frames is not None:
            on_frames(frames)
    return meter.result()


def is_worth_compiling(scenario: Scenario) -> bool:
    """Tell whether a single run ends sooner with `compiled=True`."""
    if scenario.runs_onboard:
        return can_compile() and is_compiled(measure_frames)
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


class Simulation:
    """The robots' own controllers and plan manager, with the loop in place of the nodes."""

    def __init__(
        self,
        scenario: Scenario,
        policy: type[own.Policy] | own.Velocities | None = None,
        compiled: bool = True,
    ) -> None:
        """Stand at the start, or raise an `InputError` if the scenario cannot be run."""
        self._scenario, self._random = scenario, np.random.default_rng(scenario.seed)
        self._controller = controller = FormationController(scenario, policy)
        world = new_world(scenario, controller)
        refuse_led(scenario)
        self._compiled = compiled and controller.own_policy is None and can_compile()
        if self._compiled:
            self._world, self._advance = pack(world), compile_kernel(loop_of(controller.stages))
        else:
            self._world, self._advance = world, loop_of.__wrapped__(controller.stages)
        controller.mission, controller.lineup = self._world.mission, self._world.lineup
        controller.bodies = self._world.bodies
        self.plans = PlanManager(scenario, controller, PlanningWorker(scenario))
        self.plans.lead(True, 0.0)
        self._step = 0
        self._legs = [own_march(scenario)] if scenario.march.is_straight else []
        """The one in force, and those before it that the measures have yet to hear of."""
        if not scenario.march.is_straight:
            # Importing SciPy takes longer than a short run on an open floor.
            from line_march.planning.initial_plan import initial_plan

            self.plans.hear(initial_plan(scenario))

    def run(self, steps: int) -> Iterator[Trajectory]:
        """Take that many more steps, and give their frames block by block."""
        scenario, last = self._scenario, self._step + steps
        rows = max(16, _BLOCK_SIZE // len(scenario.robots)) if self._compiled else 64
        while self._step < last:
            first, self._step = self._step, min(self._step + rows, last)
            time = np.arange(first, self._step, dtype=np.float64) * scenario.period
            block, row = new_block(scenario, time, self._random), 0
            while row < len(time):
                self._take_up_plan(block, row, first + row)
                row = self._advance(self._world, block, first, row)
                self._controller.time = float(time[row - 1])
                self.plans.renew(self._controller.time)
            legs, self._legs = tuple(self._legs), self._legs[-1:]
            columns = {name: array for name, array in block._asdict().items() if name != "noise"}
            yield Trajectory(names=scenario.names, time=time, legs=legs, **columns)

    def _take_up_plan(self, block: Block, row: int, step: int) -> None:
        controller = self._controller
        controller.time = step * self._scenario.period
        self.plans.collect(controller.time)
        if (plan := controller.coming) is None:
            return
        (compile_kernel(sense) if self._compiled else sense)(self._world, block, row, step)
        controller.take_up(plan)
        if self._compiled:
            controller.mission = pack(controller.mission)
        self._world = self._world._replace(mission=controller.mission)
        leg = plan.leg(controller.time, float(controller.mission.march.speed))
        if not (self._legs and leg.repeats(self._legs[-1])):
            self._legs.append(leg)


def new_world(scenario: Scenario, controller: FormationController) -> LoopState:
    """Put the robots and obstacles at their starts, under a controller that has yet to decide."""
    params = fleet_params(scenario)
    bodies = controller.bodies + obstacle_bodies(listed_obstacles(scenario))
    mate_reach, obstacle_reach = controller.stages.reach(params, bodies)
    return LoopState(
        params=params,
        robot_params=params_by_robot(scenario),
        mission=controller.mission,
        chassis=new_chassis(scenario),
        bodies=bodies,
        states=[new_state(robot) for robot in scenario.robots],
        lineup=controller.lineup,
        mates=new_grid(len(bodies)),
        obstacles=new_grid(len(bodies)),
        near=[0] * len(bodies),
        mate_reach=mate_reach,
        obstacle_reach=obstacle_reach,
        position_noise=float(scenario.sensing.position_noise),
        heading_noise=float(scenario.sensing.heading_noise),
        history=np.zeros((int(params.delay / params.period) + 2, params.robots, 5)),
    )


def new_block(scenario: Scenario, time: Floats, random: np.random.Generator) -> Block:
    """Work out what the scenario dictates at those times, and draw their noise."""
    names = scenario.names
    shape = (len(time), len(names))
    working = np.ones(shape, dtype=bool)
    # A step whose time is a rounding error short of an event still belongs to it.
    nudged = time + 1e-6 * scenario.period
    for failure in scenario.failures:
        end = math.inf if failure.end is None else failure.end
        start_row, end_row = np.searchsorted(nudged, (failure.start, end))
        if start_row < end_row:
            working[start_row:end_row, names.index(failure.robot)] = False
    motion = starting_obstacles(scenario)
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
