"""The publishers through which the fleet's nodes talk to each other."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from rclpy.serialization import serialize_message

from line_march.fleet.messages import Chain, Report
from line_march.planning.fleet_plan import FleetPlan
from line_march_msgs import msg
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions.routes import plan_message
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


class FleetPublishers:
    """The `Outbox` on DDS. Each message is made once, and filled in anew."""

    def __init__(self, node: FleetNode, robot: str | None = None) -> None:
        """Advertise the topics of a robot's marcher, or without `robot` of the coordinator."""
        self._node = node
        decides = not robot or node.scenario.coordination == "decentralized"
        self._chain = msg.Chain()
        if not decides:
            self._state = msg.RobotState()
            self._states = node.create_publisher(msg.RobotState, topics.STATE, topics.LATEST)
            self._handover = node.create_publisher(msg.Chain, topics.HANDOVER, topics.LATEST)
            return
        self._observers = node.create_publisher(msg.Chain, topics.CHAIN, topics.LATEST)
        self._slots = {
            index: node.create_publisher(msg.Chain, f"/{name}/{topics.SLOT}", topics.LATEST)
            for index, name in enumerate(node.scenario.names)
            if name != robot
        }

    def send_chain(self, now: float, chain: Chain, robots: Sequence[int], observed: bool) -> None:
        """Give these robots their slots. If `observed`, the base station gets a copy."""
        data = serialize_message(self._chain_message(now, chain))
        for robot in robots:
            self._slots[robot].publish(data)
        if observed:
            self._observers.publish(data)

    def send_report(self, now: float, report: Report, cycle: int) -> None:
        """Answer the coordinator."""
        self._state.cycle, self._state.scenario_id = cycle, self._node.scenario_id
        self._states.publish(conversion.set_report(self._state, report, self._node.stamp(now)))

    def hand_over(self, now: float, chain: Chain) -> None:
        """Offer the run to a coordinator that may have been restarted."""
        self._handover.publish(self._chain_message(now, chain))

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        """A latched plan goes with its publisher, so whoever takes over sends it again."""
        self._plans.publish(plan_message(plan, self._node.scenario_id, self._node.stamp(now)))

    def log(self, level: int, text: str) -> None:
        """Tell the user."""
        self._node.log(level, text)

    @cached_property
    def _plans(self) -> Any:
        """Most nodes never send one, and every publisher is work for discovery."""
        return self._node.create_publisher(msg.Itinerary, topics.ITINERARY, topics.LATCHED)

    def _chain_message(self, now: float, chain: Chain) -> Any:
        self._chain.scenario_id = self._node.scenario_id
        return conversion.set_chain(self._chain, chain, self._node.stamp(now))
