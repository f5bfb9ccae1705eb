"""Who the robots of a bag are."""

import pytest
from analysis.bags.recordings import (
    EPOCH,
    POSE,
    drive,
    notes,
    scenario_of_three,
    travel,
    with_noisy_copy,
)

from line_march.analysis.bags import BagError
from line_march.analysis.bags.identifying.names import identity_of

MOCAP = [each for n in (1, 2) for each in drive(f"/mocap/tb{n}/pose", 5.6 - 0.6 * n, kind=POSE)]
SCAN = [("/scan", "sensor_msgs/msg/LaserScan", EPOCH, b"never decoded")]


def in_line(topics, gap=0.6):
    return [each for n, topic in enumerate(topics) for each in drive(topic, 5 - gap * n, seconds=4)]


@pytest.mark.parametrize(
    ("topic", "name"),
    [
        ("/odom", "robot"),
        ("odom", "robot"),
        ("/tb1/odom", "tb1"),
        ("/lab/tb1/odom", "lab_tb1"),
        ("/tb1/odometry/filtered", "tb1"),
        ("/tb1/diff_drive_controller/odom", "tb1"),
        ("/tb1/my_position", "tb1"),
        ("/wheel_bot/odom", "wheel_bot"),
        ("/model/tb1/odometry", "tb1"),
    ],
)
def test_a_robot_is_named_after_its_namespace(topic, name):
    assert identity_of(topic).short_name == name


def test_robots_come_in_the_order_of_their_numbers(analyze):
    run = analyze(in_line(["/tb10/odom", "/tb2/odom", "/tb1/odom"]))
    assert list(run.sources) == ["tb1", "tb2", "tb10"]


@pytest.mark.parametrize(
    "robots",
    [
        {"robot1": "/robot1_odom", "robot2": "/robot2_odom"},
        {"robot": "/odom", "robot2": "/odom2"},
        {"robot1": "/odom_1", "robot2": "/odom_2"},
        {"alice": "/odom_alice", "bob": "/odom_bob"},
        {"alice": "/odom/alice", "bob": "/odom/bob"},
        {"fleet_alice": "/fleet/alice_odom", "fleet_bob": "/fleet/bob_odom"},
        {"floor1_tb1": "/floor1/tb1/odom", "floor1_tb2": "/floor1/tb2/odom"},
        {"tb1": "/ground_truth/tb1", "tb2": "/ground_truth/tb2"},
    ],
    ids=lambda robots: " ".join(robots.values()),
)
def test_flat_names_are_different_robots_whose_collision_shows(analyze, robots):
    messages = in_line(robots.values(), gap=0.2)
    for run in (analyze(messages), analyze(messages, poses=["/*"])):
        assert run.sources == robots
        assert run.summary.min_robot_margin == pytest.approx(-0.06)
        assert "--pose" not in notes(run)


@pytest.mark.parametrize(
    "other",
    [
        "/tb1/ground_truth",
        "/tb1/ground_truth/odom",
        "/tb1/wheel/odometry",
        "/tb1/odom_rf2o",
        "/tb1/zed2/odom",
        "/tb1_odom",
        "/vicon/tb1/odom",
    ],
)
def test_of_two_odometries_of_one_robot_the_plain_one_is_used_and_the_other_named(analyze, other):
    run = analyze(in_line([other, "/tb1/odom", "/tb2/odom"]))
    assert run.sources == {"tb1": "/tb1/odom", "tb2": "/tb2/odom"}
    assert run.notes[0].startswith(f"{other} was left out in favour of /tb1/odom")
    assert "--pose" in run.notes[0]


def test_frames_name_the_robots_where_topics_do_not(analyze):
    first, second = (
        drive(topic, n, child=f"tb{n}/base_link") for n, topic in [(1, "/odom"), (2, "/odom_raw")]
    )
    assert analyze(first + second).sources == {"tb1": "/odom", "tb2": "/odom_raw"}


@pytest.mark.parametrize(
    ("other", "robots", "doubt"),
    [
        (lambda time: (0.1 * time, 0.01, 0), ["robot"], "/zed/odom was left out"),
        (lambda time: (0.1 * time, 1, 0), ["robot", "zed"], "If they are one, choose its topic"),
        (lambda time: (0.3 * time, 1, 0), ["robot", "zed"], None),
    ],
    ids=["same place", "same pace", "another pace"],
)
def test_motion_settles_what_names_leave_open(analyze, other, robots, doubt):
    run = analyze(drive("/odom", 0) + travel("/zed/odom", other))
    assert list(run.sources) == robots
    assert doubt in notes(run) if doubt else "--pose" not in notes(run)


