"""Fast DDS is given no spare memory, so it refuses a second message until the first has expired."""

import os
import subprocess
import sys

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.runtime.isolation import private_domain

pytestmark = pytest.mark.ros

NO_SPARE_MEMORY = """<profiles xmlns="http://www.eprosima.com">
  <data_writer profile_name="/numbers">
    <topic><resourceLimitsQos><extra_samples>0</extra_samples></resourceLimitsQos></topic>
  </data_writer>
</profiles>"""
TALKER = """
import sys
import rclpy
from line_march_ros.runtime import topics
from line_march_ros.runtime.session import SessionNode, ros_session
from rclpy.duration import Duration
from std_msgs.msg import Int32

with ros_session([]):
    node, heard = SessionNode("talker"), []
    node.create_subscription(Int32, "numbers", heard.append, topics.latched(2))
    quality = topics.latched(1)
    quality.lifespan = Duration(seconds=float(sys.argv[1]))
    publisher = node.create_publisher(Int32, "numbers", quality)
    publisher.publish(Int32(data=1))
    publisher.publish(Int32(data=2))
    while Int32(data=2) not in heard:
        rclpy.spin_once(node)
    print(heard[-1].data)
"""


def talk(folder, lifespan):
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        pytest.skip("only Fast DDS can be made to refuse a message")
    profile = folder / "profile.xml"
    profile.write_text(NO_SPARE_MEMORY)
    profiles = {f"{name}_DEFAULT_PROFILES_FILE": str(profile) for name in ("FASTDDS", "FASTRTPS")}
    with private_domain():
        return subprocess.run(
            [sys.executable, "-c", TALKER, str(lifespan)],
            env={**os.environ, **profiles},
            capture_output=True,
            text=True,
            timeout=120,
        )


def test_message_that_is_refused_for_a_moment_arrives(tmp_path):
    result = talk(tmp_path, lifespan=0.7)
    assert (result.returncode, result.stdout.split()[-1:]) == (0, ["2"]), result.stderr


def test_refusal_that_lasts_ends_the_process(tmp_path):
    result = talk(tmp_path, lifespan=3600)
    assert result.returncode == 1
    assert "cannot publish data" in result.stderr
