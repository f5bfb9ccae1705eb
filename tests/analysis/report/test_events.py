from analysis.report import made_runs

from line_march.analysis.report.events import entries


def table(run):
    return [(entry.text, entry.event.time, entry.taken) for entry in entries(run)]


def test_each_event_has_its_time_to_recover():
    assert table(made_runs.eventful()) == [
        ("Start", 0, "0.50 s"),
        ("Line lost near cart", 4, "2.50 s"),
        ("r3 fails", 10, "stayed in line"),
        ("r3 is back", 15, "0.50 s"),
    ]


def test_a_dropout_is_not_blamed_on_the_fleet():
    assert [text for text, _, _ in table(made_runs.dropouts())[1:]] == ["Pose missing"] * 2


def test_only_a_stop_at_the_marching_distance_is_a_halt():
    assert table(made_runs.halting())[-1][::2] == ("Halt", "0.85 s")
    assert table(made_runs.halting(distance=15))[-1][::2] == ("Line lost", "not by the end")
