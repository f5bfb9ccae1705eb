"""The topics on which the operator gives goals and paths, and gets the answers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import String

from line_march.fleet.goals import GoalPlanner
from line_march.fleet.messages import Chain
from line_march.geometry.planar import MAP_FRAME, WORLD_FRAME
from line_march_msgs import msg
from line_march_ros.conversions.routes import plan_message
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_WORLD_FRAMES = (WORLD_FRAME, MAP_FRAME, "")


class GoalServer:
    """Plan on the base station, and hand the fleet the finished plan."""

    def __init__(self, node: FleetNode, chain: Callable[[], Chain | None]) -> None:
        """Listen. `chain` gives the fleet's last, or None if the fleet is not heard."""
        self._node, self._chain = node, chain
        self.goals = GoalPlanner(node.scenario)
        self._answers = node.create_publisher(String, topics.ANSWER, topics.LATCHED)
        node.create_subscription(PoseStamped, topics.GOAL, self._on_goal, topics.RELIABLE)
        node.create_subscription(Path, topics.PATH, self._on_path, topics.RELIABLE)
        if not node.scenario.march.is_straight:
            kind, topic = msg.Itinerary, topics.ITINERARY
            self._plans = node.create_publisher(kind, topic, topics.LATCHED)
            node.create_subscription(kind, topic, self._on_plan, topics.latched(10))

    def send_planned(self) -> bool:
        """Answer a goal whose planning is done, and say whether the fleet was given one."""
        done = self.goals.collect()
        if done is None:
            return False
        node, (plan, answer) = self._node, done
        if plan is not None:
            stamp = node.stamp(node.now())
            self._plans.publish(plan_message(plan, node.scenario_id, stamp))
        self._answer(answer)
        return plan is not None

    def _on_plan(self, message: Any) -> None:
        if self._node.shares_scenario(message, "a plan"):
            self.goals.hear(message.errand)

    def _on_goal(self, message: Any) -> None:
        self._ask(message.header.frame_id, [message], is_path=False)

    def _on_path(self, message: Any) -> None:
        self._ask(message.header.frame_id, message.poses, is_path=True)

    def _ask(self, frame: str, poses: list[Any], *, is_path: bool) -> None:
        points = np.reshape([(p.pose.position.x, p.pose.position.y) for p in poses], (-1, 2))
        if frame.strip("/") not in _WORLD_FRAMES:
            what = "path" if is_path else "goal"
            self._answer(f"{what} refused: its frame is '{frame}'; give it in 'map' or 'world'")
        elif refusal := self.goals.ask(points, is_path, self._chain()):
            self._answer(refusal)

    def _answer(self, text: str) -> None:
        self._node.get_logger().info(text)
        self._answers.publish(String(data=text))
