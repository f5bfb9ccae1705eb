"""Bases that are much faster than a TurtleBot3: the line, the spacing and the filter's edges."""

import itertools
import math
from collections import deque
from pathlib import Path

import numpy as np
import pytest
from fleets import fleet

from line_march import load_scenario, simulate
from line_march.control.params import fleet_params
from line_march.control.safety import filter_unicycle
from line_march.control.state import Body, ControllerState, View
from line_march.control.unicycle import ramp, saturate
from line_march.geometry.walls import walls_of
from line_march.scenario.allowances import lidar_reach
from line_march.scenario.warnings import scenario_warnings
from line_march.sim.world.world import SimWorld

CASES = Path(__file__).with_name("fast")
PERIOD, DELAY, NOISE = 0.05, 0.06, 4 * math.sqrt(2) * 0.005
EDGES = list(itertools.product((0.15, 0.5), (0.3, 2.0), (0.5, 3.0)))
"""The least and the greatest radius, top speed and braking of the campaigns' random bases."""


def bases(poses, radius, top_speed, braking, speed, spacing, **keys):
    model = {
        "name": "base",
        "radius": radius,
        "wheel_separation": 1.3 * radius,
        "linear": top_speed,
        "angular": 3.0,
        "wheel_acceleration": braking,
    }
    march = {"velocity": [speed, 0], "spacing": spacing}
    return fleet(poses, model="base", models=[model], march=march, **keys)


def need(radius, speed, braking):
    """Give the spacing that bodies, braking, delay and noise take up."""
    return 2 * radius + 0.5 * speed**2 / braking + speed * (DELAY + PERIOD) + NOISE


def is_too_close(scenario):
    return any(line.startswith("march.spacing") for line in scenario_warnings(scenario))


@pytest.mark.parametrize("case", ["close", "wide"])
def test_line_at_walking_pace_holds_round_corners_and_parks_on_its_goal(case):
    scenario = load_scenario(CASES / f"{case}.yaml")
    run = simulate(scenario)
    summary, path = run.summary, run.trajectory
    assert not is_too_close(scenario)
    assert [end for _, end in summary.in_line] == [scenario.duration]
    assert summary.time_to_line < 3
    assert summary.max_track_error < 0.05
    assert math.dist((path.x[-1, 0], path.y[-1, 0]), scenario.march.route[-1]) < 0.03
    assert summary.time_to_goal < 1.25 * summary.route_length / scenario.march.speed + 5
    speeds = np.hypot(np.diff(path.x, axis=0), np.diff(path.y, axis=0)) / PERIOD
    assert speeds.max() == pytest.approx(scenario.march.speed, rel=0.1)
    # No robot comes near the 2 m/s² that its wheels can do.
    assert np.abs(np.diff(speeds, axis=0)).max() / PERIOD < 1.3


@pytest.mark.parametrize("share", [0.1, 0.4, 0.7])
@pytest.mark.parametrize(("radius", "top_speed", "braking"), EDGES)
def test_spacing_that_check_asks_for_is_above_the_need_by_at_most_half(
    radius, top_speed, braking, share
):
    speed, poses = share * top_speed, [(0, 0, 0), (-9, 0, 0)]
    least = need(radius, speed, braking)
    assert is_too_close(bases(poses, radius, top_speed, braking, speed, least))
    assert not is_too_close(bases(poses, radius, top_speed, braking, speed, 1.5 * least))


@pytest.mark.parametrize(("radius", "top_speed", "braking"), EDGES)
def test_lidar_looks_further_than_a_robot_needs_to_stop(radius, top_speed, braking):
    scenario = bases([(0, 0, 0)], radius, top_speed, braking, 0.5 * top_speed, 9)
    assert lidar_reach(scenario) > need(radius, top_speed, braking)


