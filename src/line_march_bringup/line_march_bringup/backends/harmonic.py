"""Gazebo Harmonic, whose topics one bridge process carries to ROS and back."""

from __future__ import annotations

import os
import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import yaml
from line_march_ros.runtime import topics
from line_march_ros.runtime.gazebo_names import STEP_CLOCK, body_namespace, world_control
from line_march_ros.runtime.isolation import domain_id

from line_march.geometry.planar import WORLD_FRAME
from line_march_bringup.backends.backend import Backend, Program, Staging
from line_march_bringup.sdf import put

_ODOMETRY = ("nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS")
_SCAN = ("sensor_msgs/msg/LaserScan", "gz.msgs.LaserScan", "GZ_TO_ROS")
_TF = ("tf2_msgs/msg/TFMessage", "gz.msgs.Pose_V", "GZ_TO_ROS")
_CLOCK = ("rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS")
_TWIST = ("geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ")
_STAMPED_TWIST = ("geometry_msgs/msg/TwistStamped", "gz.msgs.Twist", "ROS_TO_GZ")

_BODY_RATE = 10
_STEPS_TO_SETTLE = 30
"""The first speeds that Gazebo reports are those of a leap from the origin."""
# Two shapes collide if their masks share a bit. The default mask has only the lowest eight.
_OBSTACLE_BITS = 7
_LEG_MASKS = [1 << bit for bit in range(8, 16)]
_TOO_HEAVY_TO_PUSH = 1e6
# Harmonic's lidar takes its frame from this tag alone, which its SDF parser does not know.
_UNKNOWN_FRAME_TAG = "XML Element[gz_frame_id], child of element[sensor], not defined in SDF"
_RENDER_HINTS = {
    "ogre2": "The lidars' render engine may have found no graphics: try render_engine:=ogre, "
    "under xvfb-run if there is no display",
    "ogre": "The lidars' render engine needs a display with OpenGL: try the launch under xvfb-run",
}


