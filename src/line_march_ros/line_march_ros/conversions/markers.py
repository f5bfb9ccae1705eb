"""Draw the fleet as RViz markers."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from line_march.control import Status
from line_march.fleet.messages import Chain, Condition
from line_march.geometry.planar import WORLD_FRAME, Floats
from line_march.scenario import Scenario
from line_march_ros.conversions import geometry

_WORKING = (0.15, 0.55, 0.95)
_AVOIDING = (0.95, 0.75, 0.1)
_UNSAFE = (0.9, 0.1, 0.1)
_STANDING = (0.55, 0.55, 0.55)
_OBSTACLE = (0.9, 0.5, 0.1)
_TRACK, _TRACK_NANOSECONDS = (0.85, 0.25, 0.6), 400_000_000
_PLAIN = (0.1, 0.1, 0.1)
_SECONDS_TO_READ = 5
_LIFETIME = 2
"""Seconds. What is no longer heard of fades, rather than stay as if it were true."""


def fleet_markers(scenario: Scenario, chain: Chain) -> list[Any]:
    """Give each located robot's arrow, safety disc and label, and the links of the chain."""
    markers, places = [], {}
    for index, (robot, pose) in enumerate(zip(scenario.robots, chain.pose.tolist())):
        if not math.isfinite(sum(pose)):
            continue
        places[index] = Point(x=pose[0], y=pose[1], z=0.02)
        condition = Condition(int(chain.condition[index]))
        colour, size = _colour(condition, int(chain.status[index])), robot.safety_radius
        arrow = _marker("robots", index, Marker.ARROW, (1.5 * size, size / 3, size / 3), colour)
        disc = _marker("safety radii", index, Marker.CYLINDER, (2 * size, 2 * size, 0.01), colour)
        disc.color.a = 0.4
        label = _marker("names", index, Marker.TEXT_VIEW_FACING, (0.0, 0.0, 2 * size), _PLAIN)
        label.text = robot.name
        if condition is not Condition.READY:
            label.text += f":{condition.name.lower()}"
        for marker in (arrow, disc, label):
            geometry.set_pose(marker.pose, pose)
        label.pose.position.y += 2.2 * size
        markers += [arrow, disc, label]

    links = _marker("chain", 0, Marker.LINE_LIST, (scenario.safety_radius / 6, 0.0, 0.0), _PLAIN)
    for follower, leader in enumerate(chain.formation.leader.tolist() if chain.formation else ()):
        if follower in places and leader in places:
            links.points += [places[follower], places[leader]]
    # RViz reports a list without points as an error.
    links.action = Marker.ADD if links.points else Marker.DELETE
    return [*markers, links]


def refusal_marker(scenario: Scenario, place: Floats) -> Any:
    """Say beside a place that a goal was refused. The base station's log has the reason."""
    size = scenario.safety_radius
    label = _marker("refusal", 0, Marker.TEXT_VIEW_FACING, (0.0, 0.0, 3 * size), _UNSAFE)
    # RViz draws a space far too wide.
    label.text, label.lifetime.sec = "goal\nrefused", _SECONDS_TO_READ
    geometry.set_pose(label.pose, (float(place[0]), float(place[1]) - 5 * size, 0.0))
    return label


def obstacle_markers(obstacles: Floats) -> list[Any]:
    """Give a disc for each row of x, y, velocity and radius."""
    markers = []
    for index, (x, y, _, _, radius) in enumerate(obstacles.tolist()):
        size = (2 * radius, 2 * radius, 0.02)
        markers.append(_marker("obstacles", index, Marker.CYLINDER, size, _OBSTACLE))
        geometry.set_pose(markers[-1].pose, (x, y, 0.0))
    return markers


def track_markers(tracks: Floats) -> list[Any]:
    """Give a disc for each track, and an arrow to where it will be in a second."""
    markers = []
    for number, x, y, vx, vy, radius in tracks.tolist():
        disc = _marker(
            "tracks", int(number), Marker.CYLINDER, (2 * radius, 2 * radius, 0.02), _TRACK
        )
        size = (max(math.hypot(vx, vy), 0.01), 0.04, 0.04)
        markers += [disc, _marker("track velocities", int(number), Marker.ARROW, size, _TRACK)]
        for marker in markers[-2:]:
            geometry.set_pose(marker.pose, (x, y, math.atan2(vy, vx)))
            marker.lifetime.sec, marker.lifetime.nanosec = 0, _TRACK_NANOSECONDS
    return markers


def people_markers(people: Floats) -> list[Any]:
    """Give a pale column for each simulated person who is there."""
    markers = []
    for index, (x, y, _, _, radius) in enumerate(people.tolist()):
        if math.isfinite(x + y):
            markers.append(
                _marker("people", index, Marker.CYLINDER, (2 * radius, 2 * radius, 1.7), _PLAIN)
            )
            geometry.set_pose(markers[-1].pose, (x, y, 0.0))
            markers[-1].pose.position.z, markers[-1].color.a = 0.85, 0.3
    return markers


def _colour(condition: Condition, status: int) -> tuple[float, ...]:
    if condition is not Condition.READY:
        return _STANDING
    if status == Status.UNSAFE:
        return _UNSAFE
    return _WORKING if status in (Status.FREE, Status.STANDING) else _AVOIDING


def _marker(
    group: str, index: int, shape: int, size: tuple[float, ...], colour: tuple[float, ...]
) -> Any:
    marker = Marker(
        ns=group,
        id=index,
        type=shape,
        scale=Vector3(x=size[0], y=size[1], z=size[2]),
        color=ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0),
    )
    marker.header.frame_id = WORLD_FRAME
    marker.lifetime.sec = _LIFETIME
    return marker
