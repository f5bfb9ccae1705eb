"""Nav2's four actions as adapters over a trip, and what Nav2's clients wait for.

Their fields differ between distributions, so only those that exist are read and filled in.
"""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_msgs import action
from rclpy.duration import Duration
from std_srvs.srv import Trigger

from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripResult, Waypoint
from line_march.fleet.trips import TripProgram
from line_march_ros.conversions.geometry import read_pose
from line_march_ros.conversions.trips import pose_message
from line_march_ros.links.actions import ActionCall, TripAction
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_POSE_INTERVAL = 0.5
_LONGEST_TIME = 1e6


def _goal_of(poses: list[Any], *, is_path: bool = False, frame: str = "") -> TripGoal:
    """Every pose has an orientation, meant or not, so one that does not fit is no failure."""
    points = [read_pose(each.pose) for each in poses]
    frames = [frame, *(each.header.frame_id for each in poses)]
    frame = next((each for each in frames if each.strip("/") not in ("", "map", "world")), "")
    heading = points[-1][2] if points and not is_path else None
    waypoints = tuple(Waypoint(x, y) for x, y, _ in points)
    return TripGoal(waypoints, is_path, heading, frame=frame, heading_is_optional=True)


def _filled(message: Any, **fields: Any) -> Any:
    for name, value in fields.items():
        if hasattr(message, name):
            setattr(message, name, value)
    return message


def _duration(seconds: float) -> Any:
    return Duration(seconds=seconds if 0.0 <= seconds < _LONGEST_TIME else 0.0).to_msg()


class _Nav2Call(ActionCall):
    count = 0
    """Of the goal's poses."""

    def feedback(self, feedback: TripFeedback, stamp: float) -> Any:
        metres = feedback.distance_left if math.isfinite(feedback.distance_left) else 0.0
        return _filled(
            self.kind.Feedback(),
            current_pose=pose_message(feedback.pose, stamp),
            navigation_time=_duration(self.node.now() - self.began),
            estimated_time_remaining=_duration(feedback.time_left),
            distance_remaining=metres,
            distance_to_goal=metres,
            speed=feedback.speed,
            number_of_poses_remaining=max(0, min(self.count - feedback.waypoint, 2**15 - 1)),
        )

    def result(self, result: TripResult) -> Any:
        has_failed = result.outcome not in (TripEnd.ARRIVED, TripEnd.CANCELED)
        code = getattr(self.kind.Result, "UNKNOWN", 1) if has_failed else 0
        text = result.describe() if has_failed or result.left_behind else ""
        return _filled(self.kind.Result(), error_code=code, error_msg=text)


class ToPose(_Nav2Call):
    """`NavigateToPose`."""

    kind, name = action.NavigateToPose, f"{topics.NAV2}/navigate_to_pose"

    def goal(self) -> TripGoal:
        return _goal_of([self.handle.request.pose])


class ThroughPoses(_Nav2Call):
    """`NavigateThroughPoses`."""

    kind, name = action.NavigateThroughPoses, f"{topics.NAV2}/navigate_through_poses"

    def goal(self) -> TripGoal:
        poses = self.handle.request.poses
        poses = getattr(poses, "goals", poses)
        self.count = len(poses)
        return _goal_of(poses)


class AlongPath(_Nav2Call):
    """`FollowPath`."""

    kind, name = action.FollowPath, f"{topics.NAV2}/follow_path"

    def goal(self) -> TripGoal:
        path = self.handle.request.path
        return _goal_of(path.poses, is_path=True, frame=path.header.frame_id)


class ToEachWaypoint(_Nav2Call):
    """`FollowWaypoints`: a trip to each. As in Nav2, one that fails is noted and left out."""

    kind, name = action.FollowWaypoints, f"{topics.NAV2}/follow_waypoints"

    def __init__(self, node: FleetNode, program: TripProgram, handle: Any) -> None:
        """Begin at `goal_index`."""
        super().__init__(node, program, handle)
        self._poses, self._step = handle.request.poses, getattr(handle.request, "goal_index", 0)
        self._steps = len(self._poses) * (1 + getattr(handle.request, "number_of_loops", 0))
        self._missed: list[int] = []

    @property
    def _index(self) -> int:
        return int(self._step % max(1, len(self._poses)))

    def goal(self) -> TripGoal:
        return _goal_of(self._poses[self._index :][: self._step < self._steps])

    def feedback(self, feedback: TripFeedback, stamp: float) -> Any:
        return self.kind.Feedback(current_waypoint=self._index)

    def on_result(self, result: TripResult) -> None:
        has_missed = result.outcome in (TripEnd.REFUSED, TripEnd.BLOCKED)
        if self._step >= self._steps or not (has_missed or result.outcome is TripEnd.ARRIVED):
            super().on_result(result)
            return
        if has_missed:
            self.node.get_logger().warning(f"waypoint {self._index} is missed: {result.message}")
            self._missed.append(self._index)
        self._step += 1
        if self._step < self._steps:
            self.program.start_next(self.goal(), self)
        else:
            super().on_result(result._replace(outcome=TripEnd.ARRIVED))

    def result(self, result: TripResult) -> Any:
        message = super().result(result)
        if hasattr(action.FollowWaypoints.Goal(), "goal_index"):
            from nav2_msgs.msg import MissedWaypoint

            message.missed_waypoints = [
                MissedWaypoint(index=n, goal=self._poses[n]) for n in self._missed
            ]
        else:
            message.missed_waypoints = self._missed
        return message


class Nav2Link:
    """The namespace is not `/line_march`, as a client's `initialpose` there would move a robot."""

    def __init__(self, node: FleetNode, program: TripProgram) -> None:
        """Offer the actions. They count as active once the run has begun."""
        self._node, self._program = node, program
        calls = ToPose, ThroughPoses, AlongPath, ToEachWaypoint
        self.actions = [TripAction(node, program, call) for call in calls]
        for name in ("amcl", "bt_navigator"):
            node.create_service(GetState, f"{topics.NAV2}/{name}/get_state", self._on_get_state)
        for name in ("navigation", "localization"):
            service = f"{topics.NAV2}/lifecycle_manager_{name}/is_active"
            node.create_service(Trigger, service, self._on_is_active)
        topic = f"{topics.NAV2}/{topics.AMCL_POSE}"
        self._poses = node.create_publisher(PoseWithCovarianceStamped, topic, topics.LATCHED)
        node.every(_POSE_INTERVAL, self._send_pose)

    def _on_get_state(self, _: Any, response: Any) -> Any:
        response.current_state = State(id=State.PRIMARY_STATE_INACTIVE, label="inactive")
        if self._program.head(self._node.now()):
            response.current_state = State(id=State.PRIMARY_STATE_ACTIVE, label="active")
        return response

    def _on_is_active(self, _: Any, response: Any) -> Any:
        response.success = self._program.head(self._node.now()) is not None
        return response

    def _send_pose(self) -> None:
        if head := self._program.head(self._node.now()):
            pose = pose_message(head[0], self._node.stamp(self._node.now()))
            message = PoseWithCovarianceStamped(header=pose.header)
            message.pose.pose = pose.pose
            self._poses.publish(message)
