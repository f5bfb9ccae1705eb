"""Serve a ROS action with the `TripProgram`."""

from __future__ import annotations

from typing import Any, ClassVar

from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripResult
from line_march.fleet.trips import TripProgram
from line_march_msgs.action import March
from line_march_ros.conversions import trips
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_SECONDS_TO_KEEP_A_RESULT = 900
"""Newer releases keep one for 10 s, which a fast simulation can pass before the client has asked.

rcl also spins for as long as simulated time stands exactly at a result's expiry.
"""


class ActionCall:
    """One goal of our own action, and its `TripListener`. Other actions change what they must."""

    kind: ClassVar[Any] = March
    name: ClassVar[str] = topics.MARCH

    def __init__(self, node: FleetNode, program: TripProgram, handle: Any) -> None:
        """Take a goal that was just accepted."""
        self.node, self.program, self.handle = node, program, handle
        self.began, self.ended = node.now(), Future()

    def begin(self) -> None:
        """Ask for the trip."""
        self.program.start(self.node.now(), self.goal(), self)

    def goal(self) -> TripGoal:
        """Read the request."""
        return trips.read_goal(self.handle.request)

    def feedback(self, feedback: TripFeedback, stamp: float) -> Any:
        """Make the action's feedback."""
        return trips.feedback_message(feedback, stamp)

    def result(self, result: TripResult) -> Any:
        """Make the action's result."""
        return trips.result_message(result)

    def on_feedback(self, feedback: TripFeedback) -> None:
        if self.handle.is_cancel_requested:
            self.program.cancel(self.node.now(), self)
        else:
            self.handle.publish_feedback(self.feedback(feedback, self.node.stamp(self.node.now())))

    def on_result(self, result: TripResult) -> None:
        self.node.get_logger().info(result.describe())
        self.ended.set_result(result)


class TripAction:
    """Accept every goal at once. One that cannot be done ends in a result that says why."""

    def __init__(self, node: FleetNode, program: TripProgram, call: type[ActionCall]) -> None:
        """Offer the action."""
        self._node, self._program, self._call = node, program, call
        self.calls: dict[bytes, ActionCall] = {}
        self._server = ActionServer(
            node,
            call.kind,
            call.name,
            self._execute,
            handle_accepted_callback=self._accept,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=_SECONDS_TO_KEEP_A_RESULT,
        )

    def _accept(self, handle: Any) -> None:
        call = self.calls[bytes(handle.goal_id.uuid)] = self._call(
            self._node, self._program, handle
        )
        handle.execute()
        call.begin()

    async def _execute(self, handle: Any) -> Any:
        call = self.calls[bytes(handle.goal_id.uuid)]
        result = await call.ended
        del self.calls[bytes(handle.goal_id.uuid)]
        if result.outcome is TripEnd.ARRIVED:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return call.result(result)
