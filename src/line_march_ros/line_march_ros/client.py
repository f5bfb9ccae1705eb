"""Lead a running fleet from a Python script. docs/actions.md describes it."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import rclpy
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor

from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripResult, Waypoint
from line_march_msgs.action import March
from line_march_ros.conversions import trips
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import without_shared_memory

__all__ = ["FleetClient", "TripEnd", "TripFeedback", "TripResult", "Waypoint"]

_SECONDS_TO_ASK_AGAIN = 2.0
_NOT_HEARD = (
    "no trip_node answers; check that the scenario has a speed and no velocity or lead, and that "
    "the base station is on this network, with the same ROS_DOMAIN_ID"
)


class FleetClient:
    """Each call returns when its trip has ended. Ctrl-C cancels the trip, and is then raised."""

    def __init__(
        self, timeout: float = 10.0, on_feedback: Callable[[TripFeedback], None] | None = None
    ) -> None:
        """Give a trip up as lost when the base station says nothing for `timeout` seconds."""
        self._timeout, self._on_feedback, self._heard_at = timeout, on_feedback, 0.0
        os.environ.update(without_shared_memory())
        # A context of its own leaves Ctrl-C to Python, and suits a script that uses rclpy too.
        self._context = rclpy.Context()
        self._context.init([])
        self._node = rclpy.create_node(
            f"client_{os.getpid()}", context=self._context, start_parameter_services=False
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)
        self._action = ActionClient(self._node, March, topics.MARCH)

    def __enter__(self) -> FleetClient:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Leave the network."""
        self._action.destroy()
        self._node.destroy_node()
        self._context.try_shutdown()

    def goto(
        self,
        x: float | str,
        y: float | None = None,
        *,
        heading: float | None = None,
        patience: float | None = None,
    ) -> TripResult:
        """Park the line at x and y, or at the place of that name."""
        if isinstance(x, str) != (y is None):
            raise TypeError("give x and y, or the name of a place")
        point = x if isinstance(x, str) or y is None else (x, y)
        return self.march([point], heading=heading, patience=patience)

    def march(
        self,
        waypoints: Iterable[Any],
        *,
        heading: float | None = None,
        patience: float | None = None,
    ) -> TripResult:
        """Go through waypoints. Each is a place's name, (x, y), (x, y, wait) or a `Waypoint`."""
        points = (Waypoint(place=e) if isinstance(e, str) else Waypoint(*e) for e in waypoints)
        return self._run(TripGoal(tuple(points), False, heading, patience))

    def follow(
        self, path: Iterable[Sequence[float]], *, patience: float | None = None
    ) -> TripResult:
        """Drive along points of x and y as they are."""
        return self._run(TripGoal(tuple(Waypoint(x, y) for x, y in path), True, None, patience))

    def _run(self, goal: TripGoal) -> TripResult:
        message, self._heard_at = trips.goal_message(goal), time.monotonic()
        if not self._wait(self._action.server_is_ready):
            return TripResult(TripEnd.LOST, _NOT_HEARD)
        accepted = self._action.send_goal_async(message, self._hear)
        try:
            return self._result(accepted)
        except KeyboardInterrupt:
            if self._wait(accepted.done) and accepted.result().accepted:
                accepted.result().cancel_goal_async()
                self._result(accepted)
            raise

    def _result(self, accepted: Any) -> TripResult:
        if not (self._wait(accepted.done) and accepted.result().accepted):
            return TripResult(TripEnd.LOST, _NOT_HEARD)
        asked, asked_at = [accepted.result().get_result_async()], time.monotonic()

        def is_answered() -> bool:
            # A restarted server never got the question. Asked again, it knows no such goal.
            nonlocal asked_at
            if time.monotonic() > max(asked_at, self._heard_at) + _SECONDS_TO_ASK_AGAIN:
                asked.append(accepted.result().get_result_async())
                asked_at = time.monotonic()
            return any(each.done() for each in asked)

        if not self._wait(is_answered):
            return TripResult(TripEnd.LOST, "trip_node has fallen silent; the line may march on")
        answer = next(each for each in asked if each.done()).result()
        if answer.status == GoalStatus.STATUS_UNKNOWN:
            return TripResult(TripEnd.LOST, "trip_node was restarted; the line may march on")
        return trips.read_result(answer.result)

    def _hear(self, message: Any) -> None:
        self._heard_at = time.monotonic()
        if self._on_feedback:
            self._on_feedback(trips.read_feedback(message.feedback))

    def _wait(self, condition: Callable[[], bool]) -> bool:
        self._heard_at = time.monotonic()
        while not condition():
            if time.monotonic() > self._heard_at + self._timeout:
                return False
            self._executor.spin_once(timeout_sec=0.05)
        return True
