from pathlib import Path

import pytest
import yaml

pytest.importorskip("rclpy", reason="needs ROS 2")

from line_march_bringup.rviz_view import fitted
from line_march_ros.runtime.parameters import SETTINGS

from line_march.scenario import load_scenario

CONFIGURATION = (Path(__file__).parents[2] / "config" / "line_march.rviz").read_text()


def shown(name):
    manager = yaml.safe_load(fitted(CONFIGURATION, load_scenario(name)))["Visualization Manager"]
    maps = [each["Name"] for each in manager["Displays"] if each["Class"].endswith("/Map")]
    return maps, manager["Views"]["Current"]


def test_view_holds_the_whole_map_and_no_mask_that_the_scenario_lacks():
    maps, view = shown("office")
    assert maps == ["Map"]
    assert (view["X"], view["Y"]) == pytest.approx((6.0, 4.5))
    assert 600 < 9.0 * view["Scale"] < 690


def test_view_of_an_open_floor_holds_the_whole_march():
    maps, view = shown("turtlebot3")
    assert maps == []
    assert view["X"] - 500 / view["Scale"] < -2.0 < 17.0 < view["X"] + 500 / view["Scale"]


def test_clicked_pose_is_sure_enough_for_a_robot_to_move_off():
    tools = yaml.safe_load(CONFIGURATION)["Visualization Manager"]["Tools"]
    (tool,) = (each for each in tools if each["Class"].endswith("/SetInitialPose"))
    (most,) = (each.default for each in SETTINGS["marcher_node"] if each.name == "max_deviation")
    assert max(tool["Covariance x"], tool["Covariance y"]) ** 0.5 < 0.5 * most
