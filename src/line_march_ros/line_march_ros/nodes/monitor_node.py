"""Record a run, measure it, and end with the scenario."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from nav_msgs.msg import OccupancyGrid, Path
from rclpy.duration import Duration
from std_msgs.msg import String

from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.monitor.judge import Judge
from line_march.analysis.monitor.pose_errors import PoseErrors
from line_march.analysis.monitor.recorder import Recorder
from line_march.geometry.planar import Triple
from line_march.geometry.route import Route
from line_march.scenario import dump_scenario
from line_march_msgs.msg import Chain, Frame, Itinerary, Leg, Obstacles
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions import routes
from line_march_ros.links.diagnostics import hear_diagnostics
from line_march_ros.links.odometry import subscribe_to_odometry
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node

_INTERVAL = 0.5
_BACKLOG = 200
_LATCHED_FRAMES = 2000


class MonitorNode(FleetNode):
    """Publish each frame that is measured, so that a bag of the run gives the same measures."""

    def __init__(
        self, on_frames: Callable[[Trajectory], None] | None = None, **options: Any
    ) -> None:
        """With `on_frames`, leave measuring and saving to whoever gets the frames."""
        super().__init__("monitor_node", **options)
        scenario = self.scenario
        self._recorder = Recorder(scenario)
        self._frames = self.create_publisher(Frame, topics.FRAMES, topics.latched(_LATCHED_FRAMES))
        self._scenarios = self.create_publisher(String, topics.SCENARIO, topics.LATCHED)
        self._scenarios.publish(String(data=dump_scenario(scenario)))
        self._legs = self.create_publisher(Leg, topics.LEGS, topics.latched(_LATCHED_FRAMES))
        self._routes = self.create_publisher(Path, topics.ROUTE, topics.LATCHED)
        self._shown: Route | None = None
        grids = scenario.map, scenario.keepout, scenario.speed_mask
        for topic, grid in zip((topics.MAP, topics.KEEPOUT, topics.SPEED_MASK), grids):
            if grid is not None:
                publisher = self.create_publisher(OccupancyGrid, topic, topics.LATCHED)
                publisher.publish(routes.map_message(grid, self.stamp(self.now())))
        self.create_subscription(Itinerary, topics.ITINERARY, self._on_plan, topics.latched(10))
        queue = topics.best_effort(_BACKLOG)
        subscribe_lightly(self, Chain, topics.CHAIN, self._on_chain, queue)
        self.create_subscription(Obstacles, topics.OBSTACLES, self._on_obstacles, queue)
        if scenario.people:
            self.create_subscription(Obstacles, topics.PEOPLE, self._on_people, queue)
            kept = topics.latched(_LATCHED_FRAMES)
            self._people = self.create_publisher(Obstacles, topics.PEOPLE_FRAMES, kept)
        self._pose_topic = self.setting("pose_topic")
        for robot, name in enumerate(scenario.names if self._pose_topic else ()):
            on_odometry = partial(self._on_odometry, robot)
            is_own = self._pose_topic == topics.ODOMETRY
            topic = scenario.model_of(robot).odometry_topic if is_own else self._pose_topic
            subscribe_to_odometry(self, f"/{name}/{topic}", on_odometry, queue)
        self.every(min(_INTERVAL, 100 * scenario.period), self._on_tick)
        self._judge: Judge | None = None
        if on_frames is None:
            self._judge = Judge(
                scenario, self.setting("out"), self.setting("report"), self.setting("csv")
            )
            on_frames = self._judge.add
            hear_diagnostics(self, self._judge.transcript.add_status, self._scenario_time)
        self._on_frames = on_frames
        self._pose_errors: PoseErrors | None = None
        if self._pose_topic not in ("", topics.ODOMETRY):
            self._pose_errors = PoseErrors(len(scenario.robots))
        self._announced = False

    def finish(self) -> None:
        """Measure and save what there is, also of a run that was cut short."""
        self._pass_on(self._recorder.take(self.now(), wait=False))
        for publisher in (self._legs, self._frames):
            publisher.wait_for_all_acked(Duration(seconds=2))
        if self._judge:
            self.exit_status = self._judge.conclude(self._pose_errors)

    def instant(self, stamp: float) -> float:
        """Trust simulated stamps, however far this node lags behind."""
        return stamp if self.simulated else self.now()

    def _scenario_time(self) -> float:
        return 0.0 if math.isnan(self._recorder.began) else self.now() - self._recorder.began

    def _on_odometry(self, robot: int, stamp: float, pose: Triple, _: Triple) -> None:
        self._recorder.add_pose(robot, self.instant(stamp), pose)

    def _on_chain(self, message: Any) -> None:
        if self.can_follow(message, "the chain"):
            chain, sent_at = conversion.read_chain(message, self.scenario), self.sent_at(message)
            self._recorder.add_chain(chain, sent_at)
            if self._pose_errors and not self._recorder.complete:
                self._pose_errors.add_beliefs(chain)
            if not self._pose_topic:
                self._recorder.add_reported_poses(chain, sent_at)
            if self._judge and not self._announced and self._recorder.hears_all(chain):
                self._announced = True
                self.get_logger().info("ready to measure: the whole fleet is heard")

    def _on_plan(self, message: Any) -> None:
        if self.shares_scenario(message, "a plan"):
            logbook = self._recorder.logbook
            logbook.add_plan(routes.read_plan(message, logbook.march))

    def _on_obstacles(self, message: Any) -> None:
        self._recorder.add_obstacles(message.time, conversion.read_obstacles(message))

    def _on_people(self, message: Any) -> None:
        self._recorder.add_people(message.time, conversion.read_obstacles(message))

    def _on_tick(self) -> None:
        self._pass_on(self._recorder.take(self.now()))
        if self._recorder.complete:
            self.exit_status = 0

    def _pass_on(self, frames: Trajectory | None) -> None:
        if frames is None:
            return
        began = self.stamp(self._recorder.began)
        for leg in frames.legs:
            self._legs.publish(routes.leg_message(leg, began + leg.time))
            route = None if leg.route.is_straight else leg.route
            if route is not self._shown:
                self._routes.publish(routes.path_message(leg.route, began + leg.time))
                self._shown = route
        for row, time in enumerate(frames.time.tolist()):
            if self.scenario.people:
                self._people.publish(conversion.people_message(frames, row, began + time))
            self._frames.publish(conversion.frame_message(frames, row, began + time))
        if self._pose_errors:
            self._pose_errors.add_truth(frames)
        self._on_frames(frames)


def main() -> None:
    """Run the node."""
    run_node(MonitorNode)


if __name__ == "__main__":
    main()
