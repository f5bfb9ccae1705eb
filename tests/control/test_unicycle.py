import math

import pytest
from fleets import fleet
from hypothesis import given
from hypothesis import strategies as st

from line_march.control import unicycle
from line_march.control.params import fleet_params
from line_march.control.state import Body
from line_march.vectors import rotate

BURGER = fleet_params(fleet([(0, 0, 0)]))
speeds = st.floats(-10, 10)


def test_look_ahead_point_of_a_robot_facing_left_moves_backwards_when_it_turns_left():
    body = Body(x=1.0, y=2.0, cos=0.0, sin=1.0, look_ahead=0.2)
    assert unicycle.look_ahead_point(body) == pytest.approx((1.0, 2.2))
    assert unicycle.point_command(body, -0.4, 0.5) == pytest.approx((0.5, 2.0))


@given(st.floats(-4, 4), speeds, speeds)
def test_inverse_transform_gives_the_command_back(heading, linear, angular):
    body = Body(cos=math.cos(heading), sin=math.sin(heading), look_ahead=0.1)
    velocity = complex(linear, 0.1 * angular) * complex(body.cos, body.sin)
    command = unicycle.point_command(body, velocity.real, velocity.imag)
    assert command == pytest.approx((linear, angular), abs=1e-9)


@given(st.floats(-0.25, 0.25) | st.floats(-7, 7))
def test_rotation_is_exact_to_rounding_at_small_and_large_angles(angle):
    expected = complex(0.6, -0.8) * complex(math.cos(angle), math.sin(angle))
    assert complex(*rotate(0.6, -0.8, angle)) == pytest.approx(expected, abs=1e-15, rel=0)


def test_left_turn_speeds_up_the_right_wheel():
    assert unicycle.wheel_speeds(BURGER, 0.1, 1.0) == pytest.approx((0.02, 0.18))


@given(speeds, speeds)
def test_saturation_keeps_the_curve_and_every_limit(linear, angular):
    slow, turn = unicycle.saturate(BURGER, linear, angular)
    assert slow * angular == pytest.approx(turn * linear, abs=1e-9)
    wheel = max(map(abs, unicycle.wheel_speeds(BURGER, slow, turn)))
    use = max(abs(slow) / 0.211, abs(turn) / 2.635, wheel / 0.267)
    assert use <= 1 + 1e-12
    assert use == pytest.approx(1) or (slow, turn) == (linear, angular)


def test_ramp_shares_the_wheels_between_speed_and_turning():
    assert unicycle.ramp(BURGER, 0.0, 0.0, 0.12, 1.0) == pytest.approx((0.03, 0.25))


@pytest.mark.parametrize("wanted", [0.004, 0.1037, -0.0566, 0.29])
def test_commands_on_steps_survive_truncation_and_average_to_the_wish(wanted):
    carry, driven = 0.0, 0.0
    for _ in range(1000):
        command, carry = unicycle.to_steps(0.01, wanted, carry, -1.0, 1.0)
        driven += int(command * 100) / 100
    assert driven / 1000 == pytest.approx(wanted, abs=5e-5)


def test_rounding_to_steps_never_crosses_a_safety_bound():
    assert unicycle.to_steps(0.01, 0.018, 0.03, -1.0, 0.018)[0] == pytest.approx(0.01)
    assert unicycle.to_steps(0.01, -0.018, -0.03, -0.018, 1.0)[0] == pytest.approx(-0.01)
