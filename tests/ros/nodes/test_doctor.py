"""`line-march doctor` on real DDS, against robots that behave as the real ones do."""

import re
import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime.isolation import private_domain
from ros.fleet import running_fleet

from line_march.cli import main
from line_march.scenario import dump_scenario, load_scenario, with_keys

pytestmark = pytest.mark.ros

OFFICE = load_scenario("office")
STARTS = [{"name": f"tb{n + 1}", "pose": list(OFFICE.starts[n])} for n in range(5)]


def office(robots):
    return with_keys(OFFICE, {"failures": [], "robots": robots})


def doctor(fleet, *words):
    """Give the status and the output, and hold that the command never takes up a `cmd_vel`."""

    def has_ended():
        for topic in (f"/{name}/cmd_vel" for name in fleet.scenario.names):
            assert not fleet.node.count_publishers(topic)
            assert fleet.node.count_subscribers(topic) <= 1
        return run.poll() is not None

    command = [sys.executable, "-m", "line_march", "doctor", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=fleet.environment, text=True) as run:
        fleet.wait_for_link(has_ended, "end of the doctor")
        return run.returncode, run.stdout.read()


def test_doctor_passes_sound_robots_names_each_fault_and_moves_nothing(tmp_path):
    with running_fleet(office(STARTS[:4]), tmp_path) as fleet:
        fleet.start("sim_node", lidar=True, best_effort=True, command_type="stamped")
        status, printed = doctor(fleet, "--timeout", "60")
        assert (status, printed.splitlines()[-1]) == (0, "No problems found."), printed
        assert "tb4 base: sim_node takes geometry_msgs/msg/TwistStamped on /tb4/cmd_vel" in printed
        # A busy computer slows the simulator.
        rates = re.findall(r"/tb\d/odom comes at ([\d.]+) Hz", printed)
        assert [2 < float(rate) < 25 for rate in rates] == [True] * 4, printed
        assert "robot.launch.py robot:=tb1" in printed

        faults = {"tb2": "wrong_frame", "tb3": "odometry_stopped", "tb4": "odometry_nan"}
        for robot, fault in faults.items():
            fleet.set_fault(robot, fault)
        turned = {"name": "tb4", "pose": [*OFFICE.starts[3][:2], OFFICE.starts[3][2] + 1.0]}
        (tmp_path / "lab.yaml").write_text(dump_scenario(office([*STARTS[:3], turned, STARTS[4]])))
        status, printed = doctor(fleet, tmp_path / "lab.yaml", "--timeout", "6")
        assert status == 3
        assert re.findall(r"^problem +(.+)\n +fix: \w", printed, re.MULTILINE) == [
            "tb2 odometry: a marcher would ignore it: the frame 'tb3/odom' belongs to tb3",
            "tb3 odometry: /tb3/odom has a publisher, but is silent",
            "tb4 odometry: its numbers are not finite",
            "tb5: nothing is heard of it",
        ], printed
        maps = re.findall(r"^(\w+) +(\w+) map", printed, re.MULTILINE)
        assert maps == [("ok", "tb1"), ("ok", "tb2"), ("ok", "tb3"), ("warning", "tb4")]
        for name, start in zip(fleet.scenario.names, OFFICE.starts):
            assert np.abs(np.array(fleet.truth[name])[:, 1:4] - start).max() < 1e-9


def test_rmw_that_is_not_installed_is_a_finding(monkeypatch, capsys):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_none_cpp")
    with private_domain():
        assert main(["doctor"]) == 3
    finding = r"problem +RMW: a ROS node ends here .*rmw_none_cpp.*\n +fix: .*install that RMW"
    assert re.search(finding, capsys.readouterr().out)
