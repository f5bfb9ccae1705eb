"""Convert between the action `March` and a trip's goal, feedback and result."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseStamped

from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripResult, Waypoint
from line_march.geometry.planar import MAP_FRAME, Triple
from line_march_msgs import msg
from line_march_msgs.action import March
from line_march_ros.conversions.geometry import read_pose, set_pose, set_stamp


def read_goal(message: Any) -> TripGoal:
    """Read `March.Goal`."""
    return TripGoal(
        tuple(Waypoint(each.x, each.y, each.wait, each.place) for each in message.waypoints),
        message.is_path,
        message.heading if message.has_heading else None,
        message.patience or None,
        message.frame_id,
    )


def goal_message(goal: TripGoal) -> Any:
    """Make `March.Goal`."""
    return March.Goal(
        frame_id=goal.frame,
        waypoints=[
            msg.Waypoint(x=float(x), y=float(y), wait=float(wait), place=place)
            for x, y, wait, place in goal.waypoints
        ],
        is_path=goal.is_path,
        has_heading=goal.heading is not None,
        heading=float(goal.heading or 0.0),
        patience=float(goal.patience or 0.0),
    )


def pose_message(pose: Triple, stamp: float) -> Any:
    """Make a `PoseStamped` in the frame that Nav2's clients expect."""
    message = PoseStamped()
    set_stamp(message.header.stamp, stamp)
    message.header.frame_id = MAP_FRAME
    set_pose(message.pose, pose)
    return message


def feedback_message(feedback: TripFeedback, stamp: float) -> Any:
    """Make `March.Feedback`."""
    return March.Feedback(
        head=pose_message(feedback.pose, stamp),
        distance_left=feedback.distance_left,
        time_left=feedback.time_left,
        in_line=feedback.in_line,
        waypoint=feedback.waypoint,
    )


def read_feedback(message: Any) -> TripFeedback:
    """Read `March.Feedback`, which has no speed."""
    figures = message.distance_left, message.time_left, message.in_line, message.waypoint
    return TripFeedback(read_pose(message.head.pose), math.nan, *figures)


def result_message(result: TripResult) -> Any:
    """Make `March.Result`."""
    return March.Result(
        outcome=int(result.outcome),
        message=result.message,
        arrived=list(result.arrived),
        left_behind=[name for name, _ in result.left_behind],
        reasons=[why for _, why in result.left_behind],
    )


def read_result(message: Any) -> TripResult:
    """Read `March.Result`."""
    behind = tuple(zip(message.left_behind, message.reasons))
    return TripResult(TripEnd(message.outcome), message.message, tuple(message.arrived), behind)
