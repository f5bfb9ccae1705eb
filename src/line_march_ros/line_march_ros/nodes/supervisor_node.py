"""The operator's node: the pre-flight check, start, stop, steering, goals and paths."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Path
from rclpy.duration import Duration
from std_msgs.msg import String
from std_srvs.srv import Trigger

from line_march.fleet.messages import Orders, RobotStatus
from line_march.fleet.shared_tracks import sharing_interval
from line_march.fleet.supervisor import HEARTBEAT_INTERVAL, TICK_INTERVAL, Supervisor
from line_march.geometry.planar import Floats, Triple
from line_march.geometry.route import straight_march
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import dump_scenario
from line_march_msgs import msg
from line_march_ros.conversions.fleet import read_chain, read_tracks, set_orders, tracks_message
from line_march_ros.conversions.geometry import set_twist
from line_march_ros.conversions.routes import plan_message, read_plan
from line_march_ros.links.diagnostics import Diagnostics, hear_diagnostics
from line_march_ros.links.simulations import look_out_for_signs, sees_sign, show_sign
from line_march_ros.links.twists import TwistListener
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.interfaces import addresses
from line_march_ros.runtime.isolation import own_distribution
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.planning_process import PlanningProcess

_LATE_NETWORK = (
    "this computer has joined a network since the launch; to hear robots on that one, launch the "
    "base station again"
)


class SupervisorNode(FleetNode):
    """Run the `Supervisor`, and be its `StationOutbox`."""

    def __init__(self, **options: Any) -> None:
        """With a run, call the robots to it. A simulation has none, so no real robot joins it."""
        self._addresses = addresses()
        super().__init__("supervisor_node", **options)
        scenario = self.scenario
        self._shows_sign = self.simulated
        if self.simulated:
            show_sign(self, topics.SIMULATION)
        look_out_for_signs(self)
        self._orders = self.create_publisher(msg.Orders, topics.ORDERS, topics.LATCHED)
        self._heartbeats = self.create_publisher(msg.Orders, topics.HEARTBEAT, topics.LATEST)
        self._head_twists = self.create_publisher(Twist, topics.HEAD_TWIST, topics.LATEST)
        self._answers = self.create_publisher(String, topics.ANSWER, topics.LATCHED)
        self._diagnostics, self._worker = Diagnostics(self), PlanningProcess(scenario)
        self._runs: Any = None
        if self.run.id:
            self._runs = self.create_publisher(msg.Run, topics.RUN, topics.LATEST)
            self._scenarios = self.create_publisher(String, topics.RUN_SCENARIO, topics.LATCHED)
            self._scenarios.publish(String(data=dump_scenario(scenario)))
        settings = {name: self.setting(name) for name in ("autostart", "teleop_timeout")}
        program = self._program = Supervisor(scenario, self, self._worker, time.time_ns, **settings)
        program.distribution = own_distribution()
        if not scenario.march.is_straight:
            self._plans = self.create_publisher(msg.Itinerary, topics.ITINERARY, topics.LATCHED)
            self.create_subscription(
                msg.Itinerary, topics.ITINERARY, self._on_plan, topics.latched(10)
            )
        self.create_subscription(PoseStamped, topics.GOAL, self._on_goal, topics.RELIABLE)
        self.create_subscription(Path, topics.PATH, self._on_goal, topics.RELIABLE)
        self._tracks = self.create_publisher(msg.Tracks, topics.TRACKS, topics.LATEST)
        for robot, name in enumerate(scenario.names):
            topic, on_tracks = f"/{name}/{topics.OWN_TRACKS}", partial(self._on_tracks, robot)
            self.create_subscription(msg.Tracks, topic, on_tracks, topics.LATEST)
        self.every(sharing_interval(scenario), lambda: program.share_tracks(self.now()))
        hear_diagnostics(self, program.statuses.__setitem__, self.now)
        subscribe_lightly(self, msg.Chain, topics.CHAIN, self._on_chain, topics.LATEST)
        self._teleop = TwistListener(self, topics.STEERING, self._on_twist)
        self.create_service(Trigger, topics.START, partial(self._serve, program.start))
        self.create_service(Trigger, topics.STOP, partial(self._serve, program.stop))
        self.create_service(Trigger, topics.PREFLIGHT, partial(self._serve, program.preflight))
        self.every(TICK_INTERVAL, self._on_tick)
        self.every(HEARTBEAT_INTERVAL, lambda: program.beat(self.now()))

    def finish(self) -> None:
        """Stop the fleet: nobody is left to, and it must not move off when the station is back."""
        self._program.stop(self.now())
        self._orders.wait_for_all_acked(Duration(seconds=1))
        self._worker.close()

    def send_orders(self, orders: Orders) -> None:
        self._orders.publish(set_orders(msg.Orders(), orders))

    def send_heartbeat(self, orders: Orders) -> None:
        if self._heartbeats.get_subscription_count():
            self._heartbeats.publish(set_orders(msg.Orders(), orders))

    def send_head_twist(self, twist: Triple) -> None:
        message = Twist()
        set_twist(message, twist)
        self._head_twists.publish(message)

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        self._plans.publish(plan_message(plan, self.scenario_id, self.stamp(now)))

    def send_tracks(self, now: float, tracks: Floats) -> None:
        self._tracks.publish(tracks_message(tracks, self.scenario_id, self.stamp(now)))

    def send_answer(self, text: str) -> None:
        self.get_logger().info(text)
        self._answers.publish(String(data=text))

    def send_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        self._diagnostics.publish(statuses)

    def _on_chain(self, message: Any) -> None:
        if self.shares_scenario(message, "the chain"):
            self._program.on_chain(self.now(), read_chain(message, self.scenario))

    def _on_tracks(self, robot: int, message: Any) -> None:
        if self.shares_scenario(message, "a robot's tracks"):
            self._program.tracks.hear(self.sent_at(message), robot, read_tracks(message))

    def _on_plan(self, message: Any) -> None:
        if self.shares_scenario(message, "a plan"):
            self._program.on_plan(self.now(), read_plan(message, straight_march(self.scenario)))

    def _on_goal(self, message: Any) -> None:
        is_path = isinstance(message, Path)
        places = [each.pose.position for each in (message.poses if is_path else [message])]
        points = np.reshape([(place.x, place.y) for place in places], (-1, 2))
        self._program.on_goal(self.now(), points, is_path, message.header.frame_id)

    def _on_twist(self, twist: Triple) -> None:
        self._program.on_twist(self.now(), twist)

    def _serve(self, act: Callable[[float], tuple[bool, str]], _: Any, response: Any) -> Any:
        self._look_for_rival()
        response.success, response.message = act(self.now())
        return response

    def _look_for_rival(self) -> None:
        has_other = self.stations.has_other(time.monotonic(), self.run)
        self._program.has_rival = self._runs is not None and has_other
        if not self._shows_sign and sees_sign(self):
            # So no real robot follows this run, even if it comes when the simulator has gone.
            show_sign(self, topics.REHEARSAL)
            self._shows_sign = True

    def _on_tick(self) -> None:
        if self._runs is not None:
            self._runs.publish(msg.Run(id=self.run.id, checksum=self.run.checksum))
        self._look_for_rival()
        if addresses() - self._addresses and not self._program.preflight(self.now())[0]:
            self.log(logging.WARNING, _LATE_NETWORK)
        self._teleop.follow_publishers()
        self._program.on_tick(self.now())


def main() -> None:
    """Run the node."""
    run_node(SupervisorNode)


if __name__ == "__main__":
    main()
