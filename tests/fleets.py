"""Small scenarios for the tests of the control law and the simulator."""

import numpy as np

from line_march import scenario_from_dict
from line_march.control import FormationController, RobotController
from line_march.fleet.plan_manager import PlanManager
from line_march.geometry.obstacles import listed_obstacles, moved, starting_obstacles
from line_march.planning.initial_plan import initial_plan
from line_march.planning.worker import PlanningWorker
from line_march.sim.world.plant import Plant

PERFECT = {"position_noise": 0, "heading_noise": 0, "delay": 0}
HALTED_PLACES = [(0.5, 0), (-0.1, 0), (-0.7, 0)]


def fleet(poses, **keys):
    """Burgers r1, r2, ... that march along x at 0.1 m/s, 0.6 m apart."""
    robots = [{"name": f"r{label}", "pose": list(pose)} for label, pose in enumerate(poses, 1)]
    march = {"velocity": [0.1, 0], "spacing": 0.6}
    return scenario_from_dict({"duration": 60, "march": march, "robots": robots, **keys})


def file_of(count, heading=0.0):
    return [(-0.6 * rank, 0.0, heading) for rank in range(count)]


def disc(x, y, radius, velocity=(0, 0)):
    name = f"at_{x:.2f}_{y:.2f}".replace("-", "m").replace(".", "p")
    return {"name": name, "position": [x, y], "radius": radius, "velocity": list(velocity)}


def halted_cart():
    """A line halts after 0.5 m. A cart then takes half a minute to cross it at its second place."""
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 0.5}
    cart = disc(-0.1, -2.5, 0.3, (0, 0.05))
    return fleet(file_of(3), march=march, obstacles=[cart], duration=110, period=0.1)


class Rig:
    """The controllers and a plant, stepped as the nodes step them."""

    def __init__(self, scenario):
        self.scenario, self.plant, self.controller = (
            scenario,
            Plant(scenario),
            FormationController(scenario),
        )
        self.controllers = [
            RobotController(scenario, index) for index in range(len(scenario.robots))
        ]
        self.steps = 0
        self.unlisted = []
        """Obstacles that the robots see, and the fleet's decision does not."""
        self.plans = PlanManager(scenario, self.controller, PlanningWorker(scenario))
        self.plans.lead(True, 0.0)
        if scenario.march.route:
            self.plans.hear(initial_plan(scenario))

    @property
    def poses(self):
        return np.column_stack([self.plant.x, self.plant.y, self.plant.heading])

    def run(self, seconds, stuck=()):
        """Give the commands and the poses of each step."""
        scenario, plant, commands, track = self.scenario, self.plant, [], []
        for _ in range(round(seconds / scenario.period)):
            time, poses = self.steps * scenario.period, self.poses
            working = scenario.working_at(time + 1e-9)
            facing = np.column_stack([np.cos(plant.heading), np.sin(plant.heading)])
            velocities = plant.linear[:, None] * facing + np.outer(plant.lateral, (0, 1))
            obstacles = listed_obstacles(scenario, moved(starting_obstacles(scenario), time))
            self.plans.collect(time)
            self.formation = self.controller.decide(
                time, poses, working, None, velocities, obstacles
            )
            self.plans.renew(time)
            seen = (time, self.formation, poses, velocities, working, obstacles + self.unlisted)
            commands.append(
                np.array(
                    [controller.command(*seen) for controller in self.controllers], dtype=float
                )
            )
            applied = commands[-1][:, :3].copy()
            applied[list(stuck)] = 0.0
            plant.step(applied, scenario.period)
            track.append(poses)
            self.steps += 1
        return np.array(commands), np.array(track)
