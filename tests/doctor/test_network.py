import math

import numpy as np
import pytest

from line_march.doctor.facts import Endpoint, NetworkFacts, RobotFacts, SensorFacts, TopicFacts
from line_march.doctor.findings import Severity, ok
from line_march.doctor.network import judge_network, robots_among
from line_march.fleet.statuses import DiagnosticsCache, HeardStatus
from line_march.robot.localization.transforms import Placing
from line_march.scenario import load_scenario
from line_march.scenario.world_keys import LidarModel
from line_march.sim.world.laser import Laser

OFFICE = load_scenario("office")
ODOMETRY = Endpoint("diff_drive", "nav_msgs/msg/Odometry")
BASE = Endpoint("turtlebot3_node", "geometry_msgs/msg/Twist")
STAMPED = "geometry_msgs/msg/TwistStamped"
MOUNT = Placing((-0.032, 0.0, 0.0))


def scan_from(pose, turn=0.0, people=()):
    mount, lidar = (*MOUNT.pose[:2], turn), LidarModel("exact", noise=0.0)
    laser = Laser(lidar, mount, OFFICE.map, np.random.default_rng(0))
    discs = [*((*start[:2], 0.08) for start in OFFICE.starts[1:]), *people]
    laser.follow(0.0, pose)
    return laser.scan(np.array([(x, y, 0.0, 0.0, radius) for x, y, radius in discs]))


def status(condition, message="", distribution="humble"):
    values = {"condition": condition, "ros_distro": distribution}
    return DiagnosticsCache(tb1=HeardStatus(0.0, message, values))


def sensor(rate, *frames, until=3.0):
    return SensorFacts(np.arange(0.0, until, 1 / rate).tolist(), {frames})


SCAN = scan_from(OFFICE.starts[0])
SOUND_TOPICS = {
    "/tb1/odom": TopicFacts([ODOMETRY]),
    "/tb1/scan": TopicFacts([Endpoint("lds", "sensor_msgs/msg/LaserScan")]),
    "/tb1/cmd_vel": TopicFacts(
        [BASE._replace(node="marcher_node"), BASE._replace(node="guard")],
        [BASE, BASE._replace(node="rosbag2_recorder")],
    ),
}


def judged(topics=(), fleet=(), **changes):
    """Judge a sound tb1 on its mark in the office, with some changes."""
    sound = {
        "odometry": sensor(20, "tb1/odom", "tb1/base_footprint"),
        "scans": sensor(5, "base_scan"),
        "last_scan": SCAN,
        "mount": MOUNT,
    }
    robot = RobotFacts("/tb1/odom", "/tb1/cmd_vel", "/tb1/scan", **{**sound, **changes})
    rest = {"robots": {"tb1": robot}, "statuses": status("standby"), **dict(fleet)}
    facts = NetworkFacts("rmw", ended_at=3.0, topics={**SOUND_TOPICS, **dict(topics)}, **rest)
    return judge_network(facts, "humble", OFFICE)


def complaints(**changes):
    return [each for each in judged(**changes) if each.severity is not Severity.OK]


def commands(publishers=(), subscribers=(BASE,)):
    return {"topics": {"/tb1/cmd_vel": TopicFacts(publishers, subscribers)}}


def published(topic, *publishers):
    return {"topics": {topic: TopicFacts(publishers)}}


def ranges(values):
    return {"last_scan": SCAN._replace(ranges=np.broadcast_to(values, SCAN.ranges.shape))}


def test_sound_robot_is_described_in_numbers():
    assert not complaints()
    assert {each.subject: each.text for each in judged()}.items() >= {
        "tb1 base": "turtlebot3_node takes geometry_msgs/msg/Twist on /tb1/cmd_vel",
        "tb1 odometry": "/tb1/odom comes at 20 Hz",
        "tb1 lidar": "/tb1/scan comes at 5 Hz",
        "tb1 map": "from its start pose, 100% of its scan fits the map",
    }.items()


