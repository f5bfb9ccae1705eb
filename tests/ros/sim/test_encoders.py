import math

import pytest
from line_march_ros.sim.encoders import Encoders


def test_odometry_starts_at_zero_and_drifts_with_the_distance():
    encoders = Encoders((3.0, 4.0, math.pi / 2), scale_error=0.01, curvature_error=0.002)
    for step in range(1001):
        encoders.follow((3.0, 4.0 + step * 0.01, math.pi / 2))
    assert encoders.pose == pytest.approx((10.1, 0.101, 0.02), abs=1e-3)
