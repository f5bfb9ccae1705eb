"""The tutorial's steps in Gazebo and on the model of the real robots."""

import json
import signal

import pytest
from gazebo.launching import wait_until
from tutorial import commands_of, save_files


@pytest.mark.gazebo
def test_own_scenario_ends_in_line_in_gazebo_and_is_recorded(ros2, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    save_files(tmp_path)
    (command,) = commands_of(6)
    ros2(*command[1:]).finish(timeout=900)
    assert json.loads((tmp_path / "in-gazebo" / "summary.json").read_text())["ends_in_line"]
    assert (tmp_path / "in-gazebo" / "bag" / "metadata.yaml").exists()


def test_rehearsal_marches_a_metre_and_halts_in_line(ros2, fleet_command, tmp_path):
    save_files(tmp_path)
    *commands, start = commands_of(7)
    _, *robots, station = (ros2(*command[1:]) for command in commands)
    wait_until(lambda: "all ready" in station.output, "the pre-flight check passes", timeout=120)
    assert fleet_command(*start[2:]).stdout == "marching\n"
    station.finish()
    summary = json.loads((tmp_path / "rehearsal" / "summary.json").read_text())
    assert summary["ends_in_line"]
    assert max(each["path_length"] for each in summary["robots"].values()) > 0.95
    for robot in robots:
        robot.process.send_signal(signal.SIGINT)
        robot.finish()
