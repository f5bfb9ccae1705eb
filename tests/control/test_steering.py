import math
from dataclasses import replace

import numpy as np
import pytest
from fleets import PERFECT, disc, file_of, fleet
from onboard import Lab

from line_march import load_scenario, measure, simulate
from line_march.control.avoidance.velocity_obstacles import dodge
from line_march.control.params import fleet_params
from line_march.control.state import Body, ControllerState, Link, View
from line_march.geometry.walls import walls_of

RING = [(math.cos(a), math.sin(a), a + math.pi) for a in np.arange(8) * math.pi / 4]
TRAPS = {
    "still obstacle dead ahead": {"obstacles": [disc(2, 0, 0.5)]},
    "obstacle head on": {"obstacles": [disc(4, 0, 0.5, (-0.12, 0))]},
    "obstacle from behind": {"obstacles": [disc(-3, 0, 0.3, (0.16, 0))]},
    "failed head on the line": {"failures": [{"robot": "r1", "start": 3}]},
    "gap too narrow": {"obstacles": [disc(2, 0.52, 0.4), disc(2, -0.52, 0.4)]},
    "wall": {"obstacles": [disc(2.5, y, 0.25) for y in np.arange(-1.5, 1.6, 0.5)]},
    "pocket": {"obstacles": [disc(3, 0, 0.4), disc(2.4, 0.6, 0.4), disc(2.4, -0.6, 0.4)]},
    "facing backwards": {"poses": file_of(4, math.pi)},
    "abreast": {"poses": [(0, 0.45 * y, 0) for y in range(-3, 4)]},
    "face to face": {"poses": [(0, 0.2, -math.pi / 2), (0, -0.2, math.pi / 2)]},
    "ring facing inwards": {"poses": RING},
}


@pytest.mark.parametrize("sensing", [PERFECT, {}], ids=["exact", "noisy"])
@pytest.mark.parametrize("model", ["burger", "point"])
@pytest.mark.parametrize("trap", TRAPS)
def test_fleet_gets_past_a_trap_safely_and_ends_in_line(trap, model, sensing):
    keys = {"poses": file_of(4), "duration": 150, **TRAPS[trap]}
    run = simulate(fleet(model=model, sensing=sensing, **keys), max_frames=1)
    assert run.summary.min_margin > 0.03
    assert run.summary.ends_in_line
    working = run.trajectory.working[-1]
    assert run.trajectory.x[-1, working].min() > 8
    assert np.cos(run.trajectory.heading[-1, working]).min() > 0.99


def test_cart_of_turtlebot3_hits_the_line_unless_it_is_avoided():
    scenario = load_scenario("turtlebot3")
    blind = simulate(replace(scenario, obstacles=())).trajectory
    seeing = simulate(scenario)
    cart = {"obstacle_x": seeing.trajectory.obstacle_x, "obstacle_y": seeing.trajectory.obstacle_y}
    # Deeper than two robots' radii: a hit, and no graze.
    assert measure(replace(blind, **cart), scenario).summary.min_obstacle_margin < -0.3
    assert seeing.summary.min_margin > 0.05
    for phase_end in (30, 84.9, 129.9, 170):
        assert any(start <= phase_end <= end for start, end in seeing.summary.in_line)


def test_commands_keep_to_the_limits_the_ramp_and_the_steps():
    poses = [(0, 0, 3), (0.1, 0.5, -1), (-0.4, -0.3, 1), (0.5, -0.9, 2)]
    lab = Lab(fleet(poses, obstacles=[disc(2, 0, 0.3, (-0.1, 0))]), "exact").start().watch(25)
    commands = np.stack([robot.commands[-502:] for robot in lab.robots], axis=1)[..., 1:]
    linear, angular = commands[..., 0], commands[..., 2]
    wheels = np.array([linear - 0.08 * angular, linear + 0.08 * angular])
    assert np.abs(linear).max() == pytest.approx(0.21)
    assert np.abs(angular).max() <= 2.635
    assert np.abs(wheels).max() <= 0.267
    # One period of the ramp, and the rounding of ω.
    assert np.abs(np.diff(wheels, axis=1)).max() <= 0.05 + 0.001
    np.testing.assert_allclose(commands * 100, np.round(commands * 100), atol=1e-9)


def test_noise_barely_shakes_a_marching_line():
    path = simulate(fleet(file_of(5))).trajectory
    # Half a step of the firmware's commands.
    assert np.std(np.diff(path.x[200:], axis=0) / 0.05) < 0.005
    # A third of the 0.2 rad/s that turning by the heading's noise in each period would give.
    assert np.std(np.diff(path.heading[200:], axis=0) / 0.05) < 0.07


def test_robots_do_not_circle_the_first_of_two_obstacles_in_a_row():
    obstacles = [disc(2, 0, 0.5), disc(3.39, -0.06, 0.4)]
    summary = simulate(fleet(file_of(10), obstacles=obstacles, duration=130), max_frames=1).summary
    assert summary.ends_in_line
    # 13 m of march, and once round the pair.
    assert max(robot.path_length for robot in summary.robots.values()) < 15.5


def test_wish_that_has_all_but_died_away_hits_nothing():
    params = fleet_params(fleet(file_of(1)))
    bodies = [Body(radius=0.13, working=True), Body(x=0.6, radius=0.3)]
    view, wish = View(0.0, bodies, 0, [1], 1, walls_of(None)), (1e-170, 0.0)
    assert dodge(params, view, Link(), ControllerState(0.0, 0.0), wish).velocity == wish
