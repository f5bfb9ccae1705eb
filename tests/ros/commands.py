"""The command and the environment that start a node as a process."""

import os
import sys
from pathlib import Path

import rclpy


def node_command(executable, namespace=None, **parameters):
    command = [sys.executable, "-m", f"line_march_ros.nodes.{executable}", "--ros-args"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={value if value != '' else repr(value)}"]
    return command + (["-r", f"__ns:=/{namespace}"] if namespace else [])


def without_shared_memory():
    """Give the environment for a node in a private domain; the file that it names says why."""
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        return None
    profile = str(Path(__file__).with_name("udp_on_loopback.xml"))
    name = "FASTRTPS" if os.environ.get("ROS_DISTRO") in ("humble", "jazzy") else "FASTDDS"
    own = {f"{name}_DEFAULT_PROFILES_FILE": profile, "ROS_LOCALHOST_ONLY": "0"}
    return {**os.environ, **own, "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}
