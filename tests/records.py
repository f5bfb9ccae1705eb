"""Reports and records for the tests of a single class of the fleet."""

from line_march.fleet.messages import Condition, Mode, Orders, Report
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST

TIMEOUT = 0.35
START = Orders(1, Mode.MARCH, begin=True)


def report(pose, sequence=1, condition=Condition.READY, velocity=AT_REST):
    return Report(sequence, condition, 0, tuple(pose), velocity, AT_REST, 0.0)


def started_fleet(scenario):
    fleet = FleetRecord(scenario, TIMEOUT)
    fleet.obey(START)
    for index, robot in enumerate(scenario.robots):
        fleet.record(index, report(robot.pose), 0.0)
    fleet.decide(0.0)
    return fleet
