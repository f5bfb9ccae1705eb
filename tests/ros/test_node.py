import subprocess

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.isolation import private_domain
from ros.fleet import node_command

pytestmark = pytest.mark.ros


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (["sim_node"], "no scenario is named"),
        (["marcher_node", "r2d2", {}], "the namespace '/r2d2' is no robot of the scenario"),
        (["marcher_node", "tb1", {"scan_topic": "a b"}], "topic name must not contain"),
        (["marcher_node", "tb1", {"timeout": -1}], "parameter timeout is -1; it takes a number"),
        (["monitor_node", None, {"out": "."}], "already holds a run"),
    ],
)
def test_bad_input_ends_a_node_with_one_line_and_status_two(command, complaint, tmp_path):
    (tmp_path / "summary.json").write_text("mine")
    parameters = {"scenario": "turtlebot3", **command[2]} if command[2:] else {}
    with private_domain():
        result = subprocess.run(
            node_command(*command[:2], **parameters),
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert result.returncode == 2
    [line] = result.stderr.splitlines()
    assert complaint in line
    assert (tmp_path / "summary.json").read_text() == "mine"
