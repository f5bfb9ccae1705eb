"""Robots that cannot back up freely, and fleets of several models."""

import itertools
import math

import pytest
from backing import most_backing
from floors import floor_of

from line_march.control.params import params_by_robot
from line_march.scenario import scenario_from_dict, with_key
from line_march.sim.simulator import simulate
from line_march.sim.world.world import SimWorld
from line_march.sweep.runner import Sweep, run_case

# The policy uses half of the 0.1 m that the base allows, and braking adds a little.
MOST_BACKING = 0.1 / 2 + 0.005


def fleet(poses, **keys):
    robots = [pose if isinstance(pose, dict) else {"pose": pose} for pose in poses]
    march = {"velocity": [0.14, 0], "spacing": 0.8}
    return scenario_from_dict(
        {"model": "turtlebot4", "duration": 60, "march": march, "robots": robots, **keys}
    )


def test_turtlebot4_backs_up_only_as_far_as_it_has_earned():
    base, steps = SimWorld(fleet([[0, 0, 0]]), None).robots[0].base, itertools.count()

    def drive(speed, seconds):
        for _ in range(round(seconds / 0.01)):
            base.take_command(0.01 * next(steps), (speed, 0, 0))
        return base.pose[0]

    assert drive(-0.1, 1) == 0
    furthest = drive(0.1, 5)
    assert furthest - drive(-0.1, 5) == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(("reverse", "most"), [(0.1, MOST_BACKING), (0, 1e-6)])
def test_fleet_that_faces_the_wrong_way_turns_round_and_dodges_a_cart_forwards(reverse, most):
    cart = {"position": [6.0, 0.05], "velocity": [-0.12, 0], "radius": 0.4}
    poses = [[0, 0, math.pi], [0.6, 0.3, 3.0], [-0.5, -0.4, -2.5], [2.5, 0, 0]]
    run = simulate(fleet(poses, obstacles=[cart], limits={"reverse": reverse}, duration=90))
    assert (run.summary.is_safe, run.summary.ends_in_line) == (True, True)
    assert most_backing(run.trajectory).max() <= most
    free = simulate(with_key(run.scenario, "limits.reverse", "none"))
    assert most_backing(free.trajectory).max() > 0.1


def test_line_turns_round_in_a_corridor_going_forwards():
    march = {"speed": 0.14, "spacing": 0.8, "route": [[1.0, 0.9]]}
    poses = [[6 - 0.8 * n, 0.9, 0] for n in range(3)]
    run = simulate(fleet(poses, march=march, map=floor_of((0.1, 0.4, 7, 1.4))))
    assert (run.summary.is_safe, run.summary.arrived, run.summary.ends_in_line) == (True,) * 3
    assert most_backing(run.trajectory).max() <= MOST_BACKING


def test_in_a_mixed_fleet_each_has_its_own_drive_and_all_keep_to_the_slowest():
    mixed = fleet([[0, 0, 0], {"pose": [3, 1, 0], "model": "burger"}, [-1, -1, 2]])
    big, small, _ = params_by_robot(mixed)
    assert (big.half_track, big.command_step, big.reverse) == (0.1165, 0, 0.1)
    assert (small.half_track, small.command_step, small.reverse) == (0.08, 0.01, math.inf)
    assert big.cruise == small.cruise == 0.211
    run = simulate(mixed)
    assert (run.summary.is_safe, run.summary.ends_in_line) == (True, True)


@pytest.mark.parametrize("name", ["turtlebot4", "mixed"])
@pytest.mark.parametrize(("floor", "runs"), [({}, 20), ({"map": ["rooms"]}, 3)])
def test_campaigns_are_scaled_to_the_robots_and_end_well(name, floor, runs):
    sweep = Sweep(None, ("safe",), {**floor, "fleet": [name]}, range(runs))
    for case in sweep.cases():
        scenario = sweep.scenario_of(case)
        assert scenario.march.spacing == pytest.approx(0.6 * 0.18 / 0.13)
        top_speed = 0.211 if name == "mixed" else 0.306
        assert scenario.march.speed == pytest.approx(0.1 * top_speed / 0.211, abs=1e-4)
        outcome = run_case(0, scenario)
        assert (outcome.is_safe, outcome.ends_well) == (True, True), case
