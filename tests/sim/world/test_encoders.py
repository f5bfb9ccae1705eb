import math

import pytest

from line_march.sim.world.encoders import BaseOdometry, Encoders


def test_odometry_starts_at_zero_and_drifts_with_the_distance():
    encoders = Encoders((3.0, 4.0, math.pi / 2), scale_error=0.01, curvature_error=0.002)
    for step in range(1001):
        encoders.follow((3.0, 4.0 + step * 0.01, math.pi / 2))
    assert encoders.pose == pytest.approx((10.1, 0.101, 0.02), abs=1e-3)


def test_wheels_are_reported_one_latency_late_and_the_gyro_drifts_at_rest():
    base = BaseOdometry(Encoders((0.0, 0.0, 0.0), 0.0, 0.0), latency=0.09, gyro_drift=0.0)
    for step in range(21):
        base.follow(step * 0.05, (step * 0.01, 0.0, 0.0), (0.2, 0.0, 0.0))
    assert base.read()[0] == pytest.approx((0.2 * (1 - 0.09), 0.0, 0.0))

    base = BaseOdometry(Encoders((0.0, 0.0, 0.0), 0.0, 0.0), latency=0.09, gyro_drift=0.01)
    for step in range(201):
        base.follow(step * 0.05, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    assert base.read()[0] == pytest.approx((0.0, 0.0, 0.1))
