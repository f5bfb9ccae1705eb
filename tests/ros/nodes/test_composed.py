import json
import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from fleets import halted_cart
from line_march_ros.runtime.isolation import private_domain, without_shared_memory
from ros.quiet import children_of
from ros.scenarios import burgers

from line_march.analysis.measures.meter import measure
from line_march.analysis.measures.trajectory import Trajectory
from line_march.cli.common import CommandFailed
from line_march.cli.ros import run_on_nodes
from line_march.scenario import dump_scenario, with_key
from line_march.sim.simulator import simulate

pytestmark = pytest.mark.ros

CART = {"name": "cart", "position": [0.9, -0.9], "velocity": [0, 0.1], "radius": 0.1}
EXACT = {"position_noise": 0, "heading_noise": 0, "delay": 0}
HEARS_TB3_LATE = """
from line_march_ros.nodes import composed

class LateSimNode(composed.SimNode):
    def _on_command(self, robot, message):
        if robot != 2 or self._time > 5:
            super()._on_command(robot, message)

composed.SimNode = LateSimNode
composed.main()
"""


@pytest.mark.parametrize(
    ("policy", "model", "coordination"),
    [
        ("safe", "point", "centralized"),
        ("safe", "waffle", "decentralized"),
        ("paper", "point", "decentralized"),
        ("paper", "unicycle", "centralized"),
        ("virtual_structure", "burger", "centralized"),
        ("fixed_chain", "unicycle", "decentralized"),
    ],
)
def test_nodes_drive_as_the_built_in_simulator_does(policy, model, coordination):
    scenario = burgers(
        3,
        policy=policy,
        model=model,
        coordination=coordination,
        duration=8,
        safety_radius=0.13,
        sensing=EXACT,
        gains={"alpha": 0.5, "kappa1": 1.5, "kappa2": 0.01},
        obstacles=[CART],
    )
    chunks = []
    run_on_nodes(scenario, None, 1000, chunks.append)
    nodes, expected = Trajectory.join(chunks), simulate(scenario).trajectory

    assert nodes.time == pytest.approx(expected.time)
    assert np.hypot(nodes.x - expected.x, nodes.y - expected.y).max() < 0.01
    assert np.ptp(nodes.x[:, 0]) > 0.5
    assert nodes.obstacle_y == pytest.approx(expected.obstacle_y, abs=1e-6)
    assert nodes.leader[-1].tolist() == expected.leader[-1].tolist()
    assert measure(nodes, scenario, compiled=False).summary.is_safe


def test_run_with_ros_saves_a_run_that_halts_at_the_marching_distance(tmp_path):
    scenario = with_key(burgers(3, duration=25), "march.distance", 1.0)
    (tmp_path / "room.yaml").write_text(dump_scenario(scenario))
    command = ["run", "room.yaml", "--ros", "--no-report", "--csv", "--out", "run"]
    subprocess.run([sys.executable, "-m", "line_march", *command], cwd=tmp_path, check=True)

    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["robots"]["tb1"]["samples"] == 501
    assert summary["ends_in_line"]
    rows = (tmp_path / "run" / "trajectory.csv").read_text().splitlines()[-3:]
    assert [float(row.split(",")[2]) for row in rows] == pytest.approx([1.6, 1.1, 0.6], abs=0.03)


@pytest.mark.parametrize("jobs", [2, 9])
def test_nodes_in_several_processes_drive_as_the_simulator_does(jobs):
    scenario, chunks = burgers(3, duration=8, sensing=EXACT), []
    run_on_nodes(scenario, None, 1000, chunks.append, jobs)
    nodes, expected = Trajectory.join(chunks), simulate(scenario).trajectory

    assert np.hypot(nodes.x - expected.x, nodes.y - expected.y).max() < 0.05
    assert np.ptp(nodes.x, axis=0).min() > 0.3


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_run_in_several_processes_begins_only_when_all_commands_get_through(coordination, tmp_path):
    scenario = burgers(3, duration=4, sensing=EXACT, coordination=coordination)
    (tmp_path / "three.yaml").write_text(dump_scenario(scenario))
    with (tmp_path / "frames").open("w+b") as frames:
        words = [tmp_path / "three.yaml", "--jobs", "2", "--frames-fd", str(frames.fileno())]
        command = [sys.executable, "-c", HEARS_TB3_LATE, *words]
        subprocess.run(command, pass_fds=[frames.fileno()], check=True, timeout=120)
        frames.seek(0)
        chunks = []
        while frames.peek():
            chunks.append(pickle.load(frames))
    nodes, expected = Trajectory.join(chunks), simulate(scenario).trajectory

    assert np.hypot(nodes.x - expected.x, nodes.y - expected.y).max() < 0.05


@pytest.mark.parametrize("victim", [0, 1])
def test_run_in_several_processes_ends_when_one_of_them_is_killed(victim):
    before, killed = set(children_of(os.getpid())), []

    def kill_once(_):
        if not killed:
            (first,) = set(children_of(os.getpid())) - before
            killed.append([first, *children_of(first)][victim])
            os.kill(killed[0], signal.SIGKILL)

    # All of them hold the frames' pipe, so the error comes only once all have ended.
    with pytest.raises(CommandFailed, match="the ROS 2 nodes ended at"):
        run_on_nodes(burgers(3, duration=3600), None, 1000, kill_once, 3)


def test_halted_line_of_nodes_forms_again_after_a_slow_cart_has_pushed_through_it(tmp_path):
    (tmp_path / "room.yaml").write_text(dump_scenario(halted_cart()))
    command = ["run", "room.yaml", "--ros", "--no-report", "--out", "run"]
    subprocess.run([sys.executable, "-m", "line_march", *command], cwd=tmp_path, check=True)

    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["ends_in_line"]
    assert 0 < summary["min_obstacle_margin"] < 0.25


def test_private_domains_are_on_loopback_and_never_shared(monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", "localhost")
    monkeypatch.delenv("FASTDDS_BUILTIN_TRANSPORTS", raising=False)
    with private_domain():
        assert without_shared_memory() == {"FASTDDS_BUILTIN_TRANSPORTS": "DEFAULT"}
        first = os.environ["ROS_DOMAIN_ID"]
        assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
        assert "ROS_STATIC_PEERS" not in os.environ
        del os.environ["ROS_DOMAIN_ID"]
        with private_domain():
            assert os.environ["ROS_DOMAIN_ID"] != first
    assert os.environ["ROS_STATIC_PEERS"] == "localhost"
    monkeypatch.setenv("ROS_DOMAIN_ID", first)
    with private_domain():
        assert os.environ["ROS_DOMAIN_ID"] != first
