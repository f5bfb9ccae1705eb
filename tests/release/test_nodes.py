"""What the running nodes of release 623882e showed to other programs."""

import math
import re
from pathlib import Path

import pytest
import yaml

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import Twist
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import burgers

from line_march import load_scenario, with_key
from line_march_msgs.msg import Chain, Itinerary

pytestmark = pytest.mark.ros

HERE = Path(__file__).parent / "623882e"
RELEASED = yaml.safe_load((HERE / "interfaces.yaml").read_text())
SCENARIO = load_scenario(HERE / "written.yaml")
for key, value in {
    "duration": 3600,
    "robots": [{"name": f"tb{n}", "pose": [0.9 - 0.45 * n, 0.5]} for n in (1, 2, 3)],
    "obstacles": [{"position": [0, 1.2], "radius": 0.1}],
}.items():
    SCENARIO = with_key(SCENARIO, key, value)


def start_every_node(fleet):
    """Each marcher has other options, and so other topics."""
    fleet.start_all(
        sim_node={"lidar": True, "amcl": True, "amcl_deviation": 0.02},
        supervisor_node={"run": "first"},
        tb1={"localization": "external", "station_timeout": 1, "guard": False},
        tb2={"localization": "external", "pose_topic": "amcl_pose", "guard": False},
        tb3={"scenario": "", "scan_topic": "scan"},
        monitor_node={"pose_topic": "ground_truth"},
    )
    for name in ("failure_injector", "obstacle_node", "markers_node", "clock_node"):
        fleet.start(name)


def endpoints(node):
    """Give a line for each publisher, subscription and service in the ROS graph."""
    found = {
        f"{name} {kind}" for name, kinds in node.get_service_names_and_types() for kind in kinds
    }
    for topic, _ in node.get_topic_names_and_types():
        for verb, ends in (
            ("publishes", node.get_publishers_info_by_topic(topic)),
            ("subscribes", node.get_subscriptions_info_by_topic(topic)),
        ):
            for end in (end for end in ends if end.node_name != node.get_name()):
                qos = f"{end.qos_profile.reliability.name} {end.qos_profile.durability.name}"
                found.add(f"{topic} {end.topic_type} {verb} {qos.lower()}")
    return {re.sub(r"^/tb\d", "/<robot>", line) for line in found}


def test_nodes_keep_every_topic_and_service_with_its_type_and_qos(tmp_path):
    with running_fleet(SCENARIO, tmp_path, simulated=False) as fleet:
        start_every_node(fleet)
        missing = set(RELEASED["graph"])

        def all_seen():
            missing.difference_update(endpoints(fleet.node))
            return not missing

        # The set, and not a text, so that a failure names what is still missing then.
        fleet.wait_until(all_seen, missing)


def test_topics_that_need_tf_keep_their_names():
    names = [value for value in vars(topics).values() if isinstance(value, str)]
    assert set(RELEASED["topics with tf"]) - set(names) == set()


def drive_until(fleet, forward, turning, condition):
    """Send a teleop command until a chain meets a condition, and give that chain."""
    twist, chains = Twist(), []
    twist.linear.x, twist.angular.z = forward, turning
    teleop = fleet.node.create_publisher(Twist, "/line_march/cmd_vel", 1)
    fleet.node.create_subscription(Chain, "/line_march/chain", chains.append, topics.LATEST)

    def is_met():
        teleop.publish(twist)
        return chains and condition(chains[-1])

    fleet.wait_for_link(is_met, "obedience")
    return chains[-1]


def test_steered_angle_is_in_the_lowest_20_bits_of_the_revision(tmp_path):
    with running_fleet(burgers(1), tmp_path, hardware=False) as fleet:
        fleet.start_all(supervisor_node={"autostart": True})
        orders = drive_until(fleet, 0.1, -0.1, lambda chain: chain.orders.velocity_y < -0.01).orders
    angle = math.atan2(orders.velocity_y, orders.velocity_x) % math.tau
    assert orders.revision % 2**20 == pytest.approx(angle / math.tau * 2**20, abs=1)
    assert (orders.mode, orders.steered) == (1, True)


def test_line_that_parks_renews_at_minus_infinity_and_a_driven_heads_march_is_its_twist(tmp_path):
    with running_fleet(load_scenario(HERE / "written.yaml"), tmp_path, hardware=False) as fleet:
        plans = []
        fleet.node.create_subscription(
            Itinerary, "/line_march/itinerary", plans.append, topics.LATCHED
        )
        fleet.start_all(supervisor_node={"autostart": True})
        fleet.wait_for_link(lambda: plans, "plan")
        chain = drive_until(fleet, 0.05, 0.2, lambda chain: 6 in chain.moves)
        fleet.wait_until(lambda: plans[-1].driven, "track of the head")
    assert (plans[0].errand, plans[0].driven, plans[0].renew_within) == (0, False, -math.inf)
    assert [*plans[0].route[-2:], *plans[0].line] == pytest.approx([2.0, 0.8, 0, 1])
    assert plans[-1].errand == 1
    assert (chain.moves[0], *chain.march[:2]) == pytest.approx((6, 0.05, 0.2))
