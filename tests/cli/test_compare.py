import json

from cli.trio import TRIO, TRUCK, names_in, write_trio

from line_march.cli import main
from line_march.scenario import POLICIES


def test_four_policies_stand_side_by_side_and_only_the_dynamic_chain_closes_up(tmp_path, capsys):
    main(["compare", "paper_failure", "--out", str(tmp_path)])
    assert names_in(tmp_path) == ["report.html", "scenario.yaml", "summary.json"]
    policies = json.loads((tmp_path / "summary.json").read_text())["policies"]
    assert tuple(policies) == POLICIES
    assert [policies[name]["ends_in_line"] for name in POLICIES[1:]] == [True, False, False]
    (row,) = (line for line in capsys.readouterr().out.splitlines() if "Ends in line" in line)
    assert [word for word in row.split() if word in ("yes", "no")][1:] == ["yes", "no", "no"]


def test_status_is_1_only_if_a_policy_breaks_a_distance(tmp_path):
    alone = TRIO.split("  - {name: b")[0]
    for status, text in enumerate((alone, alone + TRUCK)):
        words = ["--no-report", "--out", str(tmp_path / str(status))]
        assert main(["compare", write_trio(tmp_path, text), *words]) == status
