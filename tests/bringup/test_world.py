import socket
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import ndimage

from line_march.errors import InputError
from line_march.scenario import load_scenario, with_key, with_keys
from line_march.scenario.maps import FloorMap

pytest.importorskip("rclpy", reason="needs ROS 2")

from bringup.stock import CLASSIC_MODEL, install_burger
from line_march_bringup.backends.backend import Staging
from line_march_bringup.backends.classic import Classic
from line_march_bringup.world import GazeboWorld

FLOOR = Path(__file__).parents[2] / "worlds" / "floor.world"


@pytest.fixture
def build(tmp_path):
    install_burger(tmp_path, CLASSIC_MODEL)

    def build(scenario, source=FLOOR, **staging):
        backend = Classic(Staging(scenario, tmp_path, **staging))
        GazeboWorld(source, backend).save(tmp_path / "made.world")
        return ElementTree.parse(tmp_path / "made.world").find("world")

    return build


def test_each_robot_has_its_pose_namespace_and_frames_and_the_stock_drive(build):
    scenario = load_scenario("turtlebot3")
    made = build(scenario)
    for robot in scenario.robots:
        model = made.find(f"model[@name='{robot.name}']")
        x, y, _, _, _, heading = map(float, model.findtext("pose").split())
        (drive,) = model.findall(".//plugin")
        assert (x, y, heading) == robot.pose
        assert drive.findtext("ros/namespace") == f"/{robot.name}"
        assert drive.findtext("odometry_frame") == f"{robot.name}/odom"
        assert drive.findtext("robot_base_frame") == f"{robot.name}/base"
        assert drive.findtext("max_wheel_acceleration") == "1.0"
        assert drive.findtext("max_wheel_torque") == "20"
    assert float(made.findtext("model[@name='cart']/link/collision//radius")) == 0.4
    assert not made.findall(".//uri")


def test_lidar_keeps_that_sensor_alone(build):
    model = build(load_scenario("turtlebot3"), lidar=True).find("model[@name='tb3']")
    (sensor,) = model.findall(".//sensor")
    assert sensor.findtext("visualize") == "false"
    assert sensor.findtext("plugin/frame_name") == "tb3/scan"
    assert sensor.findtext("plugin/ros/namespace") == "/tb3"


@pytest.mark.parametrize(("limit", "ramp"), [(5, 5.0), ("none", 0.0)])
def test_the_scenarios_wheel_acceleration_reaches_the_drive(build, limit, ramp):
    made = build(with_key(load_scenario("turtlebot3"), "limits.wheel_acceleration", limit))
    assert {float(each.text) for each in made.iter("max_wheel_acceleration")} == {ramp}


def test_speed_becomes_steps_per_second_also_in_a_world_without_physics(build, tmp_path):
    bare = tmp_path / "bare.world"
    bare.write_text("<sdf><world/></sdf>")
    made = build(load_scenario("turtlebot3"), bare, speed=2.0)
    assert float(made.findtext("physics/real_time_update_rate")) == 2000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot read"),
        ("<sdf>", "not an SDF file"),
        ("<sdf><model/></sdf>", "no <world>"),
        ("<sdf><world><model name='cart'/></world></sdf>", "already has a model named cart"),
    ],
)
def test_an_unusable_world_is_refused_by_name(build, tmp_path, text, message):
    source = tmp_path / "mine.world"
    if text:
        source.write_text(text)
    with pytest.raises(InputError, match=f"mine.world: .*{message}"):
        build(load_scenario("turtlebot3"), source)


def test_an_ideal_model_is_refused(build):
    with pytest.raises(InputError, match="no robot for 'model: unicycle'"):
        build(load_scenario("paper_unicycle"))


def test_walls_cover_every_cell_beside_free_floor_and_no_free_cell_of_a_turned_map(build):
    cells = np.random.default_rng(0).choice([0, 100, -1], (30, 40), p=[0.7, 0.2, 0.1])
    cells[10:20, 15:25] = 0
    floor = FloorMap.from_occupancy(cells, 0.1, (1.0, -2.0, 0.7))
    robots = [{"pose": floor.to_world(20.0, 15.0)}]
    scenario = with_key(load_scenario("office"), "failures", [])
    scenario = with_keys(
        scenario, {"map": floor, "robots": robots, "march.route": [robots[0]["pose"]]}
    )
    walls = build(scenario).find("model[@name='line_march.walls']")
    assert walls.findtext("static") == "true"

    rows, columns = np.mgrid[-1:31, -1:41] + 0.5
    x, y = floor.to_world(columns, rows)
    covered = np.zeros(x.shape, dtype=int)
    for shape in walls.iterfind("link/collision"):
        at_x, at_y, _, _, _, yaw = map(float, shape.findtext("pose").split())
        length, width, _ = map(float, shape.findtext("geometry/box/size").split())
        local = (x - at_x + 1j * (y - at_y)) * np.exp(-1j * yaw)
        covered += (abs(local.real) < length / 2) & (abs(local.imag) < width / 2)
    free = np.pad(floor.free, 1)
    beside = ndimage.binary_dilation(free, np.ones((3, 3))) & ~free
    np.testing.assert_array_equal(covered, beside)


def test_legs_have_shapes_for_the_lidars_that_touch_nothing(build):
    world = build(load_scenario("office_busy"))
    legs = [each for each in world.findall("model") if "_leg" in each.get("name")]
    assert [leg.findtext("link/collision//collide_bitmask") for leg in legs] == ["0"] * 6


def test_with_encoders_the_odometry_is_the_wheels_and_the_truth_has_another_topic(build):
    model = build(load_scenario("office_amcl"), lidar=True, encoders=True).find(
        "model[@name='tb2']"
    )
    drive, truth = model.findall("plugin")
    assert drive.findtext("odometry_source") == "0"
    assert truth.findtext("ros/namespace") == "/tb2"
    assert truth.findtext("ros/remapping") == "odom:=ground_truth"
    assert truth.findtext("body_name") == model.find("link").get("name")


def test_a_taken_port_is_refused(tmp_path, monkeypatch):
    backend = Classic(Staging(load_scenario("turtlebot3"), tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as other:
        monkeypatch.setenv("GAZEBO_MASTER_URI", f"http://127.0.0.1:{other.getsockname()[1]}")
        with pytest.raises(InputError, match="another gzserver"):
            backend.programs(tmp_path / "made.world", 0.005)
