"""Drive the campaigns by the compiled loop and by the robots' own controllers, and compare.

python benchmarks/agreement.py open --runs 200
python benchmarks/agreement.py map --runs 200

Both get the simulator's noisy, late poses, and each moves a fleet of its own.
"""

import math
import sys

import numpy as np
from figures import new_parser, report

from line_march import Trajectory, with_key
from line_march.control import FormationController, RobotController
from line_march.fleet.messages import Condition, Mode, Orders, Report
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST
from line_march.sim.loop import sense
from line_march.sim.simulator import Simulation, new_block, new_world
from line_march.sim.world.plant import move
from line_march.sweep.campaign import campaign_scenario
from line_march.sweep.made_floors import made_floor
from line_march.sweep.map_campaign import map_scenario

TOLERANCE = 1e-9


def open_case(seed):
    """Give a scenario and the step of an order to halt. Another third halt at a distance."""
    scenario = campaign_scenario(seed)
    if seed % 3 == 1:
        scenario = with_key(scenario, "march.distance", 2.0 + seed % 7)
    return scenario, scenario.steps // 3 if seed % 3 == 2 else None


def map_case(seed):
    """Give a trip. It halts at its goal."""
    return map_scenario(made_floor(seed), seed), None


def by_the_loop(scenario, halt):
    """Give x and y by step and robot."""
    simulation = Simulation(scenario)
    blocks = list(simulation.run(halt or scenario.steps + 1))
    if halt:
        simulation.plans.set_velocity(0.0, 0.0)
        blocks += simulation.run(scenario.steps + 1 - halt)
    path = Trajectory.join(blocks)
    return np.stack([path.x, path.y], axis=2)


def by_the_controllers(scenario, halt):
    """Give the same from what a coordinator and the marchers call."""
    count, period = len(scenario.robots), scenario.period
    world, fleet = new_world(scenario, FormationController(scenario)), FleetRecord(scenario, 1.0)
    controllers = [RobotController(scenario, robot) for robot in range(count)]
    times = np.arange(scenario.steps + 1) * period
    block, positions = new_block(scenario, times, np.random.default_rng(scenario.seed)), []
    fleet.obey(Orders(1, Mode.MARCH, begin=True))
    if not scenario.march.is_straight:
        # The simulator's first plan is made from the true starts.
        _report(fleet, world.bodies[:count], 0.0)
        fleet.decide(0.0)
    for step, now in enumerate(times.tolist()):
        sense(world, block, step, step)
        _report(fleet, world.bodies[:count], now)
        rows = [(each.x, each.y, each.vx, each.vy, each.radius) for each in world.bodies[count:]]
        fleet.add_obstacles(round(now, 9), np.reshape(rows, (-1, 5)))
        if step == halt:
            fleet.obey(Orders(2**40, Mode.MARCH, velocity=(0.0, 0.0)))
        fleet.decide(now)
        poses, velocities = fleet.poses(now)
        seen = poses, velocities[:, :2], fleet.working(now), fleet.obstacles(now)
        positions.append([(chassis.x, chassis.y) for chassis in world.chassis])
        for controller, params, chassis in zip(controllers, world.robot_params, world.chassis):
            command = controller.command(fleet.time(now), fleet.formation, *seen)
            move(params, chassis, *command[:3], period)
    return np.array(positions)


def _report(fleet, bodies, now):
    for robot, body in enumerate(bodies):
        pose, velocity = (body.x, body.y, math.atan2(body.sin, body.cos)), (body.vx, body.vy, 0.0)
        condition = Condition.READY if body.working else Condition.FAILED
        sequence = int(fleet.sequence[robot]) + 1
        fleet.record(robot, Report(sequence, condition, 0, pose, velocity, AT_REST, 0.0), now)


def disagreement(scenario, halt=None):
    """Give the most metres that any robot is ever apart in the two runs."""
    apart = by_the_loop(scenario, halt) - by_the_controllers(scenario, halt)
    return float(np.linalg.norm(apart, axis=2).max())


def main():
    """Print each seed's disagreement, and end with 1 if any is too large."""
    parser = new_parser(__doc__)
    parser.add_argument("campaign", choices=("open", "map"))
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options, found = parser.parse_args(), []
    case = open_case if options.campaign == "open" else map_case
    for seed in range(options.seed, options.seed + options.runs):
        found.append(disagreement(*case(seed)))
        print(f"seed {seed}: {found[-1]:.1e} m", flush=True)
    agreed = sum(each <= TOLERANCE for each in found)
    row = [options.campaign, len(found), agreed, f"{max(found):.1e}"]
    report(options.save, ("campaign", "runs", "agree to a nanometre", "furthest apart (m)"), [row])
    return int(agreed < len(found))


if __name__ == "__main__":
    sys.exit(main())