class Arena:
    """The filter alone, on late and noisy poses."""

    def __init__(self, scenario, seed=0):
        self.params, self.random = fleet_params(scenario), np.random.default_rng(seed)
        self.world, self.radius = SimWorld(scenario, None), scenario.robots[0].safety_radius
        self.bases = [robot.base for robot in self.world.robots]
        self.states = [ControllerState(0.0, 0.0) for _ in self.bases]
        self.seen, self.steps, self.least = deque([self.poses] * 4, maxlen=4), 0, math.inf

    @property
    def poses(self):
        return np.array([base.pose for base in self.bases])

    def step(self, wishes):
        self.seen.append(self.poses)
        poses = self.seen[1] + self.random.normal(0, (0.005, 0.005, 0.01), (len(self.bases), 3))
        velocities = (self.seen[1] - self.seen[0])[:, :2] / PERIOD
        bodies = [
            Body(x, y, vx, vy, self.radius, math.cos(h), math.sin(h), working=True)
            for (x, y, h), (vx, vy) in zip(poses, velocities)
        ]
        for robot, (state, wish) in enumerate(zip(self.states, wishes)):
            wish = ramp(self.params, state.linear, state.angular, *saturate(self.params, *wish))
            near = [other for other in range(len(bodies)) if other != robot]
            view = View(0.0, bodies, robot, near, len(near), walls_of(None))
            filter_unicycle(self.params, view, state, wish)
            self.bases[robot].take_command(PERIOD * self.steps, (state.linear, 0, state.angular))
        self.steps += 1
        self.world.advance(PERIOD * self.steps)
        for first, second in itertools.combinations(self.poses[:, :2], 2):
            self.least = min(self.least, math.dist(first, second) - 2 * self.radius)


@pytest.mark.parametrize(("radius", "top_speed", "braking"), EDGES)
def test_robots_that_meet_head_on_at_top_speed_stop_just_short(radius, top_speed, braking):
    apart = 4 * need(radius, top_speed, braking)
    poses = [(0, 0, 0), (apart, 0, math.pi)]
    arena = Arena(bases(poses, radius, top_speed, braking, 0.1, 3, sensing={"delay": 0.1}))
    speeds = []
    for _ in range(600):
        arena.step([(top_speed, 0)] * 2)
        speeds.append(arena.states[0].linear)
    assert max(speeds) == pytest.approx(top_speed, rel=0.02)
    assert 0 < arena.least < 0.1 + 0.6 * radius


@pytest.mark.parametrize(("radius", "top_speed", "braking"), EDGES)
def test_robot_that_presses_on_is_safe_when_its_leader_stops_dead(radius, top_speed, braking):
    speed = 0.7 * top_speed
    least = need(radius, speed, braking)
    poses = [(0, 0, 0), (-1.2 * least, 0, 0)]
    arena = Arena(bases(poses, radius, top_speed, braking, speed, 3, sensing={"delay": 0.1}))
    for _ in range(300):
        arena.step([(speed, 0), (top_speed, 0)])
    wall = arena.poses[0]
    assert wall[0] - arena.poses[1, 0] < 1.6 * least
    # No wheels could do this: it is as if the leader had hit something.
    arena.bases[0] = type("Wreck", (), {"pose": tuple(wall), "take_command": lambda *_: None})()
    for _ in range(200):
        arena.step([(0, 0), (top_speed, 0)])
    assert 0 < arena.least < 0.1 + 0.6 * radius


@pytest.mark.parametrize(("radius", "top_speed", "braking"), EDGES)
def test_fast_robots_that_swerve_at_each_other_never_touch(radius, top_speed, braking):
    side = 1.5 * need(radius, top_speed, braking)
    starts = [(x, y, 3 * x - y) for x in (0, side) for y in (0, side)]
    arena = Arena(bases(starts, radius, top_speed, braking, 0.1, 3, sensing={"delay": 0.1}))
    for step in range(800):
        if step % 50 == 0:
            victims, swerves = arena.random.permutation(4), arena.random.normal(0, 1, 4)
        x, y, heading = arena.poses.T
        bearing = np.arctan2(y[victims] - y, x[victims] - x) - heading
        linear = np.copysign(top_speed, np.cos(bearing))
        arena.step(zip(linear.tolist(), (swerves + 4 * np.sin(bearing) * np.sign(linear)).tolist()))
    assert 0 < arena.least < 0.3 + radius
