"""The subscriptions that fill a node's record of the fleet."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import Twist

from line_march.fleet.messages import Mode
from line_march.fleet.record import FleetRecord
from line_march.scenario import MissionKind
from line_march_msgs import msg
from line_march_ros.conversions.fleet import read_obstacles, read_orders, read_tracks
from line_march_ros.conversions.geometry import read_twist
from line_march_ros.conversions.routes import read_plan
from line_march_ros.links.simulations import hears_foreign_orders, look_out_for_signs
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode
from line_march_ros.runtime.sros2_policy import if_permitted

_PLANS = topics.latched(4)
"""The supervisor and the node that decides may each have one to tell."""


def fill_record(node: FleetNode, fleet: FleetRecord, *, decides: bool) -> None:
    """Hear orders, obstacles, tracks and plans and, if the node `decides`, what calls for one."""
    scenario = node.scenario

    def on_orders(message: Any) -> None:
        orders = read_orders(message)
        if orders.mode is Mode.STOP or not hears_foreign_orders(node):
            fleet.obey(orders)

    def on_obstacles(message: Any) -> None:
        fleet.add_obstacles(message.time, read_obstacles(message))

    def on_plan(message: Any) -> None:
        if node.shares_scenario(message, "a plan"):
            fleet.hear_plan(read_plan(message, fleet.march))

    def on_seen(message: Any) -> None:
        fleet.plans.seen.add(node.now(), read_obstacles(message)[:, :2])

    def on_tracks(message: Any) -> None:
        if node.shares_scenario(message, "the tracks"):
            fleet.tracks.shared.hear(node.sent_at(message), read_tracks(message))

    def on_twist(message: Any) -> None:
        fleet.drive_head(node.now(), read_twist(message))

    look_out_for_signs(node)
    node.create_subscription(msg.Orders, topics.ORDERS, on_orders, topics.LATCHED)
    if scenario.obstacles:
        node.create_subscription(msg.Obstacles, topics.OBSTACLES, on_obstacles, topics.LATEST)
    with if_permitted():
        node.create_subscription(msg.Tracks, topics.TRACKS, on_tracks, topics.LATEST)
    if scenario.march.is_straight:
        return  # A detour that is lost is simply planned again.
    node.create_subscription(msg.Itinerary, topics.ITINERARY, on_plan, _PLANS)
    if decides:
        queue = topics.best_effort(len(scenario.robots))
        subscribe_lightly(node, msg.Obstacles, topics.SEEN, on_seen, queue)
        if scenario.march.kind is not MissionKind.LEAD:
            subscribe_lightly(node, Twist, topics.HEAD_TWIST, on_twist, topics.LATEST)
