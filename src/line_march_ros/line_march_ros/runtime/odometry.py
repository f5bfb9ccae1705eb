"""Read `Odometry` from its bytes.

It is the commonest message here, and rclpy builds some forty objects for each. Eleven numbers
are all that is needed, at places that the CDR encoding fixes.
"""

from __future__ import annotations

import struct
from collections.abc import Callable

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile

from line_march_ros.protocol.reports import Triple
from line_march_ros.runtime.conversion import yaw

_PREAMBLE = 4
# Position, orientation, 36 covariances, then the linear and the angular velocity.
_NUMBERS = "2d8x4d288x2d24xd"


def read_odometry(data: bytes) -> tuple[float, Triple, Triple]:
    """Give the stamp, the pose, and the linear, lateral and angular velocity."""
    byte_order = "<" if data[1] & 1 else ">"
    whole, nanoseconds = struct.unpack_from(byte_order + "iI", data, _PREAMBLE)
    offset = 8
    for alignment in (4, 8):  # Skip the two frame names; what follows each is aligned.
        offset += 4 + struct.unpack_from(byte_order + "I", data, _PREAMBLE + offset)[0]
        offset += -offset % alignment
    numbers = struct.unpack_from(byte_order + _NUMBERS, data, _PREAMBLE + offset)
    pose = (numbers[0], numbers[1], yaw(numbers[2:6]))
    return (whole * 10**9 + nanoseconds) / 1e9, pose, (numbers[6], numbers[7], numbers[8])


def subscribe_to_odometry(
    node: Node, topic: str, callback: Callable[[float, Triple, Triple], None], quality: QoSProfile
) -> None:
    """Call back with what `read_odometry` gives."""
    node.create_subscription(
        Odometry, topic, lambda data: callback(*read_odometry(data)), quality, raw=True
    )
