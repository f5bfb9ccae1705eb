# The robots that are failed on purpose, by the timetable or by hand.
string[] robots
