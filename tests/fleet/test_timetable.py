from ros.scenarios import burgers

from line_march.fleet.timetable import Timetable


def test_change_by_hand_holds_until_the_timetable_next_changes_that_robot():
    timetable = Timetable(burgers(failures=[{"robot": "tb2", "start": 10, "end": 20}]))
    timetable.set("tb1", True)
    timetable.set("tb2", True)
    seen = []
    for time in (5, 10, 20):
        timetable.advance(time)
        seen.append(timetable.failed)
    assert seen == [["tb1", "tb2"], ["tb1", "tb2"], ["tb1"]]
