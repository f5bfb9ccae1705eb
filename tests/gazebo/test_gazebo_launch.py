"""gazebo.launch.py: its arguments, and how it ends."""

import json
import os
import signal

import numpy as np
import pytest
from gazebo.launching import (
    Bag,
    distance_to_box,
    figures,
    free_port,
    saved,
    three_burgers,
    wait_for_motion,
    wait_until,
    world_with_box,
)
from line_march_ros.conversions.geometry import seconds
from line_march_ros.runtime.isolation import private_domain

pytestmark = pytest.mark.gazebo


def servers(run):
    return [each for each in run.processes() if each.name() == "gzserver"]


def test_lidar_takes_the_fleet_round_a_box_that_the_scenario_does_not_name(
    launch, backend, tmp_path
):
    world = world_with_box(backend, tmp_path, 1.3, 0.03)
    scenario = three_burgers(duration=50)
    run = launch(
        "gazebo", scenario=saved(scenario, tmp_path), world=world, lidar=True, record=True
    ).finish()
    bag = Bag(run.out / "bag")
    truth = bag.judge(scenario)

    x, y = truth.trajectory.x, truth.trajectory.y
    to_box = distance_to_box(truth.trajectory, 1.3, 0.03)
    print(figures(truth.summary, bag), f"; margin to the box {to_box.min() - 0.13:.3f} m", sep="")
    assert to_box.min() >= scenario.safety_radius
    assert x[-1].min() > 1.6
    # The line that they first formed ran into the box.
    assert np.abs(y[x[:, 0] < 0.4][-1] - 0.03).max() < 0.15
    assert truth.summary.ends_in_line
    assert truth.summary.min_robot_margin >= 0


@pytest.mark.parametrize("model", ["waffle", "waffle_pi"])
def test_waffles_form_a_line_and_have_frames_of_their_own(launch, tmp_path, model):
    poses = [[0.0, 0.0, 0.0], [-0.8, 0.5, 0.5]]
    scenario = three_burgers(
        model=model,
        march={"velocity": [0.1, 0.0], "spacing": 0.9},
        robots=[{"name": f"w{n}", "pose": pose} for n, pose in enumerate(poses, 1)],
    )
    run = launch("gazebo", scenario=saved(scenario, tmp_path), record=True).finish()
    bag = Bag(run.out / "bag")
    assert bag.judge(scenario).summary.ends_in_line
    report = bag.messages("/w2/odom")[0]
    assert (report.header.frame_id, report.child_frame_id) == ("w2/odom", "w2/base_footprint")
    frames = {each.child_frame_id for tree in bag.messages("/tf") for each in tree.transforms}
    assert {"w1/base_footprint", "w2/base_footprint"} <= frames
    ticks = np.diff([seconds(tick.clock) for tick in bag.messages("/clock")])
    assert np.median(ticks) == pytest.approx(scenario.period)
    assert "Top view" in (run.out / "report.html").read_text()


def test_analysis_of_the_recorded_bag_gives_the_printed_measures(launch, tmp_path):
    pytest.importorskip("rosbags", reason="needs rosbags 0.11 and Python 3.10")
    from line_march.analysis.bags import analyze_bag
    from line_march.analysis.output.saving import summary_data
    from line_march.analysis.output.table import format_summary

    cart = {"name": "cart", "position": [0.6, -1.2], "velocity": [0.0, 0.1], "radius": 0.2}
    failure = {"robot": "tb2", "start": 3, "end": 6}
    scenario = three_burgers(duration=15, obstacles=[cart], failures=[failure])
    run = launch("gazebo", scenario=saved(scenario, tmp_path), record=True).finish()
    analysed = analyze_bag(run.out / "bag")
    for line in format_summary(analysed).splitlines():
        assert line in run.output
    assert json.loads(json.dumps(summary_data(analysed))) == run.summary


