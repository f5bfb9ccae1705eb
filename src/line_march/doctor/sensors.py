"""Judge a robot's odometry and lidar, and its scan against the map."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from line_march.doctor.facts import NetworkFacts, SensorFacts
from line_march.doctor.findings import Finding, ok, problem, warning
from line_march.geometry.planar import AT_REST, Floats, compose, placed
from line_march.robot.localization.frames import FLOOR_FRAMES, FrameCheck
from line_march.robot.localization.pose_check import PoseCheck
from line_march.robot.localization.transforms import Placing
from line_march.robot.perception.scan import are_strange
from line_march.scenario import Scenario
from line_march.scenario.models import MODELS

ODOMETRY_TYPE, _SCAN_TYPE = "nav_msgs/msg/Odometry", "sensor_msgs/msg/LaserScan"

# A marcher stands after such a silence, by default.
_LONGEST_SILENCE = {ODOMETRY_TYPE: 0.35, _SCAN_TYPE: 1.0}
_LEAST_RATE = {ODOMETRY_TYPE: 8.0, _SCAN_TYPE: 3.0}
_LEAST_FIT = 0.7


def start_driver(name: str) -> str:
    """Say how a base comes up."""
    command = f"ros2 launch turtlebot3_bringup robot.launch.py namespace:={name}"
    return f"start its driver, as with `{command}`"


def judge_sensors(facts: NetworkFacts, name: str, scenario: Scenario | None) -> Iterator[Finding]:
    """Give the findings of one robot."""
    robot, subject = facts.robots[name], f"{name} odometry"
    mates = {*facts.robots, *(scenario.names if scenario else ())} - {name}
    if robot.odometry.arrivals or facts.topic(robot.odometry_topic).publishers:
        yield _stream(facts, subject, robot.odometry_topic, ODOMETRY_TYPE, robot.odometry)
        yield from _frames(subject, robot.odometry, FrameCheck(mates))
    else:
        yield problem(
            subject, f"nothing publishes {robot.odometry_topic}", _other_odometry(facts, name)
        )
    if not robot.odometry.is_finite:
        yield problem(subject, "its numbers are not finite", "restart the base's driver")
    subject = f"{name} lidar"
    if robot.scans.arrivals or facts.topic(robot.scan_topic).publishers:
        yield _stream(facts, subject, robot.scan_topic, _SCAN_TYPE, robot.scans)
        yield from _frames(subject, robot.scans, FrameCheck(mates, FLOOR_FRAMES))
        yield from _view(facts, name, scenario)
    else:
        text = f"nothing publishes {robot.scan_topic}, which AMCL and scan_topic:=scan need"
        yield warning(subject, text, "check its cable and, on a TurtleBot3, the variable LDS_MODEL")


def _other_odometry(facts: NetworkFacts, name: str) -> str:
    for topic, users in facts.topics.items():
        if topic.startswith(f"/{name}/") and topic.endswith("/odom") and users.publishers:
            own = topic.removeprefix(f"/{name}/")
            return f"name a scenario whose model has `odometry_topic: {own}`"
    return start_driver(name)


def _stream(
    facts: NetworkFacts, subject: str, topic: str, kind: str, heard: SensorFacts
) -> Finding:
    """Judge a topic's publishers and rate."""
    publishers, times = facts.topic(topic).publishers, heard.arrivals
    if wrong := [each.type for each in publishers if each.type != kind]:
        return problem(subject, f"{topic} has the type {wrong[0]}", f"publish {kind} there")
    if len(publishers) > 1:
        text = f"{' and '.join(each.node for each in publishers)} both publish {topic}"
        return problem(subject, text, "end the simulation, or give each robot a name of its own")
    if len(times) < 2:
        fix = "check the device's cable and power, and restart its driver"
        return problem(subject, f"{topic} has a publisher, but is silent", fix)
    rate = (len(times) - 1) / (facts.ended_at - times[0])
    silence = np.diff([*times, facts.ended_at]).max()
    if rate < _LEAST_RATE[kind] or silence > _LONGEST_SILENCE[kind]:
        text = f"{topic} comes at {rate:.1f} Hz, with gaps of up to {silence:.2f} s"
        fix = (
            "run the doctor on the robot. If it is slow there too, check the driver and the load "
            "with `top`; if not, turn the Wi-Fi's power saving off"
        )
        return warning(subject, text, fix)
    return ok(subject, f"{topic} comes at {rate:.0f} Hz")


def _frames(subject: str, heard: SensorFacts, check: FrameCheck) -> Iterator[Finding]:
    """Refuse what the marcher would."""
    faults = [check.fault(0.0, *frames) for frames in sorted(heard.frames)]
    if fault := next(filter(None, faults), None):
        fix = "start one driver for each robot, with that robot's name as its namespace"
        yield problem(subject, f"a marcher would ignore it: {fault}", fix)


def _view(facts: NetworkFacts, name: str, scenario: Scenario | None) -> Iterator[Finding]:
    """Judge what the last scan shows."""
    robot, subject = facts.robots[name], f"{name} lidar"
    scan = robot.last_scan
    if scan is None:
        return
    # A Burger is the smallest of the models.
    model = scenario.model_of(scenario.names.index(name)) if scenario else MODELS["burger"]
    if robot.mount is None and facts.has_tf and robot.odometry.frames:
        text = f"TF does not place '{min(robot.scans.frames)[0]}', so the model's place is used"
        yield warning(subject, text, "start robot_state_publisher in the robot's namespace")
    if not scan.valid.any():
        if not np.isposinf(scan.ranges).any():
            fix = "uncover the lidar or, in an open hall, put something within 2 m of it"
            yield warning(subject, "every range is invalid", fix)
        return
    mount = robot.mount or Placing(model.lidar_pose)
    hits = scan._replace(angles=-scan.angles if mount.is_upside_down else scan.angles).hits(np.inf)
    nearest = np.hypot(*placed(hits, mount.pose).T).min()
    if nearest < model.body_radius:
        text = f"it sees something {nearest:.2f} m from the axle, within the robot's own body"
        yield problem(subject, text, "take cables and other parts out of the lidar's plane")
    if scenario is not None:
        yield from _map(scenario, name, hits, mount)


def _map(scenario: Scenario, name: str, hits: Floats, mount: Placing) -> Iterator[Finding]:
    start = scenario.robots[scenario.names.index(name)].pose
    if scenario.map is None or start is None:
        return
    mates = [each for each in scenario.robots if each.name != name]
    bodies = [(*each.pose[:2], each.safety_radius) for each in mates if each.pose]
    bodies += [(*each.position, each.radius) for each in scenario.obstacles]
    lidar = compose(start, mount.pose)
    hits = hits[are_strange(hits, [lidar], np.array(bodies))]
    if not len(hits):
        return
    check = PoseCheck(scenario.map)
    check.add(lidar, hits, len(hits), 0.0)
    fit = check.fit(AT_REST).matched
    text = f"from its start pose, {fit:.0%} of its scan fits the map"
    if fit >= _LEAST_FIT:
        yield ok(f"{name} map", text)
    else:
        fix = "put the robot on its mark, or correct its pose, or the map's origin and resolution"
        yield warning(f"{name} map", text, fix)
