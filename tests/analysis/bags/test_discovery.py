import pytest
from analysis.bags.recordings import ODOMETRY, scenario_of_three

from line_march.analysis.bags import BagError
from line_march.analysis.bags.identifying.discovery import PoseRequest, find_topics, robot_name
from line_march.analysis.bags.reading.storage import Contents

MOCAP = {f"/mocap/tb{number}/pose": "geometry_msgs/msg/PoseStamped" for number in (1, 2)}


def find(odometry, others=(), poses=(), scenario=None):
    contents = Contents(types={**dict.fromkeys(odometry, ODOMETRY), **dict(others)})
    return find_topics(contents, [PoseRequest.parse(text) for text in poses], scenario)


@pytest.mark.parametrize(
    ("topic", "name"),
    [
        ("/odom", "robot"),
        ("odom", "robot"),
        ("/tb1/odom", "tb1"),
        ("/lab/tb1/odom", "lab_tb1"),
        ("/tb1/odometry/filtered", "tb1"),
        ("/tb1/diff_drive_controller/odom", "tb1"),
    ],
)
def test_a_robot_is_named_after_its_namespace(topic, name):
    assert robot_name(topic) == name


def test_robots_come_in_the_order_of_their_numbers():
    assert list(find(["/tb10/odom", "/tb2/odom", "/tb1/odom"])[0]) == ["tb1", "tb2", "tb10"]


def test_of_two_odometries_of_one_robot_the_plain_one_is_used_and_the_other_named():
    topics, notes = find(["/tb1/ground_truth", "/tb1/odom"])
    assert topics == {"tb1": "/tb1/odom"}
    assert "/tb1/ground_truth was left out in favour of /tb1/odom" in notes[0]


def test_named_topics_replace_odometry_and_a_scenario_fills_in_the_rest():
    odometry = ["/tb1/odom", "/tb2/odom", "/tb3/odom"]
    assert find(odometry, MOCAP, ["lead=mocap/tb2/pose"])[0] == {"lead": "/mocap/tb2/pose"}
    topics, notes = find(odometry, MOCAP, ["/mocap/*/pose"], scenario_of_three())
    assert topics == {"tb1": "/mocap/tb1/pose", "tb2": "/mocap/tb2/pose", "tb3": "/tb3/odom"}
    assert notes == []


def test_the_body_of_an_obstacle_in_gazebo_is_no_robot():
    odometry = ["/line_march/bodies/cart/odom", "/tb1/odom"]
    assert find(odometry) == ({"tb1": "/tb1/odom"}, [])
    scenario = scenario_of_three(obstacles=[{"name": "cart", "position": [5, 9], "radius": 0.2}])
    assert find(odometry, scenario=scenario)[0]["cart"] == odometry[0]


def test_a_bare_odom_is_the_one_robot_of_the_scenario_that_is_left():
    topics, _ = find(["/odom", "/tb2/odom", "/tb3/odom"], scenario=scenario_of_three())
    assert topics["tb1"] == "/odom"


def test_robots_on_one_side_only_are_named():
    topics, notes = find(["/tb1/odom", "/tb2/odom", "/guest/odom"], scenario=scenario_of_three())
    assert list(topics) == ["tb1", "tb2"]
    assert notes[0] == "Not in the scenario, and left out: /guest/odom."
    assert notes[1].startswith("No poses of tb3")


@pytest.mark.parametrize(
    ("odometry", "poses", "cause"),
    [
        ([], [], r"no odometry .* as in --pose /mocap/tb1/pose"),
        ([], ["/typo"], r"no messages on /typo\. Topics found: /mocap/tb1/pose"),
        ([], ["/scan"], "/scan is a sensor_msgs/msg/LaserScan, and --pose takes Odometry"),
        ([], ["tb1=/mocap/*"], "would both be robot 'tb1'"),
        (["/a/odom", "/b/odom"], [], r"none of the scenario's robots \(tb1, tb2, tb3\)"),
    ],
)
def test_topics_that_give_no_fleet_are_refused_with_the_mend(odometry, poses, cause):
    others = {**MOCAP, "/scan": "sensor_msgs/msg/LaserScan"}
    with pytest.raises(BagError, match=cause):
        find(odometry, others, poses, scenario_of_three())
