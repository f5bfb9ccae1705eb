"""Look after the AMCL that a launch starts beside the marcher: map, life cycle and pose."""

from __future__ import annotations

import math
import time
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.msg import State, Transition
from lifecycle_msgs.srv import ChangeState, GetState
from nav_msgs.msg import OccupancyGrid
from rclpy.executors import SingleThreadedExecutor

from line_march.geometry.planar import MAP_FRAME, Triple
from line_march.robot.localization.amcl_map import map_for_amcl
from line_march.robot.program import RobotProgram
from line_march_ros.conversions.geometry import set_pose
from line_march_ros.conversions.routes import map_message
from line_march_ros.conversions.tf import tf_type
from line_march_ros.links.pose_source import PoseSource
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_START_METRES, _START_RADIANS = 0.25, 0.15
"""The standard deviations of a start pose, from which AMCL is to find the true one."""
_INTERVAL = 0.25
_SECONDS_BETWEEN_LOOKS = 2.0
_SECONDS_TO_ANSWER = 10.0
_MOST_RESPONSES = 4
_NEXT_STEP = {
    State.PRIMARY_STATE_UNCONFIGURED: Transition.TRANSITION_CONFIGURE,
    State.PRIMARY_STATE_INACTIVE: Transition.TRANSITION_ACTIVATE,
}


class AmclLink:
    """Take AMCL through its life cycle, so that no lifecycle manager is needed."""

    def __init__(self, node: FleetNode, program: RobotProgram) -> None:
        """Publish the map, and begin to look for AMCL."""
        floor_map = node.scenario.map
        assert floor_map is not None
        self._node, self._program = node, program
        source = self._source = PoseSource(node, topics.AMCL_POSE, program)
        tf_type("localization:=amcl")
        grid = map_message(map_for_amcl(floor_map), 0.0)
        grid.header.frame_id = MAP_FRAME
        self._maps = node.create_publisher(OccupancyGrid, topics.AMCL_MAP, topics.LATCHED)
        self._maps.publish(grid)
        self._poses = node.create_publisher(
            PoseWithCovarianceStamped, topics.INITIAL_POSE, topics.RELIABLE
        )

        self._calls = SingleThreadedExecutor(context=node.context)
        self._calls.add_node(source.caller)
        self._states = source.caller.create_client(GetState, "amcl/get_state")
        self._changes = source.caller.create_client(ChangeState, "amcl/change_state")
        self._call: tuple[Any, Any] | None = None
        self._called_at = -math.inf
        node.every(_INTERVAL, self._on_tick)

    def _on_tick(self) -> None:
        waited = time.monotonic() - self._called_at
        if self._call is not None:
            self._collect(is_overdue=waited > _SECONDS_TO_ANSWER)
        elif not self._program.initial_pose.is_active or waited > _SECONDS_BETWEEN_LOOKS:
            self._ask(self._states, GetState.Request())
        if pose := self._program.pose_for_amcl(self._node.now()):
            self._offer(pose)

    def _ask(self, client: Any, request: Any) -> None:
        if client.service_is_ready():
            self._call, self._called_at = (client, client.call_async(request)), time.monotonic()

    def _collect(self, *, is_overdue: bool) -> None:
        assert self._call is not None
        client, future = self._call
        # Responses to the requests for a pose may be waiting before this one.
        for _ in range(_MOST_RESPONSES):
            if not future.done():
                self._calls.spin_once(timeout_sec=0.0)
        if future.done():
            self._call = None
            if client is self._states:
                self._on_state(future.result().current_state.id)
        elif is_overdue:
            self._call = None
            client.remove_pending_request(future)

    def _on_state(self, state: int) -> None:
        is_active, is_reset = state == State.PRIMARY_STATE_ACTIVE, state in _NEXT_STEP
        self._program.initial_pose.on_state(
            self._node.now(), is_active=is_active, is_reset=is_reset
        )
        if is_reset:
            step = Transition(id=_NEXT_STEP[state])
            self._ask(self._changes, ChangeState.Request(transition=step))

    def _offer(self, pose: Triple) -> None:
        message = PoseWithCovarianceStamped()
        message.header.frame_id = MAP_FRAME
        message.header.stamp = self._node.get_clock().now().to_msg()
        set_pose(message.pose.pose, pose)
        message.pose.covariance[[0, 7, 35]] = _START_METRES**2, _START_METRES**2, _START_RADIANS**2
        self._poses.publish(message)
