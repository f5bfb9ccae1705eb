"""robot.launch.py without a scenario, from one run to the next, and behind SROS 2's keys."""

import math
import signal
import subprocess
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from floors import floor_of
from gazebo.launching import listening, saved, three_burgers, wait_for_motion, wait_until
from line_march_ros.conversions.geometry import read_pose
from nav_msgs.msg import Odometry

from line_march.scenario import with_keys

TRUTH = three_burgers(period=0.1, duration=3600)
UNPLACED = [{"name": name} for name in TRUTH.names]


def start_bases(ros2, folder, scenario):
    file = saved(scenario, folder).rename(folder / "truth.yaml")
    settings = (f"scenario:={file}", "hardware:=true", "clock:=false")
    words = [word for each in settings for word in ("--param", each)]
    return ros2("run", "line_march_ros", "sim_node", "--ros-args", *words), file


def place_of(robot):
    with listening(Odometry, f"/{robot}/ground_truth") as so_far:
        wait_until(so_far, f"{robot} is heard")
        return np.array(read_pose(so_far()[-1].pose.pose)[:2])


def test_three_runs_follow_each_other_and_a_robot_that_reboots_joins_the_next(
    ros2, launch, fleet_command, tmp_path
):
    def boot(name):
        return launch("robot", robot=name, localization="external", timeout=1)

    def run(name, **keys):
        scenario = with_keys(TRUTH, {"robots": UNPLACED, **keys})
        station = launch("base_station", scenario=saved(scenario, tmp_path), out=name, timeout=1)
        wait_until(lambda: "all ready" in station.output, f"{name} is ready", timeout=120)
        assert fleet_command("start").stdout == "marching\n"
        station.finish()
        assert "taking over" not in station.output
        return np.array([place_of(robot) for robot in TRUTH.names])

    start_bases(ros2, tmp_path, TRUTH)
    robots = {name: boot(name) for name in TRUTH.names}

    first = run("east", duration=15)
    assert np.diff(np.sort(first[:, 0])) == pytest.approx([0.6, 0.6], abs=0.05)

    robots["tb2"].process.kill()
    wait_until(lambda: not robots["tb2"].processes(), "tb2 is off")
    robots["tb2"] = boot("tb2")
    goal, floor = first[0] + (0.8, 0.3), floor_of((0.1, 0.1, 7.9, 3.9), origin=(-3, -2, 0))
    march = {"speed": 0.1, "spacing": 0.5, "route": [goal]}
    second = run("mapped", duration=25, map=floor, march=march)
    assert [math.dist(place, goal) for place in second] == pytest.approx([0, 0.5, 1], abs=0.06)

    ring = {"robots": UNPLACED[:2], "coordination": "decentralized", "duration": 15}
    third = run("two", **ring, **{"march.spacing": 0.8})
    assert third[0] - third[1] == pytest.approx([0.8, 0], abs=0.05)
    assert third[2] == pytest.approx(second[2], abs=1e-9)
    table = fleet_command("status").stdout
    assert "not in this run's scenario" in table or "waiting for a base station" in table

    for robot in robots.values():
        robot.process.send_signal(signal.SIGINT)
    for robot in robots.values():
        robot.finish()


def test_keys_are_valid_on_a_clock_that_is_years_behind(fleet_command, tmp_path):
    pytest.importorskip("sros2", reason="needs sros2")
    assert fleet_command("keys", str(tmp_path / "keys"), "tb1").returncode == 0
    key, then = tmp_path / "keys/enclaves/robots/tb1", datetime(2020, 1, 1)
    trust = ["-attime", f"{then.timestamp():.0f}", "-CAfile", key / "identity_ca.cert.pem"]
    subprocess.run(["openssl", "verify", *trust, key / "cert.pem"], check=True)
    verify = ["openssl", "smime", "-verify", "-text", *trust, "-in"]
    subprocess.check_output([*verify, key / "governance.p7s"])
    rights = ElementTree.fromstring(subprocess.check_output([*verify, key / "permissions.p7s"]))
    assert rights.findtext(".//not_before") < then.isoformat()


def test_with_keys_the_fleet_marches_and_a_stranger_can_neither_start_nor_drive_it(
    ros2, launch, fleet_command, tmp_path, monkeypatch
):
    pytest.importorskip("sros2", reason="needs sros2, and a DDS that is built with security")
    keys = tmp_path / "keys"
    assert fleet_command("keys", str(keys), *TRUTH.names, "--rehearsal").returncode == 0

    def hold_key(enclave):
        monkeypatch.setenv("ROS_SECURITY_ENABLE", "true" if enclave else "false")
        monkeypatch.setenv("ROS_SECURITY_STRATEGY", "Enforce")
        monkeypatch.setenv("ROS_SECURITY_KEYSTORE", str(keys))
        monkeypatch.setenv("ROS_SECURITY_ENCLAVE_OVERRIDE", enclave)

    hold_key("/rehearsal")
    _, file = start_bases(ros2, tmp_path, TRUTH)
    hold_key("")
    for name in TRUTH.names:
        launch("robot", robot=name, keystore=keys, timeout=1)
    station = launch("base_station", scenario=file, keystore=keys, record=True, timeout=1)
    wait_until(lambda: "all ready" in station.output, "the pre-flight check passes", timeout=120)

    drive = ("topic", "pub", "-w", "0", "-r", "50", "/tb1/cmd_vel", "geometry_msgs/msg/Twist")
    stranger = ros2(*drive, "{linear: {x: 0.2}}")
    wait_until(lambda: "publishing #100" in stranger.output, "the stranger has tried")
    assert "no base station answers" in fleet_command("start", "--timeout", "5").stderr
    hold_key("/robots/tb2")
    assert fleet_command("start", "--timeout", "5").returncode != 0
    mate = ros2(*drive, "{linear: {x: 0.2}}")
    assert mate.process.wait(60) != 0

    hold_key("/station")
    assert place_of("tb1") == pytest.approx([0, 0], abs=1e-9)
    assert fleet_command("start").stdout == "marching\n"
    ros2("run", "line_march_ros", "trip_node", "--ros-args", "-p", f"scenario:={file}")
    assert "marches at a velocity" in fleet_command("goto", "1", "1", "--timeout", "60").stderr
    wait_for_motion("tb1", 1.0, topic="ground_truth")
    station.process.send_signal(signal.SIGINT)
    assert station.finish().summary["in_line"]
