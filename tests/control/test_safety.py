"""The filter alone, with no steering to help it."""

import math
from collections import deque

import numpy as np
import pytest
from fleets import PERFECT, fleet

from line_march.control import Status
from line_march.control.params import fleet_params
from line_march.control.safety import filter_point, filter_unicycle
from line_march.control.state import Body, ControllerState, View
from line_march.control.unicycle import ramp, saturate
from line_march.geometry.walls import walls_of
from line_march.sim.world.world import SimWorld

OPEN = walls_of(None)
LAW = fleet_params(fleet([(0, 0, 0), (1, 0, 0)]))
ME, FAR = Body(radius=0.13, working=True), Body(x=-9.0, radius=0.13, working=True)


def filtered(others, linear, last=None):
    state = ControllerState(0.0, 0.0, linear=linear if last is None else last)
    near = list(range(1, len(others) + 1))
    filter_unicycle(LAW, View(0.0, [ME, *others], 0, near, len(near), OPEN), state, (linear, 0.0))
    return state


def test_safe_command_passes_unchanged():
    state = filtered([Body(x=0.6, radius=0.13)], 0.2)
    assert (state.linear, state.status) == (pytest.approx(0.2), Status.FREE)


def test_unsafe_command_is_slowed_no_more_than_needed():
    # Half of the 0.14 m margin, less the 0.0335 m buffer, in 0.4045 s is 0.1317 m/s.
    state = filtered([Body(x=0.4, radius=0.13)], 0.16)
    assert (state.linear, state.status) == (pytest.approx(0.13), Status.FILTERED)


def test_neighbour_that_drives_away_is_not_counted_on():
    leaving = Body(x=0.4, vx=0.2, radius=0.13, working=True)
    assert filtered([leaving], 0.16).linear == pytest.approx(0.13)


def test_robot_backs_away_from_an_oncoming_obstacle():
    state = filtered([FAR, Body(x=0.48, vx=-0.1, radius=0.3)], -0.03)
    # (0.05 m - the buffer - 0.006 m in the delay) / 0.4045 s - 0.1 m/s, rounded down to a step.
    assert (state.linear, state.status) == (pytest.approx(-0.08, abs=0.005), Status.FILTERED)


def test_pinched_robot_shares_the_shortfall_and_reports_it():
    jaws = [Body(x=0.45, vx=-0.1, radius=0.3), Body(x=-0.45, vx=0.04, radius=0.3)]
    state = filtered([FAR, *jaws], 0.0)
    # The mean of the jaws' velocities.
    assert (state.linear, state.status) == (pytest.approx(-0.03, abs=0.001), Status.UNSAFE)


def test_fleeing_robot_does_not_run_into_a_fleet_mate():
    mate = Body(x=-0.28, radius=0.13, working=True)
    state = filtered([mate, Body(x=0.45, vx=-0.1, radius=0.3)], 0.0)
    assert (state.linear, state.status) == (0.0, Status.UNSAFE)


def test_obstacle_that_comes_from_the_side_is_reported():
    assert filtered([FAR, Body(y=0.45, vy=-0.1, radius=0.3)], 0.0).status == Status.UNSAFE


def test_point_robot_slides_along_the_barrier():
    params = fleet_params(fleet([(0, 0), (1, 0)], model="point", sensing=PERFECT))
    state = ControllerState(0.0, 0.0)
    filter_point(
        params, View(0.0, [ME, Body(x=0.26, radius=0.13)], 0, [1], 1, OPEN), state, (0.1, 0.05)
    )
    assert (state.linear, state.lateral) == pytest.approx((0.0, 0.05))
    assert state.status == Status.FILTERED


@pytest.mark.parametrize("seed", range(6))
def test_robots_that_try_to_ram_each_other_never_touch(seed):
    random = np.random.default_rng(seed)
    starts = [(x, y, random.uniform(-3, 3)) for x in (0, 0.8) for y in (0, 0.8)]
    scenario = fleet(starts, sensing={"delay": 0.1})
    params, states = fleet_params(scenario), [ControllerState(0.0, 0.0) for _ in starts]
    world = SimWorld(scenario, None)
    bases = [robot.base for robot in world.robots]
    seen, least = deque([np.array(starts)] * 2, maxlen=3), math.inf
    for step in range(600):
        seen.append(np.array([base.pose for base in bases]))
        poses = seen[0] + random.normal(0, (0.005, 0.005, 0.01), (4, 3))
        bodies = [Body(x, y, 0, 0, 0.13, math.cos(h), math.sin(h)) for x, y, h in poses]
        if step % 30 == 0:
            victims, swerves = random.permutation(4), random.normal(0, 1, 4)
        for robot, (body, state) in enumerate(zip(bodies, states)):
            dx, dy = poses[victims[robot], :2] - poses[robot, :2]
            linear = math.copysign(0.3, dx * body.cos + dy * body.sin)
            angular = swerves[robot] + 30 * linear * (dy * body.cos - dx * body.sin)
            wish = ramp(params, state.linear, state.angular, *saturate(params, linear, angular))
            near = [other for other in range(4) if other != robot]
            filter_unicycle(params, View(0.0, bodies, robot, near, 3, OPEN), state, wish)
            bases[robot].take_command(0.05 * step, (state.linear, 0, state.angular))
        world.advance(0.05 * (step + 1))
        x, y, _ = np.array([base.pose for base in bases]).T
        distances = np.hypot(x - x[:, None], y - y[:, None])
        least = min(least, distances[np.triu_indices(4, 1)].min() - 0.26)
    # They are stopped only near the filter's buffer of 0.034 m, give or take the noise.
    assert 0.005 < least < 0.06
