"""The SROS 2 policy: the least that a robot and the base station must be allowed.

Only a robot's own key can publish in its namespace, and so reach its wheels. Only the base
station's can give orders.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from line_march_ros.runtime import topics

STATION, REHEARSAL = "/station", "/rehearsal"

Rights = Mapping[str, Sequence[str]]
"""Patterns of names, by what may be done with them."""

_TF = (f"/{topics.TF}", f"/{topics.STATIC_TF}")
_OF_EVERY_NODE = ("/rosout", "/parameter_events")
_AMONG_ROBOTS = (topics.ITINERARY, topics.DEVIATIONS, topics.SEEN)
_TO_ROBOTS = (
    *(topics.RUN, topics.RUN_SCENARIO, topics.ORDERS, topics.HEARTBEAT),
    *(topics.FAILURES, topics.OBSTACLES, topics.HEAD_TWIST, topics.RELAYED_DEVIATIONS),
    *(topics.SIMULATION, topics.REHEARSAL, topics.TRACKS),
)
# Nodes offer these by themselves, and fail to start if they may not.
_OWN_SERVICES = ("/*/*_parameter*", "/*/get_type_description")
# Each tool advertises its default topic before it reads the one in the configuration.
_OF_RVIZ_TOOLS = ("/goal_pose", "/initialpose", "/clicked_point")
_TAGS = {"publish": "topic", "subscribe": "topic", "reply": "service", "request": "service"}


def robot_enclave(robot: str) -> str:
    """Name the key that all processes on a robot use, its driver too."""
    return f"/robots/{robot}"


def if_permitted() -> contextlib.suppress:
    """Do without a topic that is newer than the keys, which then refuse it."""
    has_keys = os.environ.get("ROS_SECURITY_ENABLE") == "true"
    return contextlib.suppress(*[RuntimeError] * has_keys)


def policy_text(robots: Sequence[str], *, rehearsal: bool = False) -> str:
    """Write the policy file. The key for a `rehearsal` may stand in for every robot's base."""
    enclaves = {robot_enclave(robot): _of_robot(robot, robots) for robot in robots}
    enclaves[STATION] = _of_station(robots)
    if rehearsal:
        enclaves[REHEARSAL] = _of_rehearsal(robots)
    policy = Element("policy", version="0.2.0")
    holder = SubElement(policy, "enclaves")
    for path, rights in enclaves.items():
        profiles = SubElement(SubElement(holder, "enclave", path=path), "profiles")
        profile = SubElement(profiles, "profile", ns="/", node="line_march")
        for right, names in rights.items():
            group = SubElement(profile, f"{_TAGS[right]}s", {right: "ALLOW"})
            for name in names:
                SubElement(group, _TAGS[right]).text = name
    indent(policy)
    return tostring(policy, encoding="unicode") + "\n"


def _of_robot(robot: str, robots: Sequence[str]) -> Rights:
    own = f"/{robot}/*"
    slots = [f"/{mate}/{topics.SLOT}" for mate in robots if mate != robot]
    both_ways = (own, *_TF, *_OF_EVERY_NODE, *_AMONG_ROBOTS)
    return {
        "publish": [*both_ways, *slots, topics.CHAIN, topics.HANDOVER, topics.DIAGNOSTICS],
        "subscribe": [*both_ways, *_TO_ROBOTS],
        "reply": [own],
        "request": [own],
    }


def _of_station(robots: Sequence[str]) -> Rights:
    to_each = (topics.SLOT, topics.INITIAL_POSE, topics.POSE)
    ours = ("/line_march/*", topics.DIAGNOSTICS, *_TF, *_OF_EVERY_NODE)
    return {
        "publish": [
            *ours,
            *(f"/{robot}/{topic}" for robot in robots for topic in to_each),
            "/events/write_split",  # The recorder's.
            *_OF_RVIZ_TOOLS,
        ],
        "subscribe": [*ours, *(f"/{robot}/*" for robot in robots)],
        "reply": ["/line_march/*", "/rosbag2_recorder/*", "/rviz*", *_OWN_SERVICES],
        "request": ["/line_march/*"],
    }


def _of_rehearsal(robots: Sequence[str]) -> Rights:
    everyone = [f"/{robot}/*" for robot in robots]
    return {
        "publish": [*everyone, *_TF, *_OF_EVERY_NODE, topics.REHEARSAL, topics.PEOPLE],
        "subscribe": [*everyone, *_OF_EVERY_NODE, topics.RUN, topics.CHAIN],
        "reply": [*everyone, topics.SET_FAULT, "/sim_node/*"],
    }
