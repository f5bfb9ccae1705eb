"""The names of topics and services, and their quality of service."""

from __future__ import annotations

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Each is the fleet's at the root, and a robot's own under its namespace.
TF = "tf"
STATIC_TF = "tf_static"

# Under each robot's namespace.
ODOMETRY = "odom"
COMMAND = "cmd_vel"
SLOT = "slot"
STATE = "state"
GROUND_TRUTH = "ground_truth"
POSE = "pose"
SCAN = "scan"
OWN_TRACKS = "tracks"
BATTERY = "battery_state"
INITIAL_POSE = "initialpose"
AMCL_POSE = "amcl_pose"
AMCL_MAP = "amcl_map"
AMCL_SCAN = "amcl_scan"

CHAIN = "/line_march/chain"
HANDOVER = "/line_march/handover"
RUN = "/line_march/run"
RUN_SCENARIO = "/line_march/run_scenario"
ORDERS = "/line_march/orders"
HEARTBEAT = "/line_march/heartbeat"
FAILURES = "/line_march/failures"
OBSTACLES = "/line_march/obstacles"
STEERING = "/line_march/cmd_vel"
HEAD_TWIST = "/line_march/head_twist"
GOAL = "/line_march/goal_pose"
PATH = "/line_march/path"
ANSWER = "/line_march/answer"
DEVIATIONS = "/line_march/pose_deviations"
RELAYED_DEVIATIONS = "/line_march/relayed_deviations"
SEEN = "/line_march/seen"
TRACKS = "/line_march/tracks"
PEOPLE = "/line_march/people"
PEOPLE_FRAMES = "/line_march/people_frames"
ANY_INITIAL_POSE = "/line_march/initialpose"
SCANS = "/line_march/scans"
SCENARIO = "/line_march/scenario"
FRAMES = "/line_march/frames"
LEGS = "/line_march/legs"
ITINERARY = "/line_march/itinerary"
ROUTE = "/line_march/route"
MAP = "/line_march/map"
KEEPOUT = "/line_march/keepout"
SPEED_MASK = "/line_march/speed_mask"
SIMULATION = "/line_march/simulation"
REHEARSAL = "/line_march/rehearsal"
DIAGNOSTICS = "/diagnostics"
CLOCK = "/clock"

MARCH = "/line_march/march"
NAV2 = "/line_march/nav2"

CANCEL = "/line_march/cancel"
START = "/line_march/start"
STOP = "/line_march/stop"
PREFLIGHT = "/line_march/preflight"
SET_FAILURE = "/line_march/set_failure"
SET_FAULT = "/line_march/set_fault"


def best_effort(depth: int) -> QoSProfile:
    """Never resend: the next cycle brings newer data. This also hears reliable publishers."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def latched(depth: int) -> QoSProfile:
    """Reach the nodes that join later too."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


LATEST = best_effort(1)
LATCHED = latched(1)
RELIABLE = QoSProfile(depth=10)