NO_ODOMETRY = {"odometry": SensorFacts()}
ELSEWHERE = {"/tb1/odom": TopicFacts(), "/tb1/drive/odom": TopicFacts([ODOMETRY])}
NOTHING = dict.fromkeys(SOUND_TOPICS, TopicFacts())
FAULTS = [
    ({"fleet": {"robots": {}}}, "problem fleet: no robot is heard", "multicast"),
    ({"fleet": {"stations": 2, "statuses": None}}, "problem fleet: 2 base", "end"),
    (published("/odom", ODOMETRY), "problem fleet: a base publishes /odom", "namespace:="),
    (published("/clock", ODOMETRY), "warning fleet: a simulation", "ROS_DOMAIN_ID"),
    (published("/tb9/odom", ODOMETRY), "warning fleet: the scenario does not name tb9", "floor"),
    ({"topics": NOTHING, "fleet": {"statuses": status("silent")}}, "problem tb1: nothing", ":=tb1"),
    (commands(subscribers=[]), "problem tb1 base: nothing subscribes", "namespace:=tb1"),
    (commands(subscribers=[ODOMETRY]), "problem tb1 base: /tb1/cmd_vel takes", "command_topic"),
    (commands(subscribers=[BASE, BASE]), "warning tb1 base", "simulation"),
    (commands([Endpoint("marcher_node", STAMPED)]), "problem tb1 base: marcher_node sends", "auto"),
    (commands([BASE._replace(node="teleop")]), "warning tb1 base: teleop publishes", "end it"),
    (NO_ODOMETRY, "problem tb1 odometry: /tb1/odom has a publisher, but is silent", "restart"),
    ({**NO_ODOMETRY, "topics": ELSEWHERE}, "problem tb1 odometry", "odometry_topic: drive/odom"),
    ({**NO_ODOMETRY, **published("/tb1/odom", BASE)}, "problem tb1 odometry", "publish nav_msgs"),
    (published("/tb1/odom", ODOMETRY, ODOMETRY), "problem tb1 odometry", "name of its own"),
    ({"odometry": sensor(6, "odom", "base")}, "warning tb1 odometry", "power saving"),
    ({"odometry": sensor(20, "odom", "base", until=2.5)}, "warning tb1 odometry", "power saving"),
    ({"odometry": sensor(20, "tb2/odom", "base")}, "problem tb1 odometry: a marcher", "namespace"),
    ({"scans": sensor(5, "map")}, "problem tb1 lidar: a marcher would ignore", "namespace"),
    ({"scans": SensorFacts(), **published("/tb1/scan")}, "warning tb1 lidar: nothing", "LDS_MODEL"),
    ({"mount": None}, "warning tb1 lidar: TF does not place 'base_scan'", "robot_state_publisher"),
    (ranges(0.0), "warning tb1 lidar: every range is invalid", "uncover"),
    (ranges([0.13, *SCAN.ranges[1:]]), "problem tb1 lidar: it sees something 0.10 m", "cables"),
    ({"fleet": {"statuses": DiagnosticsCache()}}, "warning tb1 marcher: it is not", "robot:=tb1"),
    ({"fleet": {"statuses": status("stuck", "told to")}}, "warning tb1 marcher: told to", "docs/"),
    ({"fleet": {"stations": 1}}, "warning tb1 marcher", "Symptoms"),
    ({"fleet": {"statuses": status("ready", "", "jazzy")}}, "problem tb1 marcher", "one distri"),
]


@pytest.mark.parametrize(("changes", "start", "fix"), FAULTS, ids=[each[1] for each in FAULTS])
def test_each_fault_gives_one_finding_with_its_fix(changes, start, fix):
    (found,) = complaints(**changes)
    assert f"{found.severity.value} {found.subject}: {found.text}".startswith(start)
    assert fix in found.fix


def test_lidar_that_says_nothing_is_in_range_is_not_blind():
    assert not complaints(**ranges(math.inf))


@pytest.mark.parametrize(
    ("error", "fits"),
    [
        ((0.04, -0.04, 0.04), True),
        ((0.4, 0.4, 0.0), False),
        ((0.0, 0.0, 0.5), False),
        ((0.0, 0.0, math.pi), False),
        ((4.0, 2.0, 0.0), False),
    ],
)
def test_scan_fits_the_map_only_near_the_mark_also_beside_a_person(error, fits):
    scan = scan_from(tuple(np.add(OFFICE.starts[0], error)), people=[(2.6, 3.0, 0.2)])
    assert [each.subject for each in complaints(last_scan=scan)] == ([] if fits else ["tb1 map"])


def test_turned_or_upside_down_lidar_fits_the_map_by_its_place_in_tf():
    turned = scan_from(OFFICE.starts[0], turn=math.pi / 2)
    assert not complaints(last_scan=turned, mount=Placing((-0.032, 0.0, math.pi / 2)))
    mirrored = SCAN._replace(angles=-SCAN.angles)
    assert not complaints(last_scan=mirrored, mount=MOUNT._replace(is_upside_down=True))
    assert complaints(last_scan=turned)
    assert complaints(last_scan=mirrored)


def test_robots_are_found_by_their_odometry_alone():
    names = ("/a/odom", "/b/drive/odom", "/odom", "/c/ground_truth", "/line_march/bodies/cart/odom")
    topics = {**{name: [ODOMETRY.type] for name in names}, "/d/odom": [STAMPED]}
    assert robots_among(topics) == {"a", "b"}


def test_words_from_the_network_cannot_steer_the_terminal():
    assert ok("tb1 marcher", "a\x1b[2J\nb").lines() == ["ok       tb1 marcher: a[2Jb"]
