"""Serve the action `March`, and Nav2's actions where their messages are installed."""

from __future__ import annotations

import time
from importlib.util import find_spec
from typing import Any

from std_srvs.srv import Trigger

from line_march.fleet.trips import TICK_INTERVAL, TripProgram
from line_march.geometry.route import straight_march
from line_march.planning.fleet_plan import FleetPlan
from line_march_msgs import msg
from line_march_ros.conversions.fleet import read_chain
from line_march_ros.conversions.routes import plan_message, read_plan
from line_march_ros.links.actions import ActionCall, TripAction
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.planning_process import PlanningProcess

_SECONDS_TO_ANSWER = 0.5


class TripNode(FleetNode):
    """Run the `TripProgram`. It is a process of its own, to outlive a restart of any other."""

    def __init__(self, **options: Any) -> None:
        """Listen to the fleet."""
        super().__init__("trip_node", **options)
        self._worker = PlanningProcess(self.scenario)
        program = TripProgram(self.scenario, self, self._worker, self.setting("patience"))
        self._program, self._actions = program, [TripAction(self, program, ActionCall)]
        self._plans = self.create_publisher(msg.Itinerary, topics.ITINERARY, topics.LATCHED)
        self.create_subscription(msg.Itinerary, topics.ITINERARY, self._on_plan, topics.latched(10))
        self.create_subscription(msg.Tracks, topics.TRACKS, program.on_tracks, topics.LATEST)
        subscribe_lightly(self, msg.Chain, topics.CHAIN, self._on_chain, topics.LATEST)
        self.create_service(Trigger, topics.CANCEL, self._on_cancel)
        self.every(TICK_INTERVAL, lambda: program.on_tick(self.now()))
        if find_spec("nav2_msgs"):
            from line_march_ros.links.nav2 import Nav2Link

            self._actions += Nav2Link(self, program).actions

    def finish(self) -> None:
        """Leave no client waiting."""
        is_asked = any(action.calls for action in self._actions)
        self._program.close()
        until = time.monotonic() + _SECONDS_TO_ANSWER * is_asked
        while self.executor and time.monotonic() < until:
            self.executor.spin_once(timeout_sec=0.05)
        self._worker.close()

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        self._plans.publish(plan_message(plan, self.scenario_id, self.stamp(now)))

    def _on_chain(self, message: Any) -> None:
        if self.shares_scenario(message, "the chain"):
            self._program.on_chain(self.now(), read_chain(message, self.scenario))

    def _on_plan(self, message: Any) -> None:
        if self.shares_scenario(message, "a plan"):
            self._program.on_plan(read_plan(message, straight_march(self.scenario)))

    def _on_cancel(self, _: Any, response: Any) -> Any:
        response.success, response.message = self._program.cancel_all(self.now())
        return response


def main() -> None:
    """Run the node."""
    run_node(TripNode)


if __name__ == "__main__":
    main()
