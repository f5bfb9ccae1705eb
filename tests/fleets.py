"""Small scenarios for the tests of the control law and the simulator."""

import runpy
from pathlib import Path

from line_march import scenario_from_dict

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


def agreement():
    """Give the functions of benchmarks/agreement.py, which drives the robots' bare controllers."""
    return runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "agreement.py"))


def by_the_controllers(scenario):
    """Give x and y by step and robot. Unlike onboard, all act at the simulator's very instants."""
    return agreement()["by_the_controllers"](scenario, None)
