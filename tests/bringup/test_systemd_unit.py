"""The unit's command, with the variables that systemd would give it."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "config" / "systemd"
TURTLEBOT4_SETUP = """
export ROBOT_NAMESPACE=/tb4
export ROS_DOMAIN_ID=7
export ROS_DISCOVERY_SERVER="127.0.0.1:11811;"
"""


@pytest.mark.parametrize(
    ("setup", "expected"),
    [(None, "robot:=tb1 30"), (TURTLEBOT4_SETUP, "robot:=tb4 7 127.0.0.1:11811;")],
    ids=["TurtleBot3", "TurtleBot 4"],
)
def test_launch_gets_the_robots_own_settings_or_else_those_of_our_file(tmp_path, setup, expected):
    unit = (FOLDER / "line-march.service").read_text().replace("\\\n", " ")
    lines = shlex.split((FOLDER / "line-march.env").read_text(), comments=True)
    variables = dict(line.split("=", 1) for line in lines)
    variables.update(WORKSPACE=str(tmp_path), ROBOT_SETUP=str(tmp_path / "robot.bash"))
    if setup:
        (tmp_path / "robot.bash").write_text(setup)
    (tmp_path / "install").mkdir()
    # In place of becoming the launch, the shell tells what the launch would get.
    tell = "exec() { echo $5 $ROS_DOMAIN_ID $ROS_DISCOVERY_SERVER; }"
    (tmp_path / "install" / "setup.bash").write_text(tell)
    command = shlex.split(re.findall(r"^ExecStart=(.*)", unit, re.M)[0].replace("$$", "$"))
    told = subprocess.check_output(command, env={"PATH": os.defpath, **variables}, text=True)
    assert told.strip() == expected
