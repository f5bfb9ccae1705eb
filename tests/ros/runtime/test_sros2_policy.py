from fnmatch import fnmatch
from xml.etree import ElementTree

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2")

from line_march_ros.nodes.keymaker import make_keys
from line_march_ros.runtime import topics
from line_march_ros.runtime.sros2_policy import policy_text

from line_march.errors import InputError

POLICY = ElementTree.fromstring(policy_text(["tb1", "tb10"]))


def who_may(right, name, policy=POLICY):
    return [
        enclave.get("path")
        for enclave in policy.iter("enclave")
        if any(fnmatch(name, each.text) for each in enclave.iterfind(f".//*[@{right}='ALLOW']/*"))
    ]


def test_only_a_robot_reaches_its_wheels_and_only_the_station_gives_orders():
    for robot in ("tb1", "tb10"):
        assert who_may("publish", f"/{robot}/cmd_vel") == [f"/robots/{robot}"]
    for topic in (topics.ORDERS, topics.RUN, topics.RUN_SCENARIO, topics.GOAL, topics.STEERING):
        assert who_may("publish", topic) == ["/station"]
    assert who_may("request", topics.START) == ["/station"]
    assert len(who_may("publish", "/tb1/slot")) == 3


@pytest.mark.parametrize("action", [topics.MARCH, f"{topics.NAV2}/navigate_to_pose"])
def test_only_the_station_serves_and_calls_the_actions(action):
    for right, part in ("request", "send_goal"), ("reply", "get_result"), ("publish", "feedback"):
        assert who_may(right, f"{action}/_action/{part}") == ["/station"]
    assert who_may("request", topics.CANCEL) == ["/station"]


def test_the_station_may_advertise_the_default_topics_of_the_tools_in_rviz():
    for topic in ("/goal_pose", "/initialpose"):
        assert who_may("publish", topic) == ["/station"]


def test_every_key_may_hear_of_runs_as_every_node_listens_for_them():
    policy = ElementTree.fromstring(policy_text(["tb1"], rehearsal=True))
    assert who_may("subscribe", topics.RUN, policy) == ["/robots/tb1", "/station", "/rehearsal"]


@pytest.mark.parametrize(
    ("robots", "message"),
    [(["tb*"], "not a valid ROS name"), (["line_march"], "rename it"), (["tb1"], "no keystore")],
)
def test_bad_names_and_a_folder_with_other_files_are_refused(tmp_path, robots, message):
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(InputError, match=message):
        make_keys(tmp_path, robots, rehearsal=False)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]