@pytest.mark.parametrize("namespace", ["", "/tb1"])
@pytest.mark.parametrize(("noise", "speed"), [(0.05, 0.1), (0.1, 0.1), (0.05, 0)])
def test_a_noisy_copy_of_the_odometry_is_the_same_robot(analyze, namespace, noise, speed):
    run = analyze(with_noisy_copy(f"{namespace}/odom", noise, speed))
    assert list(run.sources.values()) == [f"{namespace}/odom"]
    assert f"{namespace}/odom_noisy was left out" in notes(run)


def test_topics_that_may_be_one_robot_get_no_margin_until_both_are_named(analyze):
    messages = in_line(["/zed/odom", "/odom"], gap=0.2)
    assert analyze(messages).summary.min_margin is None
    assert analyze(messages, poses=["/*"]).summary.min_margin == pytest.approx(-0.06)


def test_topics_of_one_name_that_move_differently_are_doubted_and_can_be_split(analyze):
    messages = drive("/odom", 0) + travel("/wheel/odom", lambda time: (0.3 * time, 1, 0))
    assert "although they move differently" in notes(analyze(messages))
    assert list(analyze(messages, poses=["a=/odom", "b=/wheel/odom"]).sources) == ["a", "b"]


def test_another_pace_under_a_robots_namespace_is_another_robot(analyze):
    other = travel("/lab/guest/odom", lambda time: (0.3 * time, 1, 0))
    assert list(analyze(drive("/lab/odom", 0) + other).sources) == ["lab", "lab_guest"]


def test_named_topics_replace_odometry_and_a_scenario_fills_in_the_rest(analyze):
    messages = in_line(["/tb1/odom", "/tb2/odom", "/tb3/odom"]) + MOCAP
    assert analyze(messages, poses=["lead=mocap/tb2/pose"]).sources == {"lead": "/mocap/tb2/pose"}
    run = analyze(messages, scenario_of_three(), poses=["/mocap/*/pose"], end=4)
    assert run.sources == {"tb1": "/mocap/tb1/pose", "tb2": "/mocap/tb2/pose", "tb3": "/tb3/odom"}
    assert run.notes == ()


def test_the_body_of_an_obstacle_in_gazebo_is_no_robot(analyze):
    messages = drive("/tb1/odom", 5) + drive("/line_march/bodies/cart/odom", 5, 1)
    assert analyze(messages).sources == {"tb1": "/tb1/odom"}
    scenario = scenario_of_three(obstacles=[{"name": "cart", "position": [5, 9], "radius": 0.2}])
    assert analyze(messages, scenario).summary.min_obstacle_margin == pytest.approx(0.67)


def test_a_bare_odom_is_the_one_robot_of_the_scenario_that_is_left(analyze):
    run = analyze(in_line(["/odom", "/tb2/odom", "/tb3/odom"]), scenario_of_three())
    assert run.sources["tb1"] == "/odom"


def test_flat_names_match_the_scenarios_robots(analyze):
    run = analyze(in_line(["/tb1_odom", "/odom_tb2", "/odom/tb3"]), scenario_of_three())
    assert run.summary.final_order == ("tb1", "tb2", "tb3")


def test_robots_on_one_side_only_are_named(analyze):
    run = analyze(in_line(["/tb1/odom", "/tb2/odom", "/guest/odom"]), scenario_of_three())
    assert list(run.sources) == ["tb1", "tb2"]
    assert run.notes[0] == "Not in the scenario, and left out: /guest/odom."
    assert run.notes[1].startswith("No poses of tb3")


@pytest.mark.parametrize(
    ("odometry", "poses", "cause"),
    [
        ([], [], r"no odometry .* as in --pose /mocap/tb1/pose"),
        ([], ["/typo"], r"no messages on /typo\. Topics found: /mocap/tb1/pose"),
        ([], ["/scan"], "/scan is a sensor_msgs/msg/LaserScan, and --pose takes Odometry"),
        ([], ["tf:base"], "no moving frame in TF matches tf:base"),
        ([], ["tb1=/mocap/*"], "would both be robot 'tb1'"),
        (["/tb1/odom"], ["lead=/mocap/tb1/pose"], "/mocap/tb1/pose is none of the scenario's"),
        (["/a/odom", "/b/odom"], [], r"none of the scenario's robots \(tb1, tb2, tb3\)"),
    ],
)
def test_topics_that_give_no_fleet_are_refused_with_the_mend(analyze, odometry, poses, cause):
    with pytest.raises(BagError, match=cause):
        analyze(in_line(odometry) + MOCAP + SCAN, scenario_of_three(), poses=poses)