STALLING_POLICY = """
import time
import line_march

class Stalling(line_march.Policy):
    due = 5.0

    def velocities(self, state):
        if state.time > self.due:
            self.due += 5.0
            time.sleep(1.5)  # Gazebo could run on for 4.5 s meanwhile.
        return [(0.1, 0.0)] * len(state.position)
"""


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_gazebo_waits_for_a_node_that_stalls(launch, tmp_path, coordination):
    scenario, policy = three_burgers(coordination=coordination), tmp_path / "stalling.py"
    policy.write_text(STALLING_POLICY)
    run = launch("gazebo", scenario=saved(scenario, tmp_path), policy=policy, record=True, speed=3)
    bag = Bag(run.finish().out / "bag")
    ticks = [seconds(each.header.stamp) for each in bag.messages("/line_march/chain")]
    assert np.diff([each for each in ticks if each > bag.began]).max() < 0.35
    assert all(all(each.working) for each in bag.messages("/line_march/frames"))
    assert bag.real_time_factor() < 2.0


def test_ctrl_c_saves_the_part_that_was_run(launch, tmp_path):
    run = launch("gazebo", scenario=saved(three_burgers(duration=600), tmp_path), record=True)
    wait_for_motion("tb1", 0.1)
    os.killpg(run.process.pid, signal.SIGINT)
    run.finish()
    assert 0.3 < run.summary["duration"] < 60
    assert Bag(run.out / "bag").messages("/line_march/frames")


def test_killing_the_launch_leaves_no_process(launch, tmp_path):
    run = launch("gazebo", scenario=saved(three_burgers(duration=600), tmp_path))
    wait_for_motion("tb1", 0.05)
    assert servers(run)
    run.process.kill()
    wait_until(lambda: not run.processes(), "all processes have ended")


def test_losing_gzserver_ends_the_launch_as_a_failure(launch, tmp_path):
    run = launch("gazebo", scenario=saved(three_burgers(duration=600), tmp_path))
    wait_for_motion("tb1", 0.05)
    (server,) = servers(run)
    server.kill()
    assert "gzserver ended early" in run.finish(status=1).output


def test_second_simulation_is_refused_in_the_same_domain_and_unheard_in_another(
    launch, tmp_path, monkeypatch
):
    east = three_burgers(duration=600, robots=[{"name": "tb1", "pose": [50, 0, 0]}])
    first = launch("gazebo", scenario=saved(east, tmp_path).rename(tmp_path / "east.yaml"))
    wait_for_motion("tb1", 0.05)
    output = launch("gazebo").finish(status=1).output
    assert "ROS_DOMAIN_ID" in output
    assert "process started" not in output

    north = three_burgers(
        duration=10,
        march={"velocity": [0.0, 0.1], "spacing": 0.6},
        robots=[{"name": "tb1", "pose": [0, 0, np.pi / 2]}],
    )
    monkeypatch.setenv("GAZEBO_MASTER_URI", f"http://127.0.0.1:{free_port()}")
    with private_domain():
        launch("gazebo", scenario=saved(north, tmp_path), out="second", record=True).finish()
    x = [each.pose.pose.position.x for each in Bag(tmp_path / "second/bag").messages("/tb1/odom")]
    assert np.abs(x).max() < 0.05
    first.process.send_signal(signal.SIGINT)
    assert first.finish().summary["ends_in_line"]


def test_a_gazebo_that_is_not_installed_is_refused_with_what_it_lacks(launch, backend):
    from ament_index_python.packages import get_packages_with_prefixes

    other, lacks = (
        ("harmonic", "ros_gz_sim") if "11" in backend.title else ("classic", "gazebo_ros")
    )
    if lacks in get_packages_with_prefixes():
        pytest.skip("both are installed")
    assert f"needs {lacks}" in launch("gazebo", backend=other).finish(status=1).output


def test_an_ideal_model_is_refused_with_the_way_out(launch):
    assert "paper_gazebo" in launch("gazebo", scenario="paper_unicycle").finish(status=1).output
