"""A network that takes its time, on clocks that do not agree."""

import numpy as np
import pytest
from onboard import Lab
from records import TIMEOUT
from ros.scenarios import burgers

from line_march.fleet.round_trip import RoundTripMonitor
from line_march.robot.margins import Margins


def test_transit_is_the_round_trip_less_the_time_that_other_nodes_held_the_report():
    echo = RoundTripMonitor(TIMEOUT)
    echo.expect(1, 10.0)
    echo.expect(2, 10.05)
    echo.hear(1, seems_made_at=10.15 - 0.04)
    assert (echo.confirmed_at, echo.transit) == pytest.approx((10.0, 0.11))


def test_robot_that_was_frozen_does_not_take_that_for_the_networks_time():
    echo = RoundTripMonitor(TIMEOUT)
    echo.expect(1, 10.0)
    echo.hear(1, seems_made_at=20.0)
    assert echo.transit == TIMEOUT


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
@pytest.mark.parametrize(("loss", "timeout"), [(0.0, TIMEOUT), (0.2, 0.6)])
def test_line_keeps_its_speed_and_gaps_with_50_ms_of_delay(coordination, loss, timeout):
    scenario = burgers(5, coordination=coordination, march={"velocity": [0.1, 0], "spacing": 0.6})
    network = {"network_delay": 0.05, "network_jitter": 0.02, "network_loss": loss}
    lab = Lab(scenario, "exact", timeout=timeout, **network).start().watch(18)
    x = lab.track()[-120:, :, 0]
    assert (x[-1] - x[0]) / 5.95 == pytest.approx(0.1, rel=0.02)
    assert np.diff(np.sort(x), axis=1) == pytest.approx(0.6, rel=0.05)


@pytest.mark.parametrize("delay", [0.02, 0.1])
def test_mate_is_widened_by_what_it_can_drive_while_its_pose_is_under_way(delay):
    lab = Lab(burgers(2), "exact", network_delay=delay, network_jitter=0).start().watch(2)
    second, now = lab.robots[1].marcher, lab.robots[1].now
    poses, velocities = second.fleet.poses(now)
    margins = Margins(second.fleet, 1, latency=0.0)
    _, widening = margins.allow(now, poses, velocities, second.link.round_trip.transit)
    assert widening == pytest.approx([0.211 * 2 * delay, 0.0], abs=0.211 * 0.021)
    assert widening[0] >= 0.211 * 2 * delay - 1e-9
