"""A small scenario file that the tests vary in one way at a time."""

import pytest

from line_march.errors import ScenarioError
from line_march.scenario import parse_scenario

LAB = """\
version: 1
model: burger
policy: safe
period: 0.05
duration: 120
march: {velocity: [0.1, 0.0], spacing: 0.6}
safety_radius: 0.13
gains:
  kappa1: 2.5
robots:
  - {name: tb1, pose: [0.0, 0.0, 0.0]}
  - {name: tb2, pose: [-1.0, 0.8, 1.57]}
obstacles:
  - {name: cart, position: [4.0, -3.0], velocity: [0.0, 0.08], radius: 0.4}
failures:
  - {robot: tb2, start: 60, end: 80}
"""


def edited(old, new):
    assert old in LAB
    return LAB.replace(old, new, 1)


def refusal(text):
    with pytest.raises(ScenarioError) as caught:
        parse_scenario(text, "lab.yaml")
    message = str(caught.value)
    assert message.isprintable()
    return message
