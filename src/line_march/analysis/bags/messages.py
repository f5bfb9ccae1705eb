"""The topics and messages of our own bags, which every later release must read.

A message's type name is its version: a new layout gets a new name, and the old one stays here.
Humble's bags hold no definitions, so reading them depends on this copy.
"""

from __future__ import annotations

from functools import cache

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

SCENARIO_TOPIC = "/line_march/scenario"
SCENARIO_TYPE = "std_msgs/msg/String"
FRAMES_TOPIC = "/line_march/frames"
FRAME_TYPE = "line_march_msgs/msg/Frame"
FRAME_DEFINITION = """\
std_msgs/Header header
float64 time
float64[] x
float64[] y
float64[] heading
bool[] working
int32[] leader
int8[] status
float64[] obstacle_x
float64[] obstacle_y
"""
FRAME_COLUMNS = {
    "x": "float64",
    "y": "float64",
    "heading": "float64",
    "working": "bool",
    "leader": "int32",
    "status": "int8",
    "obstacle_x": "float64",
    "obstacle_y": "float64",
}
"""The arrays of a frame, named as in `Trajectory`."""
LEGS_TOPIC = "/line_march/legs"
LEG_TYPE = "line_march_msgs/msg/Leg"
LEG_DEFINITION = """\
std_msgs/Header header
float64 time
float64 speed
float64 end
float64[] goal
float64[] segments
"""
PEOPLE_TOPIC = "/line_march/people_frames"
PEOPLE_TYPE = "line_march_msgs/msg/Obstacles"
PEOPLE_DEFINITION = """\
std_msgs/Header header
float64 time
float64[] x
float64[] y
float64[] velocity_x
float64[] velocity_y
float64[] radius
"""


@cache
def typestore() -> Typestore:
    """Give the standard messages, whose layout is the same from Foxy on, and ours."""
    store = get_typestore(Stores.ROS2_HUMBLE)
    store.register(get_types_from_msg(FRAME_DEFINITION, FRAME_TYPE))
    store.register(get_types_from_msg(LEG_DEFINITION, LEG_TYPE))
    store.register(get_types_from_msg(PEOPLE_DEFINITION, PEOPLE_TYPE))
    return store
