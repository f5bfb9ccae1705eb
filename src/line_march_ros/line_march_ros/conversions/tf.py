"""TF's messages, which come in a package that not every ROS installation has."""

from __future__ import annotations

import importlib
import math
from importlib.util import find_spec
from typing import Any

from geometry_msgs.msg import TransformStamped

from line_march.errors import InputError
from line_march.geometry.planar import Triple
from line_march_ros.conversions.geometry import set_stamp


def has_tf() -> bool:
    """Tell whether TF can be used."""
    return find_spec("tf2_msgs") is not None


def tf_type(purpose: str) -> Any:
    """Give `TFMessage`, or say what cannot do without it."""
    if not has_tf():
        raise InputError(f"{purpose} needs the package tf2_msgs, which is not installed")
    return importlib.import_module("tf2_msgs.msg").TFMessage


def transform(parent: str, child: str, pose: Triple, stamp: float) -> Any:
    """Make a `TransformStamped` in the plane."""
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id = parent
    set_stamp(message.header.stamp, stamp)
    shift, turn = message.transform.translation, message.transform.rotation
    shift.x, shift.y = float(pose[0]), float(pose[1])
    turn.z, turn.w = math.sin(pose[2] / 2), math.cos(pose[2] / 2)
    return message


def read_transform(message: Any) -> tuple[float, ...]:
    """Give x, y and z of a `TransformStamped`, and its quaternion's x, y, z and w."""
    shift, turn = message.transform.translation, message.transform.rotation
    return shift.x, shift.y, shift.z, turn.x, turn.y, turn.z, turn.w
