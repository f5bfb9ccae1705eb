import math

import numpy as np
import pytest

from line_march.fleet.messages import Condition
from line_march.robot.discovery_watch import INTERVAL, DiscoveryWatch

WIFI, DOCKER = {"wlan0 10.0.0.2"}, {"docker0 172.17.0.1"}


def restart_time(story, *, has_server=True, restarts=0, is_awaited=True):
    """`story` gives the addresses and the condition at a time. The robot starts with Wi-Fi."""
    watch = DiscoveryWatch(0.0, WIFI, has_server=has_server, restarts=restarts)
    for now in np.arange(0.0, 600.0, INTERVAL):
        addresses, condition = story(now)
        is_heard = condition is not Condition.CUT_OFF
        if watch.reason_to_restart(
            now, addresses, condition, is_heard=is_heard, is_awaited=is_awaited
        ):
            return now
    return math.inf


def test_new_address_restarts_a_robot_only_once_that_has_been_cut_off_for_some_seconds():
    def story(now):
        return WIFI | DOCKER, Condition.CUT_OFF if 50 < now < 52 or now > 100 else Condition.READY

    assert restart_time(story) == 103.5


def test_robot_that_has_worked_is_not_restarted_when_its_wifi_goes_and_comes_back():
    def story(now):
        return set() if 10 < now < 90 else WIFI, Condition.CUT_OFF if now > 10 else Condition.READY

    assert restart_time(story) == math.inf


@pytest.mark.parametrize("lack", [Condition.CUT_OFF, Condition.NO_ODOMETRY, Condition.NO_GUARD])
def test_robot_that_a_server_has_missed_restarts_and_waits_longer_each_time(lack):
    times = [restart_time(lambda _: (WIFI, lack), restarts=count) for count in (0, 1, 2, 9)]
    assert times == [15.5, 30.5, 60.5, 60.5]


def test_slow_start_that_makes_progress_is_left_alone():
    steps = [Condition.NO_ODOMETRY, Condition.NO_BASE, Condition.CUT_OFF, Condition.READY]
    assert restart_time(lambda now: (WIFI, steps[min(int(now / 14), 3)])) == math.inf


@pytest.mark.parametrize(
    ("condition", "options"),
    [
        (Condition.CUT_OFF, {"has_server": False}),
        (Condition.CUT_OFF, {"is_awaited": False}),
        (Condition.NO_POSE, {}),
        (None, {}),
    ],
)
def test_waiting_for_a_base_station_or_for_the_user_is_no_cause(condition, options):
    assert restart_time(lambda _: (WIFI, condition), **options) == math.inf