class Harmonic(Backend):
    """Run the server of `ros_gz_sim`, and `ros_gz_bridge`."""

    name = "harmonic"
    title = "Gazebo Harmonic"
    packages = ("ros_gz_sim", "ros_gz_bridge", "turtlebot3_gazebo")
    floor = "floor.sdf"
    drive = "gz-sim-diff-drive-system"
    lidar_type = "gpu_lidar"

    def __init__(self, staging: Staging) -> None:
        """Begin with the topics that all models share."""
        super().__init__(staging)
        self._bridged = {f"/{topics.TF}": _TF, topics.CLOCK: _CLOCK}
        self._control = ""

    def fit_world(self, world: Element, step: float) -> None:
        """Cap the real-time factor, and add the systems that the world does not name itself."""
        # The name becomes part of a service's, and ROS allows fewer characters than SDF does.
        world.set("name", re.sub(r"\W|^(?=\d|$)", "_", world.get("name", ""), flags=re.ASCII))
        self._control = f"{world_control(world.attrib['name'])}@ros_gz_interfaces/srv/ControlWorld"
        put(world, "physics/real_time_factor", self.staging.speed)
        if self.staging.scenario.people:
            world.append(_floor_for_legs())
        systems = {"physics": "Physics", "user-commands": "UserCommands"}
        if self.staging.gui:
            systems["scene-broadcaster"] = "SceneBroadcaster"
        if self.staging.lidar:
            systems["sensors"] = "Sensors"
        own = {plugin.get("name", "").rpartition(":")[2] for plugin in world.findall("plugin")}
        for file, name in systems.items():
            if name not in own:
                plugin = _system(world, file, name)
                if name == "Sensors":
                    put(plugin, "render_engine", self.staging.render_engine)

    def fit_robot(self, model: Element, index: int) -> None:
        """Give the robot topics and frames of its own, and report its true pose."""
        scenario = self.staging.scenario
        name, limits = scenario.names[index], scenario.limits_of(index)
        frames = f"{name}/odom", f"{name}/base_footprint"
        drive = model.findall("plugin")[0]
        put(drive, "topic", self._bridge(f"/{name}/{topics.COMMAND}", _STAMPED_TWIST))
        put(drive, "frame_id", frames[0])
        put(drive, "child_frame_id", frames[1])
        put(drive, "max_linear_acceleration", limits.wheel_acceleration or 1e9)
        truth = _true_pose(model, *frames)
        odometry = drive if self.staging.encoders else truth
        put(odometry, "odom_topic", self._bridge(f"/{name}/{topics.ODOMETRY}", _ODOMETRY))
        put(odometry, "tf_topic", f"/{topics.TF}")
        for plugin in (drive, truth):
            put(plugin, "odom_publish_frequency", 1.0 / (0.999 * scenario.period))
        if self.staging.encoders:
            put(truth, "odom_frame", WORLD_FRAME)
            put(truth, "odom_topic", self._bridge(f"/{name}/{topics.GROUND_TRUTH}", _ODOMETRY))
        else:
            # The drive cannot be told to keep quiet, so its odometry goes where none listens.
            put(drive, "odom_topic", f"/{name}/wheel_odom")
            put(drive, "tf_topic", f"/{name}/wheel_tf")
            put(drive, "odom_publish_frequency", 1)
        for lidar in model.findall("link/sensor"):
            put(lidar, "topic", self._bridge(f"/{name}/{topics.SCAN}", _SCAN))
            put(lidar, "gz_frame_id", f"{name}/base_scan")

    def fit_obstacle(self, model: Element, index: int) -> None:
        """Make it heavy, since this physics engine has no kinematic bodies."""
        name = model.attrib["name"]
        for path in ("mass", "inertia/ixx", "inertia/iyy", "inertia/izz"):
            put(model, f"link/inertial/{path}", _TOO_HEAVY_TO_PUSH)
        put(model, "link/collision/surface/contact/collide_bitmask", 1 << index % _OBSTACLE_BITS)
        # Older releases let the body sink to the floor, which must not brake it.
        for direction in ("mu", "mu2"):
            put(model, f"link/collision/surface/friction/ode/{direction}", 0)
        body = body_namespace(name)
        mover = _system(model, "velocity-control", "VelocityControl")
        put(mover, "topic", self._bridge(f"{body}/{topics.COMMAND}", _TWIST))
        truth = _true_pose(model, WORLD_FRAME, name)
        put(truth, "odom_topic", self._bridge(f"{body}/{topics.ODOMETRY}", _ODOMETRY))
        put(truth, "odom_publish_frequency", _BODY_RATE)

    def fit_leg(self, model: Element, index: int) -> None:
        """Give it a bit that the default mask lacks."""
        self.fit_obstacle(model, index)
        mask = _LEG_MASKS[index % len(_LEG_MASKS)]
        put(model, "link/collision/surface/contact/collide_bitmask", mask)

    def fit_walls(self, model: Element) -> None:
        """Give the walls the one bit that no obstacle has."""
        for shape in model.findall("link/collision"):
            put(shape, "surface/contact/collide_bitmask", 1 << _OBSTACLE_BITS)

    def programs(self, world: Path, step: float) -> list[Program]:
        """Give the server, the bridge, the clock and, if asked for, the window."""
        table = world.with_name("bridge.yaml")
        table.write_text(yaml.safe_dump([_entry(*each) for each in self._bridged.items()]))
        paths = filter(None, [str(self.staging.models), os.environ.get("GZ_SIM_RESOURCE_PATH")])
        environment = {
            "GZ_SIM_RESOURCE_PATH": os.pathsep.join(paths),
            # Gazebo has a network of its own, which knows nothing of ROS domains.
            "GZ_PARTITION": f"line_march_{domain_id()}",
            "GZ_IP": "127.0.0.1",
        }
        server = {"world_sdf_file": str(world)}
        bridge = {"config_file": str(table)}
        clock = {"interval": self.tick_interval(step), "begin": _STEPS_TO_SETTLE * step}
        programs = [
            Program(
                "gzserver",
                ["gzserver"],
                "ros_gz_sim",
                server,
                environment,
                is_chatty=True,
                harmless_warning=_UNKNOWN_FRAME_TAG,
                crash_hint=_RENDER_HINTS[self.staging.render_engine] if self.staging.lidar else "",
            ),
            Program(
                "bridge",
                ["parameter_bridge", self._control, "--ros-args", "--log-level", "warn"],
                "ros_gz_bridge",
                bridge,
                environment,
            ),
            Program(
                "clock_node",
                ["clock_node"],
                "line_march_ros",
                clock,
            ),
        ]
        window = Program("window", ["gz", "sim", "-g"], environment=environment, is_needed=False)
        return [*programs, window] if self.staging.gui else programs

    def _bridge(self, topic: str, kind: tuple[str, str, str]) -> str:
        self._bridged[topic] = kind
        return topic


def _floor_for_legs() -> Element:
    """Carry the legs, which older releases would let sink through the world's own floor."""
    model = Element("model", name="line_march.floor_for_legs")
    put(model, "static", "true")
    shape = SubElement(SubElement(model, "link", name="floor"), "collision", name="floor")
    put(shape, "geometry/plane/size", 400, 400)
    put(shape, "surface/contact/collide_bitmask", sum(_LEG_MASKS))
    return model


def _system(parent: Element, file: str, name: str) -> Element:
    return SubElement(
        parent, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
    )


def _true_pose(model: Element, frame: str, body_frame: str) -> Element:
    plugin = _system(model, "odometry-publisher", "OdometryPublisher")
    put(plugin, "odom_frame", frame)
    put(plugin, "robot_base_frame", body_frame)
    return plugin


def _entry(topic: str, kind: tuple[str, str, str]) -> dict[str, str]:
    """Write a row of the bridge's table. Gazebo's clock reaches /clock through clock_node."""
    return {
        "gz_topic_name": topic,
        "ros_topic_name": STEP_CLOCK if topic == topics.CLOCK else topic,
        **dict(zip(("ros_type_name", "gz_type_name", "direction"), kind)),
    }
