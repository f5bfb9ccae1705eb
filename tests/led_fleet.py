"""A fleet that is led, in closed loop without ROS: noisy poses, and planning that takes a while."""

from dataclasses import replace

import numpy as np
from fleets import fleet

from line_march.control import FormationController, RobotController
from line_march.geometry.wall_distance import wall_distance
from line_march.planning.fleet_plan import FleetSnapshot
from line_march.planning.goal_planner import plan_goal
from line_march.planning.replanner import replan
from line_march.sim.world.plant import Plant

PLANNING_SECONDS = 0.4


def led(floor, poses, lead=None, **keys):
    march = {"speed": 0.1, "spacing": 0.6, "lead": lead}
    return fleet(poses, **{"map": floor, "march": march, "duration": 600, **keys})


def distances_to(track, points):
    """Give each point's distance from the line through the rows of `track`."""
    start, step = track[:-1], np.diff(track, axis=0)
    offset = points[:, None] - start
    share = (offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-18)
    return np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * step, axis=2).min(axis=1)


class LedFleet:
    def __init__(self, scenario):
        count = len(scenario.robots)
        self.scenario, self.plant, self.time = scenario, Plant(scenario), 0.0
        self.controller, self.formation = FormationController(scenario), None
        self.working = [True] * count
        self.track = [self.poses]
        """The true poses after each step."""
        self._controllers = [RobotController(scenario, index) for index in range(count)]
        self._random = np.random.default_rng(scenario.seed)
        self._lead = scenario.march.lead and scenario.names.index(scenario.march.lead)
        self._coming = None
        self.controller.adopt(replan(scenario, None, self.snapshot()))

    @property
    def poses(self):
        return np.column_stack([self.plant.x, self.plant.y, self.plant.heading])

    @property
    def gaps(self):
        line = [each.robot for each in self.controller.plan.line]
        return np.linalg.norm(np.diff(self.poses[line, :2], axis=0), axis=1)

    @property
    def stands(self):
        return not self.plant.linear.any()

    def snapshot(self):
        poses = self.poses
        return FleetSnapshot(
            self.time, poses[:, :2], tuple(self.working), (), None, tuple(poses[:, 2])
        )

    def send(self, points, is_path=False):
        planned = plan_goal(self.scenario, self.snapshot(), np.array(points, float), is_path)
        self.controller.adopt(replace(planned, goal_id=self.controller.plan.goal_id + 1))
        return self

    def drive(self, seconds, linear=0.0, angular=0.0):
        """Let time pass, with this command from teleop, or from whoever drives the lead."""
        for _ in range(round(seconds / self.scenario.period)):
            self._step((linear, 0.0, angular))
        return self

    def _step(self, twist):
        controller, plant, sensing = self.controller, self.plant, self.scenario.sensing
        if self._coming and self.time >= self._coming.time + PLANNING_SECONDS:
            if self._coming.goal_id >= controller.plan.goal_id:
                controller.adopt(self._coming)
            self._coming = None
        noise = (sensing.position_noise, sensing.position_noise, sensing.heading_noise)
        poses = self._random.normal(self.track[max(0, len(self.track) - 2)], noise)
        velocities = plant.linear[:, None] * np.column_stack(
            [np.cos(plant.heading), np.sin(plant.heading)]
        )
        teleop = twist if self._lead is None else (0.0, 0.0, 0.0)
        self.formation = controller.decide(
            self.time, poses, self.working, None, velocities, (), teleop
        )
        if self._coming is None and controller.wants_a_plan:
            snapshot = controller.snapshot()
            self._coming = replan(self.scenario, controller.plan, snapshot)
        commands = np.array(
            [
                each.command(self.time, self.formation, poses, velocities, self.working, ())[:3]
                for each in self._controllers
            ]
        )
        if self._lead is not None:
            assert not commands[self._lead].any()
            commands[self._lead] = twist
        plant.step(commands, self.scenario.period)
        self.time += self.scenario.period
        self.track.append(self.poses)

    def path_of(self, robot, since=0.0):
        return np.array(self.track)[round(since / self.scenario.period) :, robot, :2]

    def track_error(self, head, followers, since=0.0):
        """Give how far followers strayed from their first file and the head's track."""
        standing = [self.path_of(robot, since)[0] for robot in reversed(followers)]
        track = np.vstack([standing, self.path_of(head, since)[::4], self.poses[head, :2]])
        return max(distances_to(track, self.path_of(r, since)[::4]).max() for r in followers)

    def least_margin(self):
        x, y, _ = np.array(self.track).T
        first, second = np.triu_indices(len(x), 1)
        radius = self.scenario.safety_radius
        margin = np.hypot(x[first] - x[second], y[first] - y[second]).min() - 2 * radius
        if self.scenario.map is not None:
            margin = min(
                margin, wall_distance(self.scenario.map, x[:, ::4], y[:, ::4]).min() - radius
            )
        return margin
