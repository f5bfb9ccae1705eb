import pytest

from line_march.cli import main


@pytest.mark.parametrize(
    ("words", "error"),
    [
        (["--robot", "tb-1"], "not a valid ROS name"),
        (["office", "--robot", "tb9"], "the scenario has no robot 'tb9', only tb1, tb2"),
        (["no_such.yaml"], "no_such.yaml"),
    ],
)
def test_bad_input_is_refused_before_any_finding(capsys, words, error):
    assert main(["doctor", *words]) == 2
    printed = capsys.readouterr()
    assert error in printed.err
    assert not printed.out


def test_problem_of_the_computer_ends_the_check_before_a_node_starts(monkeypatch, capsys):
    monkeypatch.setenv("ROS_DOMAIN_ID", "lab")
    assert main(["doctor"]) == 3
    printed = capsys.readouterr().out
    assert "problem  domain: ROS_DOMAIN_ID is 'lab', which is no domain\n         fix: " in printed
    assert printed.endswith("The robots were not checked. Fix the above, and run this again.\n")
