import csv
from collections import Counter

from line_march.cli import main
from line_march.robot.guard import Watchdog
from line_march.scenario import load_scenario
from line_march.scenario.world_keys import EVENT_KEYS
from line_march.sweep.onboard_campaign import onboard_scenario
from line_march.sweep.runner import run_case


def test_campaign_draws_every_kind_of_event_fleet_pose_and_coordination():
    drawn = [onboard_scenario(seed) for seed in range(100)]
    kinds = Counter(event.do for scenario in drawn for event in scenario.events)
    # The action has a campaign of its own, in benchmarks/trips.py.
    assert set(EVENT_KEYS) - set(kinds) - {"march", "cancel"} <= {"end", "path"}
    assert {each.world.poses for each in drawn} == {"mocap", "odometry", "amcl", "tf"}
    assert len({(each.coordination, frozenset(each.model_names)) for each in drawn}) == 2 * 3
    assert drawn[7] == onboard_scenario(7)


def test_failure_of_the_campaign_is_saved_as_a_scenario_that_replays_it(tmp_path, monkeypatch):
    def has_frozen_head(scenario):
        freezes = [e for e in scenario.events if e.do == "freeze" and e.who[0] in scenario.names]
        return len(scenario.robots) == 2 and any(e.until > e.at + 2 and e.at < 15 for e in freezes)

    seed = next(seed for seed in range(1000) if has_frozen_head(onboard_scenario(seed)))
    monkeypatch.setattr(Watchdog, "on_silence", lambda _: False)
    main(["sweep", "--onboard", "--runs", "1", "--seed", str(seed), "--out", str(tmp_path)])
    with (tmp_path / "results.csv").open() as file:
        (row,) = csv.DictReader(file)
    assert int(row["broken_checks"]) > 0
    saved = load_scenario(tmp_path / row["file"])
    assert run_case(0, saved).min_robot_margin == float(row["min_robot_margin"])
    monkeypatch.undo()
    outcome = run_case(0, saved)
    assert (outcome.is_safe, outcome.ends_well, outcome.broken_checks) == (True, True, 0)
