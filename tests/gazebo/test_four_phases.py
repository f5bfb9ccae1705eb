"""The shipped scenarios in Gazebo, judged by Gazebo's own poses."""

import numpy as np
import pytest
from gazebo.launching import Bag, figures, in_line_at, saved

from line_march.scenario import load_scenario, with_key

pytestmark = pytest.mark.gazebo


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_ten_stock_burgers_are_in_line_after_each_phase_and_keep_their_margins(
    launch, tmp_path, coordination
):
    scenario = with_key(load_scenario("turtlebot3"), "coordination", coordination)
    (cart,), (failure,) = scenario.obstacles, scenario.failures
    run = launch("gazebo", scenario=saved(scenario, tmp_path), record=True, speed=2.5)
    run.finish(timeout=900)
    bag = Bag(run.out / "bag")
    truth = bag.judge(scenario)
    summary, motion = truth.summary, truth.trajectory
    print(figures(summary, bag))

    # The first phase ends when the cart comes within a metre of the line.
    across = np.abs(motion.obstacle_y[:, 0] - np.median(motion.y, axis=1)) - cart.radius
    cart_arrives = motion.time[np.argmax(across < 1.0)]
    assert 0 < cart_arrives < failure.start
    for end in (cart_arrives, failure.start - 0.1, failure.end - 0.1, scenario.duration):
        assert in_line_at(summary, end), f"not in line at {end} s"
    assert summary.min_robot_margin >= 0
    assert 0 <= summary.min_obstacle_margin < 0.5

    failed = scenario.names.index(failure.robot)
    standing = (motion.time > failure.start + 1) & (motion.time < failure.end)
    assert np.ptp(motion.x[standing, failed]) < 0.02
    assert len(summary.final_order) == 10

    planned = np.array(cart.position) + np.outer(motion.time, cart.velocity)
    late = np.hypot(
        motion.obstacle_x[:, 0] - planned[:, 0], motion.obstacle_y[:, 0] - planned[:, 1]
    )
    assert late.max() < 0.03

    printed = run.summary
    assert f"{printed['min_robot_margin']:.3f} m" in run.output
    assert printed["min_robot_margin"] == pytest.approx(summary.min_robot_margin, abs=0.005)
    assert printed["min_obstacle_margin"] == pytest.approx(summary.min_obstacle_margin, abs=0.005)
    assert printed["final_order"] == list(summary.final_order)
