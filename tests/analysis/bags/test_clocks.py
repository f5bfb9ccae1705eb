import numpy as np
import pytest

from line_march.analysis.bags.aligning.clocks import Stamps, common_times

WALL = 1_700_000_000.0
TRUE = np.arange(600) / 20


def heard(header, rate=1.0, seed=0, delay=0.0):
    """Messages that were true at `TRUE`, and came over an uneven network."""
    latency = np.random.default_rng(seed).exponential(0.01, len(TRUE)) + delay
    return Stamps(np.maximum.accumulate(WALL + TRUE / rate + latency), np.array(header))


def test_stamps_that_agree_are_kept_whatever_the_latency():
    times, notes = common_times({"a": heard(WALL + TRUE), "b": heard(WALL + TRUE, 1, 1, 0.15)})
    assert notes == []
    assert (times["a"] == WALL + TRUE).all()
    assert (times["b"] == WALL + TRUE).all()


@pytest.mark.parametrize("rate", [0.3, 1, 40])
def test_simulated_stamps_beside_wall_receive_times_are_kept(rate):
    times, notes = common_times({name: heard(5 + TRUE, rate, name) for name in range(3)})
    assert notes == []
    assert all((time == 5 + TRUE).all() for time in times.values())


@pytest.mark.parametrize("skew", [0.6, -180, 86_400 * 365, 100 - WALL])
def test_the_one_skewed_clock_is_named_and_shifted(skew):
    topics = {"a": heard(WALL + TRUE + skew), "b": heard(WALL + TRUE, seed=1)}
    times, notes = common_times(topics)
    assert times["a"] == pytest.approx(WALL + TRUE, abs=0.01, rel=0)
    assert (times["b"] == WALL + TRUE).all()
    assert len(notes) == 1
    assert notes[0].startswith("Skewed clock: a is")


def test_a_skewed_robot_that_never_overlaps_the_others_is_shifted_too():
    early, late = heard(WALL + TRUE), heard(WALL + TRUE + 50)
    topics = {
        "a": Stamps(early.received[:300], early.header[:300]),
        "b": Stamps(late.received[400:], late.header[400:]),
    }
    assert common_times(topics)[0]["b"] == pytest.approx(WALL + TRUE[400:], abs=0.05, rel=0)


def test_wall_stamps_among_simulated_ones_are_put_on_the_simulated_clock():
    topics = {"a": heard(5 + TRUE, 2), "b": heard(5 + TRUE, 2, 1), "c": heard(WALL + TRUE / 2, 2)}
    times, notes = common_times(topics)
    assert np.median(np.abs(times["c"] - 5 - TRUE)) < 0.03
    assert "Skewed clock: c" in notes[0]


def test_zero_stamps_before_the_first_clock_are_left_out():
    times, notes = common_times({"a": heard(np.where(TRUE < 1, 0, 40 + TRUE))})
    assert np.isnan(times["a"][:20]).all()
    assert (times["a"][20:] == 40 + TRUE[20:]).all()
    assert notes == ["20 messages on a are stamped zero: left out."]


def test_a_simulation_that_starts_at_zero_keeps_its_first_sample():
    times, notes = common_times({"a": heard(TRUE)})
    assert (times["a"] == TRUE).all()
    assert notes == []


@pytest.mark.parametrize("stamp", [0.0, 17.0])
def test_a_topic_whose_stamps_stand_still_goes_by_receive_time(stamp):
    times, notes = common_times({"a": heard(5 + TRUE, 2), "b": heard(np.full(600, stamp), 2, 1)})
    assert np.median(np.abs(times["b"] - 5 - TRUE)) < 0.03
    assert notes == ["b has zero or frozen stamps: its receive times were used."]


@pytest.mark.parametrize("jump", [3.0, -20.0, 1e8])
def test_a_clock_that_is_set_during_the_run_is_joined_up(jump):
    times, notes = common_times({"a": heard(WALL + TRUE - jump * (TRUE < 12))})
    assert times["a"] == pytest.approx(WALL + TRUE, abs=0.02, rel=0)
    assert len(notes) == 1
    assert f"jumps by {jump:+,.1f} s" in notes[0]


@pytest.mark.parametrize("row", [0, 300, 599])
def test_one_wild_stamp_does_not_move_the_others(row):
    header = WALL + TRUE
    header[row] = 5.0
    times, _ = common_times({"a": heard(header)})
    assert times["a"] == pytest.approx(WALL + TRUE, abs=0.05, rel=0)


def test_a_stalled_link_that_delivers_late_is_no_jump():
    kept = (TRUE < 10.2) | (TRUE > 14.5)
    received = np.where((TRUE > 10) & (TRUE < 15), WALL + 15, WALL + TRUE)
    times, notes = common_times({"a": Stamps(received[kept], WALL + TRUE[kept])})
    assert (times["a"] == WALL + TRUE[kept]).all()
    assert notes == []


def test_receive_times_that_say_nothing_leave_the_stamps_alone():
    topics = {"a": Stamps(np.zeros(600), 5 + TRUE), "b": Stamps(np.zeros(100), 5 + TRUE[:100])}
    times, notes = common_times(topics)
    assert (times["b"] == 5 + TRUE[:100]).all()
    assert notes == []


@pytest.mark.parametrize("latched", [1, 3])
def test_an_old_pose_that_was_latched_is_dated_to_its_arrival_without_a_warning(latched):
    received = WALL + np.array([*[0.0] * latched, 4.0, 6.5, 9.0])
    header = WALL + np.array([*np.arange(latched) * 5 - 300, 4.0, 6.5, 9.0])
    times, notes = common_times({"a": heard(WALL + TRUE), "amcl": Stamps(received, header)})
    assert notes == []
    assert (times["amcl"] - WALL)[latched - 1 :] == pytest.approx([0, 4, 6.5, 9])
    assert np.isnan(times["amcl"][: latched - 1]).all()


def test_the_one_latched_pose_of_a_parked_robot_is_no_skewed_clock():
    parked = Stamps(np.array([WALL + 0.1]), np.array([WALL - 300]))
    times, notes = common_times({"parked": parked, "a": heard(WALL + TRUE)})
    assert notes == []
    assert times["parked"] - WALL == pytest.approx([0.1], abs=0.05)
