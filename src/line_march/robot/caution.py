"""The stage of a command that minds people: it only ever slows the robot along its own curve."""

from __future__ import annotations

import math

from line_march.control import Status
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import Triple
from line_march.robot.collision_monitor import CRAWL
from line_march.robot.giving_way import GivingWay
from line_march.robot.passive_safety import PassiveSafety
from line_march.robot.perception.lidar import Lidar


class CautionStage:
    """Take the least of the speeds that passive safety and giving way allow."""

    def __init__(self, fleet: FleetRecord, index: int, lidar: Lidar, latency: float) -> None:
        """Be that robot, on a base that adds `latency` seconds to the loop."""
        self._fleet, self._index, self._lidar = fleet, index, lidar
        self._safety = PassiveSafety(fleet.scenario, index, latency)
        self._giving_way = GivingWay(fleet.scenario, index)

    def share(self, now: float, command: Triple, pose: Triple) -> tuple[float, Status]:
        """Give the part of a command that may be driven and, unless that is all of it, why."""
        speed, course = math.hypot(*command[:2]), math.atan2(command[1], command[0])
        if speed == 0.0:
            return 1.0, Status.FREE
        most = min(
            self._safety.among_people(now, course, self._lidar),
            self._giving_way.speed(
                (*pose[:2], pose[2] + course), self._fleet.tracks.at(now), self._queue(pose)
            ),
        )
        status = Status.GIVING_WAY
        if min(speed, most) > self._safety.creep:
            unseen = self._safety.out_of_sight(now, course, self._lidar)
            most, status = min((most, status), (unseen, Status.CAUTIOUS))
        if most >= speed:
            return 1.0, Status.FREE
        return most / speed if most >= CRAWL else 0.0, status

    def _queue(self, pose: Triple) -> float:
        fleet = self._fleet
        leader = fleet.formation.leader[self._index] if fleet.formation else -1
        if leader < 0 or fleet.status[leader] != Status.GIVING_WAY.value:
            return math.inf
        return math.dist(fleet.pose[leader, :2], pose[:2]) - fleet.scenario.march.spacing
