"""Put a scenario's robots, obstacles and walls into a Gazebo world."""

from __future__ import annotations

import copy
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from line_march_ros.runtime import topics
from line_march_ros.runtime.gazebo_names import body_namespace

from line_march.errors import InputError
from line_march.scenario import Obstacle, Robot, Scenario
from line_march.scenario.maps import FloorMap
from line_march.scenario.models import MODELS
from line_march_bringup.wall_boxes import wall_boxes

_DRIVE = "libgazebo_ros_diff_drive.so"
_ENCODERS = 0
_DEFAULT_STEP = 0.001
_OBSTACLE_HEIGHT = 0.3
_WALL_HEIGHT = 0.4
_OFF_THE_FLOOR = 0.01


class GazeboWorld:
    """A copy of a world file, to be filled and saved elsewhere."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = _read(path)
        self._world = _part(self._file, "world", path)

    @property
    def step(self) -> float:
        """The physics step in seconds."""
        return float(self._world.findtext("physics/max_step_size") or _DEFAULT_STEP)

    def limit_speed(self, speed: float) -> None:
        """Cap the real-time factor."""
        if self._world.find("physics") is None:
            SubElement(self._world, "physics", type="ode")
        _put(self._world, "physics/real_time_update_rate", speed / self.step)

    def add_scenario(
        self, scenario: Scenario, models: Path, *, lidar: bool, encoders: bool = False
    ) -> None:
        """Add the robots, from turtlebot3_gazebo's folder of models, and all else.

        With `encoders`, a robot's odometry is its wheels', and its true pose has another topic.
        """
        folder = scenario.robot_model.gazebo_model
        if folder is None:
            names = [name for name, model in MODELS.items() if model.gazebo_model]
            raise InputError(
                f"Gazebo has no robot for 'model: {scenario.model}'; choose {', '.join(names)}, "
                "or use sim.launch.py. The paper's case for Gazebo is scenario:=paper_gazebo"
            )
        path = models / folder / "model.sdf"
        stock = _part(_read(path), "model", path)
        _part(stock, f"plugin[@filename='{_DRIVE}']", path)
        _strip(stock, lidar)
        if encoders:
            _use_encoders(stock, scenario.period)
        new = [_robot(stock, robot, scenario) for robot in scenario.robots]
        new += [_obstacle(obstacle, index) for index, obstacle in enumerate(scenario.obstacles)]
        if scenario.map is not None:
            new.append(_walls(scenario.map))
        taken = {model.get("name") for model in self._world.findall("model")}
        for model in new:
            if model.get("name") in taken:
                raise InputError(
                    f"{self._path}: this world already has a model named {model.get('name')}, "
                    "as the scenario has; rename one of them"
                )
        self._world.extend(new)
        self._aim_camera(scenario)

    def save(self, path: Path) -> None:
        """Write the world."""
        ElementTree.ElementTree(self._file).write(path, encoding="utf-8", xml_declaration=True)

    def _aim_camera(self, scenario: Scenario) -> None:
        if self._world.find("gui") is None:
            camera = SubElement(SubElement(self._world, "gui"), "camera", name="user_camera")
            x, y, _ = scenario.robots[0].pose
            length = max(3.0, len(scenario.robots) * scenario.march.spacing)
            _put(camera, "pose", x, y - 1.2 * length, 1.2 * length, 0, 0.785, 1.571)


def _strip(model: Element, lidar: bool) -> None:
    """Remove the sensors and publishers that nothing listens to; every body and mass stays."""
    for link in model.findall("link"):
        for sensor in link.findall("sensor"):
            if lidar and sensor.get("type") == "ray":
                # A few lidars' blue fans would hide the whole floor in Gazebo's window.
                _put(sensor, "visualize", "false")
            else:
                link.remove(sensor)
    for plugin in model.findall("plugin"):
        if plugin.get("filename") != _DRIVE:
            model.remove(plugin)


def _use_encoders(model: Element, period: float) -> None:
    _put(model, "plugin/odometry_source", _ENCODERS)
    plugin = SubElement(model, "plugin", name="truth", filename="libgazebo_ros_p3d.so")
    _put(plugin, "ros/remapping", f"{topics.ODOMETRY}:={topics.GROUND_TRUTH}")
    _put(plugin, "body_name", model.findall("link")[0].get("name"))
    _put(plugin, "update_rate", 1.0 / period)


def _robot(stock: Element, robot: Robot, scenario: Scenario) -> Element:
    model = copy.deepcopy(stock)
    model.set("name", robot.name)
    x, y, heading = robot.pose
    _put(model, "pose", x, y, _OFF_THE_FLOOR, 0, 0, heading)
    for plugin in model.findall(".//plugin"):
        _put(plugin, "ros/namespace", f"/{robot.name}")
        for tag in ("odometry_frame", "robot_base_frame", "frame_name"):
            for frame in plugin.findall(tag):
                frame.text = f"{robot.name}/{frame.text}"
    # A TurtleBot3's default is the stock model's ramp. To the plugin, zero is none.
    _put(model, "plugin/max_wheel_acceleration", scenario.limits.wheel_acceleration or 0.0)
    return model


def _obstacle(obstacle: Obstacle, index: int) -> Element:
    """Make a solid cylinder that goes where obstacle_node sends it, whatever it meets."""
    model = Element("model", name=obstacle.name)
    _put(model, "pose", *obstacle.position, 0, 0, 0, 0)
    link = SubElement(model, "link", name="body")
    _put(link, "kinematic", "true")
    _put(link, "gravity", "false")
    for tag in ("collision", "visual"):
        shape = SubElement(link, tag, name=tag)
        _put(shape, "pose", 0, 0, _OFF_THE_FLOOR + _OBSTACLE_HEIGHT / 2, 0, 0, 0)
        _put(shape, "geometry/cylinder/radius", obstacle.radius)
        _put(shape, "geometry/cylinder/length", _OBSTACLE_HEIGHT)
    # Obstacles pass through one another, as in the built-in simulator.
    _put(link, "collision/surface/contact/collide_bitmask", 1 << index % 16)
    _put(link, "visual/material/ambient", 0.9, 0.5, 0.1, 1)
    _put(link, "visual/material/diffuse", 0.9, 0.5, 0.1, 1)
    plugin = SubElement(model, "plugin", name="mover", filename="libgazebo_ros_planar_move.so")
    _put(plugin, "ros/namespace", body_namespace(obstacle.name))
    _put(plugin, "update_rate", 100)
    _put(plugin, "publish_rate", 10)
    _put(plugin, "publish_odom_tf", "false")
    _put(plugin, "odometry_frame", "world")
    _put(plugin, "robot_base_frame", obstacle.name)
    return model


def _walls(floor_map: FloorMap) -> Element:
    model = Element("model", name="line_march.walls")
    _put(model, "static", "true")
    link = SubElement(model, "link", name="walls")
    for number, box in enumerate(wall_boxes(floor_map)):
        for tag in ("collision", "visual"):
            shape = SubElement(link, tag, name=f"{tag}{number}")
            _put(shape, "pose", box.x, box.y, _WALL_HEIGHT / 2, 0, 0, floor_map.origin[2])
            _put(shape, "geometry/box/size", box.length, box.width, _WALL_HEIGHT)
    return model


def _put(element: Element, path: str, *values: object) -> None:
    """Set the text at a path of tags, making those that are missing."""
    for tag in path.split("/"):
        child = element.find(tag)
        element = SubElement(element, tag) if child is None else child
    element.text = " ".join(map(str, values))


def _read(path: Path) -> Element:
    try:
        return ElementTree.parse(path).getroot()
    except OSError as error:
        raise InputError(f"{path}: cannot read this file: {error.strerror}") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: this is not an SDF file: {error}") from None


def _part(element: Element, path: str, source: Path) -> Element:
    part = element.find(path)
    if part is None:
        raise InputError(f"{source}: this file has no <{path}>, which Gazebo 11 needs here")
    return part
