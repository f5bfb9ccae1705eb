"""Gather the facts for `line-march doctor`. It only listens, and never on a command topic.

A marcher would take such a subscription for its base.
"""

from __future__ import annotations

import math
import os
import pickle
import re
import sys
import time
from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

import rclpy
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import LaserScan

from line_march.doctor.facts import Endpoint, NetworkFacts, RobotFacts, SensorFacts, TopicFacts
from line_march.doctor.network import robots_among
from line_march.fleet.runs import RunName, Stations
from line_march.fleet.statuses import DiagnosticsCache
from line_march.robot.localization.transforms import Transforms
from line_march.robot.perception.scan import scan_of
from line_march.scenario.models import Model
from line_march_msgs.msg import Run
from line_march_ros.conversions.tf import has_tf, read_transform, tf_type
from line_march_ros.links.diagnostics import hear_diagnostics
from line_march_ros.links.odometry import read_odometry
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import run_process
from line_march_ros.runtime.session import SessionNode

_SECONDS_TO_LISTEN = 3.0
"""After the last sensor has first been heard."""
_LOOK_INTERVAL = 0.25
_IS_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*").fullmatch
_QUEUE = topics.best_effort(50)


class DoctorNode(SessionNode):
    """Listen to the robots that are named, or else to all."""

    def __init__(self, models: Mapping[str, Model], key_owner: str | None) -> None:
        """With a robot's key, keep to what that may use."""
        name = f"doctor_{os.getpid()}"
        super().__init__(name, namespace=key_owner, start_parameter_services=False)
        self._facts = NetworkFacts(rclpy.get_rmw_implementation_identifier(), has_tf())
        self._stations = Stations()
        self._transforms: dict[str, Transforms] = {}
        self._news_at = time.monotonic()
        self.create_subscription(Run, topics.RUN, self._on_run, _QUEUE)
        if key_owner is None:
            self._facts.statuses = DiagnosticsCache()
            hear_diagnostics(self, self._facts.statuses.__setitem__, time.monotonic)
        for robot, model in models.items():
            self._listen_to(robot, model)
        if not models:
            self.create_timer(_LOOK_INTERVAL, self._look_for_robots)

    def gather(self, timeout: float, signals: list[int]) -> NetworkFacts:
        """Wait up to `timeout` for every robot's odometry, and listen a little longer."""
        facts, executor = self._facts, SingleThreadedExecutor()
        executor.add_node(self)
        give_up = time.monotonic() + timeout
        while not signals:
            heard = [robot.odometry.arrivals for robot in facts.robots.values()]
            end = min(self._news_at, give_up) + _SECONDS_TO_LISTEN
            if time.monotonic() > (end if heard and all(heard) else max(end, give_up)):
                break
            executor.spin_once(timeout_sec=0.05)
        facts.ended_at = time.monotonic()
        facts.stations = len(self._stations.running(facts.ended_at))
        for topic, _ in self.get_topic_names_and_types():
            facts.topics[topic] = TopicFacts(
                _endpoints(self.get_publishers_info_by_topic(topic)),
                _endpoints(self.get_subscriptions_info_by_topic(topic)),
            )
        for name, robot in facts.robots.items():
            for (lidar,), (_, base) in product(robot.scans.frames, robot.odometry.frames):
                robot.mount = self._transforms[name].find(lidar, base or "base_footprint")
        facts.robots = dict(sorted(facts.robots.items(), key=lambda each: (len(each[0]), each[0])))
        return facts

    def _look_for_robots(self) -> None:
        names = robots_among(dict(self.get_topic_names_and_types()))
        # A marcher that stands by has no odometry topic yet.
        names.update(filter(_IS_NAME, self._facts.statuses or ()))
        for name in names - set(self._facts.robots):
            self._listen_to(name, Model())

    def _listen_to(self, name: str, model: Model) -> None:
        own = (model.odometry_topic, model.command_topic, topics.SCAN)
        odometry, command, scan = (f"/{name}/{topic}" for topic in own)
        robot = self._facts.robots[name] = RobotFacts(odometry, command, scan)
        self._transforms[name], self._news_at = Transforms(name), time.monotonic()
        for where in ("", f"/{name}") if has_tf() else ():
            hear, topic = partial(self._on_tf, name, not where), f"{where}/{topics.STATIC_TF}"
            self.create_subscription(tf_type("TF"), topic, hear, topics.latched(100))
        on_odometry = partial(self._on_odometry, robot.odometry)
        self.create_subscription(Odometry, odometry, on_odometry, _QUEUE)
        self.create_subscription(LaserScan, scan, partial(self._on_scan, robot), _QUEUE)

    def _on_run(self, message: Any) -> None:
        self._stations.hear(time.monotonic(), RunName(message.id, message.checksum))

    def _on_tf(self, name: str, shared: bool, message: Any) -> None:
        for each in message.transforms:
            frames = each.header.frame_id, each.child_frame_id
            self._transforms[name].add(frames, read_transform(each), None, shared=shared)

    def _on_odometry(self, heard: SensorFacts, message: Any) -> None:
        _, pose, twist = read_odometry(message)
        self._note(heard, message.header.frame_id, message.child_frame_id)
        heard.is_finite &= math.isfinite(sum(pose) + sum(twist))

    def _on_scan(self, robot: RobotFacts, message: Any) -> None:
        self._note(robot.scans, message.header.frame_id)
        robot.last_scan = scan_of(message)

    def _note(self, heard: SensorFacts, *frames: str) -> None:
        heard.arrivals.append(time.monotonic())
        heard.frames.add(frames)
        self._news_at = max(self._news_at, heard.arrivals[0])


def _endpoints(infos: list[Any]) -> list[Endpoint]:
    return [Endpoint(each.node_name, each.topic_type) for each in infos]


def main() -> None:
    """Take the question from `line-march doctor`, and leave the facts in the file that it names."""
    models, key_owner, timeout, file = pickle.load(sys.stdin.buffer)

    def work(signals: list[int]) -> int:
        file.write_bytes(pickle.dumps(DoctorNode(models, key_owner).gather(timeout, signals)))
        return 0

    run_process(work, [])


if __name__ == "__main__":
    main()
