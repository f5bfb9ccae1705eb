"""How a simulation shows itself to real robots, and how a marcher tells its base from theirs.

The signs are publishers that send nothing. Discovery tells of them before any later topic of the
same process, so no message of a simulation comes before its sign.
"""

from __future__ import annotations

from typing import Any

from rclpy.node import Node
from std_msgs.msg import Empty

from line_march.fleet.messages import Condition
from line_march.robot.interlock import Interlock
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import has_discovery_server
from line_march_ros.runtime.node import FleetNode
from line_march_ros.runtime.sros2_policy import if_permitted

_SIGNS = (topics.SIMULATION, topics.REHEARSAL)
_GUID_PREFIX = slice(12)
"""The part of an endpoint's id that names its process, in DDS."""
_UNKNOWN_NODE = "_NODE_NAME_UNKNOWN_"


def show_sign(node: Node, topic: str) -> None:
    """Show a sign for as long as the node lives. Call this before any other publisher is made."""
    with if_permitted():
        node.create_publisher(Empty, topic, topics.LATEST)


def look_out_for_signs(node: FleetNode) -> None:
    """Make a discovery server tell of them."""
    if has_discovery_server() and not node.simulated:
        with if_permitted():
            for topic in _SIGNS:
                node.create_subscription(Empty, topic, lambda _: None, topics.LATEST)


def sees_sign(node: Node) -> bool:
    """Say whether a simulation or a rehearsal runs in this domain."""
    return any(node.count_publishers(topic) for topic in _SIGNS)


def hears_foreign_orders(node: FleetNode) -> bool:
    """Say whether orders may be those of a simulation that this node is no part of."""
    return not node.simulated and node.count_publishers(topics.SIMULATION) > 0


class InterlockLink:
    """Show the ROS graph to the `Interlock`."""

    def __init__(self, node: FleetNode, odometry_topic: str) -> None:
        """Take for bases those who publish on this topic."""
        self._node, self._topic = node, node.resolve_topic_name(odometry_topic)
        self._slot = node.resolve_topic_name(topics.SLOT)
        self._interlock = Interlock(simulated=node.simulated)
        self._is_model: list[bool] = []

    def check(self, clock_lead: float) -> Condition:
        """Say why the marcher must not command, if so. Counting is cheap, and listing is not."""
        if self._is_mixed(clock_lead):
            return Condition.MIXED
        return Condition.TWIN if self._has_twin() else Condition.READY

    def _has_twin(self) -> bool:
        """Without `sim_node`, this is all that tells a rehearsal from a real run."""
        node = self._node
        if node.simulated or node.count_subscribers(self._slot) < 2:
            return False
        own = node.get_name(), node.get_namespace()
        return bool(node.get_node_names_and_namespaces().count(own) > 1)

    def _is_mixed(self, clock_lead: float) -> bool:
        node, interlock, run = self._node, self._interlock, self._node.scenario_id
        if not interlock.is_for_simulators(run):
            if not sees_sign(node):
                return False
            interlock.hear_simulation(run)
        count = node.count_publishers(self._topic)
        if node.simulated:
            self._is_model = [False] * count
        elif self._is_model != [True] * count:
            models = node.get_publishers_info_by_topic(topics.REHEARSAL)
            self._is_model = [
                any(_are_of_one_node(base, model) for model in models)
                for base in node.get_publishers_info_by_topic(self._topic)
            ]
        return interlock.blocks(run, self._is_model, clock_lead)


def _are_of_one_node(one: Any, other: Any) -> bool:
    """Names come later than ids, but not every middleware's ids tell the process."""
    return bool(
        one.endpoint_gid[_GUID_PREFIX] == other.endpoint_gid[_GUID_PREFIX]
        or one.node_name == other.node_name != _UNKNOWN_NODE
    )
