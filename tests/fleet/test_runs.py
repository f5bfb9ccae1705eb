import pytest
from ros.scenarios import burgers

from line_march.errors import InputError
from line_march.fleet.runs import RunName, Stations, checksum_of
from line_march.robot.standby import admit
from line_march.scenario import dump_scenario, load_scenario, with_key

FIRST, SECOND = RunName("first", 7), RunName("second", 7)


def test_each_run_has_its_own_id_and_without_a_run_it_is_the_checksum():
    assert len({FIRST.scenario_id, SECOND.scenario_id, 7}) == 3
    assert RunName("", 7).scenario_id == 7


def test_a_station_is_in_charge_after_a_second_alone_and_none_while_two_are_heard():
    stations, in_charge = Stations(), []
    for tick in range(32):
        now = tick / 4
        stations.hear(now, FIRST)
        if 2 <= now <= 4:
            stations.hear(now, SECOND)
        in_charge.append(stations.in_charge(now))
    assert in_charge == [None] * 4 + [FIRST] * 4 + [None] * 17 + [FIRST] * 7
    assert stations.running(10.0) == []


def test_a_scenario_with_a_map_arrives_whole():
    office = load_scenario("office")
    taken = admit(dump_scenario(office), "tb2", "amcl", "")
    assert (taken, checksum_of(taken)) == (office, checksum_of(office))


@pytest.mark.parametrize(
    ("text", "localization", "message"),
    [
        ("robots: [", "anchored", "the base station's scenario:"),
        (dump_scenario(burgers(1)), "anchored", "not in this run's scenario"),
        (dump_scenario(burgers()), "amcl", "needs a scenario with a map"),
        (dump_scenario(with_key(burgers(), "robots[2].pose", None)), "anchored", "pose is missing"),
        (dump_scenario(with_key(burgers(), "policy", "a.b")), "world", "name it with policy:="),
        (dump_scenario(burgers()).replace("safe\n", "mine.py\n"), "world", "never loads code"),
    ],
    ids=range(6),
)
def test_what_a_robot_cannot_or_may_not_run_is_refused(text, localization, message):
    with pytest.raises(InputError, match=message):
        admit(text, "tb2", localization, "")


def test_the_network_cannot_name_a_maps_file_even_one_that_exists(tmp_path):
    (tmp_path / "map.yaml").write_text("secret: 1")
    with pytest.raises(InputError, match="map") as refusal:
        admit(f"{dump_scenario(burgers())}map: {tmp_path / 'map.yaml'}\n", "tb2", "world", "")
    assert "secret" not in str(refusal.value)


def test_an_own_policy_is_taken_if_the_robot_names_it_too():
    text = dump_scenario(with_key(burgers(), "policy", "file.lab_policy"))
    assert admit(text, "tb1", "world", "lab_policy.py").policy == "file.lab_policy"
