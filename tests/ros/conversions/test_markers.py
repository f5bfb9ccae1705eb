import math
from pathlib import Path

import numpy as np
import pytest
import yaml

from line_march.control import FormationController
from line_march.scenario import load_scenario

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import PoseStamped
from line_march_ros.conversions.markers import fleet_markers, obstacle_markers
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import burgers
from visualization_msgs.msg import MarkerArray

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord

pytestmark = pytest.mark.ros


def group(markers, name):
    return {marker.id: marker for marker in markers if marker.ns == name}


def test_located_robots_are_drawn_with_their_radii_links_and_condition():
    scenario = load_scenario("turtlebot3")
    poses = np.array([robot.pose for robot in scenario.robots])
    poses[9] = math.nan
    condition = np.array([Condition.READY] * 8 + [Condition.STUCK, Condition.SILENT])
    formation = FormationController(scenario).decide(0.0, poses, condition == Condition.READY)
    chain = FleetRecord(scenario, 0.35).chain(0.0)
    markers = fleet_markers(
        scenario, chain._replace(pose=poses, condition=condition, formation=formation)
    )

    discs = group(markers, "safety radii")
    assert sorted(discs) == list(range(9))
    assert (discs[1].pose.position.x, discs[1].pose.position.y) == tuple(poses[1, :2])
    assert discs[1].scale.x == 2 * scenario.safety_radius
    assert group(markers, "robots")[1].pose.orientation.z == pytest.approx(
        math.sin(poses[1, 2] / 2)
    )
    assert [group(markers, "names")[robot].text for robot in (0, 8)] == ["tb1", "tb9:stuck"]
    ends = [(point.x, point.y) for point in group(markers, "chain")[0].points]
    links = [(robot, leader) for robot, leader in enumerate(formation.leader) if leader >= 0]
    assert len(links) == 7
    assert ends == [tuple(poses[robot, :2]) for link in links for robot in link]


def test_before_any_robot_reports_nothing_is_drawn():
    scenario = load_scenario("turtlebot3")
    (links,) = fleet_markers(scenario, FleetRecord(scenario, 0.35).chain(0.0))
    assert links.action == links.DELETE


def test_an_obstacle_is_a_disc_of_its_radius():
    (disc,) = obstacle_markers(np.array([[1.0, 2.0, 0.1, 0.0, 0.4]]))
    assert (disc.pose.position.x, disc.pose.position.y, disc.scale.x) == (1.0, 2.0, 0.8)
    assert disc.header.frame_id == "world"


def test_the_node_draws_a_running_fleet_on_the_topic_that_rviz_shows(tmp_path):
    rviz = yaml.safe_load((Path(__file__).parents[3] / "config" / "line_march.rviz").read_text())
    (topic,) = [
        each["Topic"]["Value"]
        for each in rviz["Visualization Manager"]["Displays"]
        if each["Class"].endswith("/MarkerArray")
    ]
    post = {"name": "post", "position": [0.0, 5.0], "radius": 0.3}
    scenario, latest = burgers(1, obstacles=[post]), {}

    def keep(message):
        latest.update({(marker.ns, marker.id): marker for marker in message.markers})

    with running_fleet(scenario, tmp_path, hardware=False, stepped=False) as fleet:
        fleet.node.create_subscription(MarkerArray, topic, keep, 10)
        fleet.start_all(supervisor_node={"autostart": True}, obstacle_node={}, markers_node={})
        fleet.wait_until(lambda: {("robots", 0), ("obstacles", 0)} <= set(latest), "markers")
        fleet.wait_until(lambda: latest["robots", 0].pose.position.x > 0.65, "moving arrow")
        goals = fleet.node.create_publisher(PoseStamped, topics.GOAL, topics.RELIABLE)
        fleet.wait_until(goals.get_subscription_count, "the supervisor")
        assert ("refusal", 0) not in latest
        goals.publish(PoseStamped())  # A straight march takes no goal.
        fleet.wait_until(lambda: ("refusal", 0) in latest, "the refusal")
    assert latest["obstacles", 0].pose.position.y == 5.0
    frame = rviz["Visualization Manager"]["Global Options"]["Fixed Frame"]
    assert {marker.header.frame_id for marker in latest.values()} == {frame}
