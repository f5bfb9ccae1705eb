import pytest
from fleets import file_of, fleet

from line_march.errors import ScenarioError
from line_march.scenario import dump_scenario, parse_scenario


def test_world_and_events_are_written_back_and_make_a_scenario_run_onboard():
    keys = {
        "world": {"lidar": "mine", "network_loss": 0.1},
        "lidars": [{"name": "mine", "rays": 720}],
        "events": [{"at": 1, "until": 2, "do": "split", "who": ["r1", "station"]}],
        "obstacles": [{"position": [5, 5], "radius": 0.1, "lidar_only": True}],
    }
    scenario = fleet(file_of(2), **keys)
    assert parse_scenario(dump_scenario(scenario)) == scenario
    assert scenario.lidar_of(0).rays == 720
    for name in ("events", "obstacles"):
        assert fleet(file_of(2), **{name: keys[name]}).runs_onboard


def test_scenario_without_them_is_written_without_them():
    scenario = fleet(file_of(2), obstacles=[{"position": [5, 5], "radius": 0.1}])
    assert not scenario.runs_onboard
    for word in ("world", "lidar", "events", "onboard"):
        assert word not in dump_scenario(scenario)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"events": [{"at": 1, "do": "kill"}]}, r"events\[1\].who: missing"),
        ({"events": [{"at": 1, "do": "kil", "who": "r1"}]}, "did you mean 'kill'"),
        ({"events": [{"at": 1, "do": "kill", "who": "r9"}]}, "unknown name 'r9'"),
        ({"events": [{"at": 1, "do": "stop", "until": 2}]}, "does not go with stop"),
        ({"events": [{"at": 3, "until": 2, "do": "freeze", "who": "r1"}]}, "is not after 3 s"),
        ({"events": [{"at": 1, "do": "goal", "points": [[1, 1]]}]}, "takes no goal"),
        ({"events": [{"at": 1, "do": "carry", "who": "r1", "points": [[1, 1]] * 2}]}, "takes 1"),
        (
            {
                "coordination": "decentralized",
                "events": [{"at": 1, "do": "kill", "who": "coordinator"}],
            },
            "a ring has no coordinator",
        ),
        ({"world": {"poses": "amcl"}}, "amcl needs a map"),
        ({"world": {"lidar": "lds2"}}, "did you mean 'lds02'"),
        ({"lidars": [{"name": "lds01"}]}, "is taken"),
    ],
)
def test_world_or_event_that_cannot_work_is_refused_with_its_cause(keys, complaint):
    with pytest.raises(ScenarioError, match=complaint):
        fleet(file_of(2), **keys)
