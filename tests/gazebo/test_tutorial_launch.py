"""The tutorial's steps in Gazebo and on the model of the real robots."""

import json
import re
import signal
import subprocess

import pytest
from gazebo.launching import wait_until
from tutorial import commands_of, save_files


@pytest.mark.gazebo
def test_own_scenario_ends_in_line_in_gazebo_and_is_recorded(ros2, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    save_files(tmp_path)
    (command,) = commands_of(7)
    ros2(*command[1:]).finish(timeout=900)
    assert json.loads((tmp_path / "in-gazebo" / "summary.json").read_text())["ends_in_line"]
    assert (tmp_path / "in-gazebo" / "bag" / "metadata.yaml").exists()


def test_script_waits_until_the_line_has_arrived(ros2, tmp_path):
    save_files(tmp_path)
    launch, script = commands_of(8)
    run = ros2(*launch[1:])
    wait_until(lambda: "ready to measure" in run.output, "the fleet is heard", timeout=120)
    assert "arrived" in subprocess.check_output(script, cwd=tmp_path, text=True, timeout=300)
    run.process.send_signal(signal.SIGINT)
    assert run.finish().summary["arrived"]


def test_rehearsal_marches_a_metre_and_halts_in_line(ros2, fleet_command, tmp_path):
    save_files(tmp_path)
    *commands, doctor, start = commands_of(9)
    _, *robots, station = (ros2(*command[1:]) for command in commands)
    wait_until(lambda: "all ready" in station.output, "the pre-flight check passes", timeout=120)
    checked = subprocess.run(doctor, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "tb2 odometry" in checked.stdout
    assert not re.search("^problem +tb", checked.stdout, re.M), checked.stdout
    assert fleet_command(*start[2:]).stdout == "marching\n"
    station.finish()
    summary = json.loads((tmp_path / "rehearsal" / "summary.json").read_text())
    assert summary["ends_in_line"]
    assert max(each["path_length"] for each in summary["robots"].values()) > 0.95
    for robot in robots:
        robot.process.send_signal(signal.SIGINT)
        robot.finish()
