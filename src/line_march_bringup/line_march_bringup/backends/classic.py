"""Gazebo 11, whose plugins speak ROS themselves."""

from __future__ import annotations

import os
import socket
from pathlib import Path
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element, SubElement

from line_march_ros.runtime import topics
from line_march_ros.runtime.gazebo_names import body_namespace

from line_march.errors import InputError
from line_march_bringup.backends.backend import Backend, Program
from line_march_bringup.sdf import put

_DEFAULT_PORT = 11345
_ENCODERS = 0


class Classic(Backend):
    """Run `gzserver` with the plugins of `gazebo_ros`."""

    name = "classic"
    title = "Gazebo 11"
    packages = ("gazebo_ros", "gazebo_plugins", "turtlebot3_gazebo")
    floor = "floor.world"
    drive = "libgazebo_ros_diff_drive.so"
    lidar_type = "ray"

    def fit_world(self, world: Element, step: float) -> None:
        """Cap the steps per second, and aim the window at the fleet."""
        put(world, "physics/real_time_update_rate", self.staging.speed / step)
        if world.find("gui") is None:
            scenario = self.staging.scenario
            camera = SubElement(SubElement(world, "gui"), "camera", name="user_camera")
            x, y, _ = scenario.starts[0]
            length = max(3.0, len(scenario.robots) * scenario.march.spacing)
            put(camera, "pose", x, y - 1.2 * length, 1.2 * length, 0, 0.785, 1.571)

    def fit_robot(self, model: Element, index: int) -> None:
        """Give each plugin the robot's namespace."""
        scenario = self.staging.scenario
        name, limits = scenario.names[index], scenario.limits_of(index)
        if self.staging.encoders:
            put(model, "plugin/odometry_source", _ENCODERS)
            truth = SubElement(model, "plugin", name="truth", filename="libgazebo_ros_p3d.so")
            put(truth, "ros/remapping", f"{topics.ODOMETRY}:={topics.GROUND_TRUTH}")
            put(truth, "body_name", model.findall("link")[0].get("name"))
            put(truth, "update_rate", 1.0 / scenario.period)
        for plugin in model.findall(".//plugin"):
            put(plugin, "ros/namespace", f"/{name}")
            for tag in ("odometry_frame", "robot_base_frame", "frame_name"):
                for frame in plugin.findall(tag):
                    frame.text = f"{name}/{frame.text}"
        # A TurtleBot3's default is the stock model's ramp. To the plugin, zero is none.
        put(model, "plugin/max_wheel_acceleration", limits.wheel_acceleration or 0.0)

    def fit_obstacle(self, model: Element, index: int) -> None:
        """Make it kinematic, so that nothing deflects it."""
        name = model.attrib["name"]
        put(model, "link/kinematic", "true")
        # Obstacles pass through one another, as in the built-in simulator.
        put(model, "link/collision/surface/contact/collide_bitmask", 1 << index % 16)
        plugin = SubElement(model, "plugin", name="mover", filename="libgazebo_ros_planar_move.so")
        put(plugin, "ros/namespace", body_namespace(name))
        put(plugin, "update_rate", 100)
        put(plugin, "publish_rate", 10)
        put(plugin, "publish_odom_tf", "false")
        put(plugin, "odometry_frame", "world")
        put(plugin, "robot_base_frame", name)

    def fit_leg(self, model: Element, index: int) -> None:
        """Keep its collision shape, which is what lidars see, but let it touch nothing."""
        self.fit_obstacle(model, index)
        put(model, "link/collision/surface/contact/collide_bitmask", 0)

    def fit_walls(self, model: Element) -> None:
        """Change nothing: a kinematic body passes through any wall."""

    def programs(self, world: Path, step: float) -> list[Program]:
        """Give the server and, if asked for, the window."""
        _check_no_server_runs()
        paths = filter(None, [str(self.staging.models), os.environ.get("GAZEBO_MODEL_PATH")])
        environment = {"GAZEBO_MODEL_PATH": os.pathsep.join(paths), "GAZEBO_MODEL_DATABASE_URI": ""}
        words = [
            *("gzserver", str(world), "--seed", str(self.staging.scenario.seed % 2**32)),
            *("--server-plugin", "libgazebo_ros_init.so"),
            *("--server-plugin", "libgazebo_ros_factory.so"),
            *("--ros-args", "--param", f"publish_rate:={1.0 / self.tick_interval(step):f}"),
            *("--log-level", "warn", "--"),
        ]
        server = Program("gzserver", words, environment=environment)
        window = Program("gzclient", ["gzclient"], environment=environment, is_needed=False)
        return [server, window] if self.staging.gui else [server]


def _check_no_server_runs() -> None:
    """A second server would die without a word, and the nodes would drive the first one's."""
    port = urlsplit(os.environ.get("GAZEBO_MASTER_URI", "")).port or _DEFAULT_PORT
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            raise InputError(
                f"port {port} is taken, most likely by another gzserver; end that one, or give "
                "this run its own GAZEBO_MASTER_URI and ROS_DOMAIN_ID"
            ) from None
