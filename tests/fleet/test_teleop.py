import math

import pytest
from ros.scenarios import burgers

from line_march.fleet.teleop import Steering

NORTHWARDS = {"velocity": [0.0, 0.1], "spacing": 0.5}


@pytest.mark.parametrize(
    ("twist", "velocity"),
    [
        ((0.05, 0.0, 0.0), (0.0, 0.05)),
        ((0.0, 0.05, 0.0), (-0.05, 0.0)),
        ((-0.5, 0.0, 0.0), (0.0, -0.7 * 0.211)),
        ((0.0, 0.0, 1.0), (0.0, 0.0)),
        ((math.nan, 0.0, 0.0), (0.0, 0.0)),
        ((0.1, 0.0, 1.0), (-0.1 * math.sin(0.5), 0.1 * math.cos(0.5))),
    ],
)
def test_twist_is_read_along_the_march_and_held_to_what_the_line_can_follow(twist, velocity):
    steering = Steering(burgers(march=NORTHWARDS))
    steering.set(twist)
    steering.advance(10.0)
    assert steering.velocity == pytest.approx(velocity)
