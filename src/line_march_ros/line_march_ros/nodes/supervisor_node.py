"""The operator's node: the pre-flight check, start, stop, steering, goals and paths."""

from __future__ import annotations

import math
import time
from typing import Any

from geometry_msgs.msg import Twist
from rclpy.duration import Duration
from std_srvs.srv import Trigger

from line_march.fleet.distributions import mixture_warning, own_distribution
from line_march.fleet.messages import EXPLANATIONS, Chain, Condition, Mode, Orders
from line_march.fleet.runs import TWO_STATIONS
from line_march.fleet.teleop import HandDriving, Steering
from line_march.geometry.planar import AT_REST, Triple
from line_march.scenario import MissionKind
from line_march_msgs import msg
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions import geometry
from line_march_ros.links.diagnostics import Diagnostics, robot_status
from line_march_ros.links.diagnostics_cache import DiagnosticsCache
from line_march_ros.links.goal_server import GoalServer
from line_march_ros.links.twists import TwistListener
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.stations import Announcer

_INTERVAL = 0.25
_TICKS_IN_REPORT = 4
_HEARTBEAT_INTERVAL = 0.1
_CHAIN_TIMEOUT = 1.0


class SupervisorNode(FleetNode):
    """Issue orders. The fleet carries them on, so a stop outlives this node."""

    def __init__(self, **options: Any) -> None:
        """Order nothing yet, unless `autostart` is set."""
        super().__init__("supervisor_node", **options)
        self._orders = Orders()
        self._steering = Steering(self.scenario)
        self._hand = HandDriving(self.scenario, self.setting("teleop_timeout"))
        self._goals = GoalServer(self, self._last_chain)
        self._chain: Any = None
        self._heard_at = -math.inf
        self._heard = [Condition.SILENT] * len(self.scenario.robots)
        self._begun = self._ended = False
        self._ticks = 0
        self._logged = ""
        self._words = DiagnosticsCache(self)
        self._announcer = None
        if self.run.id:
            self._announcer = Announcer(self, self.scenario, self.run, self.stations)
        self._publisher = self.create_publisher(msg.Orders, topics.ORDERS, topics.LATCHED)
        self._heartbeats = self.create_publisher(msg.Orders, topics.HEARTBEAT, topics.LATEST)
        self._head_twists = self.create_publisher(Twist, topics.HEAD_TWIST, topics.LATEST)
        self._diagnostics = Diagnostics(self)
        subscribe_lightly(self, msg.Chain, topics.CHAIN, self._on_chain, topics.LATEST)
        self._teleop = TwistListener(self, topics.STEERING, self._on_twist)
        self.create_service(Trigger, topics.START, self._on_start)
        self.create_service(Trigger, topics.STOP, self._on_stop)
        self.create_service(Trigger, topics.PREFLIGHT, self._on_preflight)
        self.every(_INTERVAL, self._on_tick)
        self.every(_HEARTBEAT_INTERVAL, self._beat)
        if self.setting("autostart"):
            # The lowest revision, so that a restart of this node cannot lift a stop.
            self._publish(Orders(1, Mode.MARCH, begin=True))

    def finish(self) -> None:
        """Stop the fleet: nobody is left to, and it must not move off when the station is back."""
        self._order(mode=Mode.STOP, begin=False)
        self._publisher.wait_for_all_acked(Duration(seconds=1))
        self._goals.goals.close()

    def _publish(self, orders: Orders) -> None:
        self._orders = orders
        self._publisher.publish(conversion.set_orders(msg.Orders(), orders))

    def _order(self, **changes: Any) -> None:
        self._publish(self._orders._replace(**changes).revised(time.time_ns(), self._steering.turn))

    def _beat(self) -> None:
        if self._goals.send_planned():
            self._hand.set(self.now(), AT_REST)
        self._drive_head()
        if self._heartbeats.get_subscription_count():
            self._heartbeats.publish(conversion.set_orders(msg.Orders(), self._orders))

    def _on_chain(self, message: Any) -> None:
        if not self.shares_scenario(message, "the chain"):
            return
        self._heard_at, self._begun = self.now(), not math.isnan(message.time)
        self._chain = message
        self._ended = message.time >= self.scenario.duration
        self._heard = [conversion.read_condition(code) for code in message.condition]
        known = conversion.read_orders(message.orders)
        newest = known if known.revision > self._orders.revision else self._orders.after(known)
        if newest != self._orders:
            self._steering.turn = newest.turn
            self._publish(newest)
        if self._begun and self._orders.begin:
            self._publish(self._orders._replace(begin=False).revised(0, self._steering.turn))

    def _on_twist(self, twist: Triple) -> None:
        march = self.scenario.march
        if march.kind is MissionKind.LEAD:
            self.get_logger().warning(
                f"ignoring {topics.STEERING}, as the line follows {march.lead}; drive that robot",
                throttle_duration_sec=10.0,
            )
        elif not march.is_straight:
            if self._begun and self._orders.mode is Mode.MARCH:
                self._hand.set(self.now(), twist)
                self._drive_head()
        elif self._hears_fleet():
            self._steering.set(twist)
            self._steer()

    def _drive_head(self) -> None:
        twist = self._hand.due(self.now())
        if twist is not None:
            message = Twist()
            geometry.set_twist(message, twist)
            self._head_twists.publish(message)

    def _last_chain(self) -> Chain | None:
        return conversion.read_chain(self._chain) if self._hears_fleet() else None

    def _steer(self) -> None:
        if self._steering.velocity != self._orders.velocity:
            self._order(velocity=self._steering.velocity)

    def _on_start(self, _: Any, response: Any) -> Any:
        ready, listing = self._preflight()
        under_way = self._begun and not self._ended and self._hears_fleet()
        response.success = ready or (under_way and not self._has_rival())
        if response.success:
            self._order(mode=Mode.MARCH, begin=not self._begun)
        response.message = "marching" if response.success else f"not started:\n{listing}"
        return response

    def _on_stop(self, _: Any, response: Any) -> Any:
        self._hand.set(self.now(), AT_REST)
        self._order(mode=Mode.STOP, begin=False)
        response.success, response.message = self._hears_fleet(), "stopped until the next start"
        if not response.success:
            response.message = "the stop is sent and latched, but the fleet is not heard"
        return response

    def _on_preflight(self, _: Any, response: Any) -> Any:
        response.success, response.message = self._preflight()
        return response

    def _has_rival(self) -> bool:
        return self._announcer is not None and self._announcer.has_rival

    def _hears_fleet(self) -> bool:
        return self.now() - self._heard_at <= max(_CHAIN_TIMEOUT, 4 * self.scenario.period)

    def _conditions(self) -> list[Condition]:
        return self._heard if self._hears_fleet() else [Condition.SILENT] * len(self._heard)

    def _preflight(self) -> tuple[bool, str]:
        conditions = self._conditions()
        if self._has_rival():
            return False, TWO_STATIONS
        names, words = self.scenario.names, self._words
        lines = [
            f"{name}: {(c is Condition.SILENT and words.standby(name)) or EXPLANATIONS[c]}"
            for name, c in zip(names, conditions)
        ]
        if self.scenario.coordination == "centralized" and not self._hears_fleet():
            lines = ["chain_coordinator is not heard"]
        distributions = {name: words.value(name, "ros_distro") for name in names}
        lines += filter(None, [mixture_warning(own_distribution(), distributions)])
        if self._ended:
            return False, "the scenario has ended; for a new run, launch the base station again"
        return max(conditions) <= Condition.FAILED, "\n".join(lines)

    def _on_tick(self) -> None:
        if self._announcer:
            self._announcer.announce()
        if self._has_rival() and self._orders.mode is not Mode.STOP:
            self._order(mode=Mode.STOP, begin=False)
        self._teleop.follow_publishers()
        if self._steering.turning and self._orders.mode is Mode.MARCH:
            self._steering.advance(_INTERVAL)
            self._steer()
        self._ticks += 1
        if self._ticks % _TICKS_IN_REPORT:
            return
        # A silent robot cannot speak for itself. Without a chain, it is not known which are.
        silent = [
            robot_status(name, condition, EXPLANATIONS[condition])
            for name, condition in zip(self.scenario.names, self._conditions())
            if condition is Condition.SILENT and not self._words.standby(name)
        ]
        if silent and self._hears_fleet():
            self._diagnostics.publish(silent)
        self._log_changes()

    def _log_changes(self) -> None:
        """Show the check whenever it changes; under `autostart`, only once it seems to hang."""
        ready, listing = self._preflight()
        if self.setting("autostart") and (self._begun or self._ticks * _INTERVAL < 30):
            return
        if listing != self._logged:
            self._logged = listing
            hint = (
                f"\nall ready: call {topics.START}, or run `line-march fleet start`"
                if ready and not self._begun
                else ""
            )
            self.get_logger().info(f"the fleet:\n{listing}{hint}")


def main() -> None:
    """Run the node."""
    run_node(SupervisorNode)


if __name__ == "__main__":
    main()
