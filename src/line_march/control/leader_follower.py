"""Keep the line on the track of a head that teleop or an outsider drives.

The followers drive along their ways as on any route. Here those ways grow with the track.
"""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

from line_march.control.params import Law
from line_march.control.policies.safe.progress import ask_for_a_plan
from line_march.control.state import Body, Gait, Lineup, Link, Mission
from line_march.control.ways import adopt
from line_march.geometry.route import START, Route
from line_march.planning.fleet_plan import Approach, Itinerary
from line_march.planning.head_track import STEP_SPACINGS, HeadTrail
from line_march.vectors import Pair, rotate

Twist = tuple[float, float, float]
"""Linear, lateral and angular speed."""
NO_TWIST: Twist = (0.0, 0.0, 0.0)

_KEPT_SPACINGS = 3.0
"""How much of the track is kept behind the tail, to back up along."""
_LONGEST_SPACINGS = 60.0
"""A follower that is further behind the tail's place leaves the line, and is planned for anew."""
_MEMORY = 10.0
"""Seconds for which the head's positions are kept, to add them to a plan that took a while."""


class Escort:
    """It does nothing while the itinerary in force is no driven head's."""

    def __init__(self, law: Law, speed: float, lead: int | None) -> None:
        """March at `speed`. `lead` is the robot that an outsider drives, if there is one."""
        self._law, self._speed, self._lead = law, speed, lead
        self._itinerary: Itinerary | None = None
        self._trail: HeadTrail | None = None
        self._seen: deque[tuple[float, int, Pair]] = deque()
        self._gain = self._pace = self._planned_at = 0.0
        self.has_news = False
        """Whether the track has changed since the ways were laid."""

    @property
    def is_on(self) -> bool:
        """Whether the head is driven from outside."""
        return self._itinerary is not None

    def adopt(self, itinerary: Itinerary, mission: Mission) -> None:
        """Take an itinerary that has just been put in force."""
        if self.is_on:
            mission.course.speed = self._speed
        self._itinerary = itinerary if itinerary.is_driven else None
        self._trail, self._gain, self.has_news = None, 0.0, False
        if itinerary.is_driven and itinerary.line:
            self._trail = HeadTrail(itinerary.route, self._law.spacing)
            self._planned_at = itinerary.route.end
            for time, robot, position in self._seen:
                if time > itinerary.time and robot == itinerary.line[0].robot:
                    self._extend(self._trail, position)

    def follow_head(self, time: float, mission: Mission, bodies: list[Body]) -> None:
        """Before the decision: lengthen the track, and move every place on with the head."""
        itinerary, trail, law, course = self._itinerary, self._trail, self._law, mission.course
        robot = itinerary.line[0].robot if itinerary and itinerary.line else self._lead
        if robot is None:
            return
        head = bodies[robot]
        position = head.x, head.y
        if head.working:
            self._seen.append((time, robot, position))
            while time - self._seen[0][0] > _MEMORY:
                self._seen.popleft()
        if itinerary is None or trail is None:
            return
        pace, gain = 0.0, 0.0
        if head.working and self._extend(trail, position):
            pace = trail.pace(position, (head.vx, head.vy))
            # A line slows before its route ends, so the end is put ahead of a head that moves.
            gain = trail.progress(position) - itinerary.route.end + pace / law.halting_rate
            is_gathering = itinerary.stranded or any(len(each.points) for each in itinerary.line)
            if is_gathering and abs(trail.progress(position) - self._planned_at) > law.spacing:
                ask_for_a_plan(course, time, 0.0)
        elif head.working:
            ask_for_a_plan(course, time, 0.0)
        for way in mission.ways:
            way.end += gain - self._gain
        self._gain, self._pace = gain, pace
        course.speed, course.parks = max(self._speed, pace), pace < law.rest_speed

    def _extend(self, trail: HeadTrail, position: Pair) -> bool:
        """Follow the head, unless it has leapt: a wall may stand between there and here."""
        is_near = trail.beyond(position) < self._law.spacing
        if is_near:
            self.has_news |= trail.follow(position)
        return is_near

    def give_way(self, mission: Mission, bodies: list[Body], lineup: Lineup) -> None:
        """After the decision: those that are too far forward back up.

        One that is still on its way to the track waits instead, unless the head is reversing.
        """
        if self._itinerary is None or not self._itinerary.line:
            return
        head, *followers = self._itinerary.line
        is_led = lineup.links[head.robot].gait != Gait.STAND
        for rank, (robot, approach, _) in enumerate(followers, 1):
            link, way = lineup.links[robot], mission.ways[robot]
            if link.gait != Gait.FOLLOW:
                continue
            is_too_near = way.left < 0.0 and mission.course.parks
            can_wait = way.segment < len(approach) and self._pace > -self._law.rest_speed
            if not is_led or (is_too_near and can_wait):
                link.vx = link.vy = 0.0
            elif is_too_near:
                link.gait = Gait.BACK
                if way.segment >= len(approach):
                    progress = self._rest_of(rank, self._itinerary, mission).join
                    self._aim_back(link, bodies[robot], self._itinerary.route, progress)

    def _aim_back(self, link: Link, body: Body, route: Route, progress: float) -> None:
        """Aim at the track a little further back, as a way gives no warning of corners behind."""
        speed = math.hypot(link.vx, link.vy)
        reach = STEP_SPACINGS * self._law.spacing + speed * self._law.preview_time
        x, y = route.point_at(progress - reach).tolist()
        link.vx, link.vy = rotate(speed, 0.0, math.atan2(y - body.y, x - body.x))

    def drive_head(self, lineup: Lineup, twist: Twist) -> None:
        """Last of all: give the head teleop's command, or none if an outsider drives it."""
        if self._lead is not None:
            link = lineup.links[self._lead]
            link.gait, link.vx, link.vy = Gait.STAND, 0.0, 0.0
        elif self._itinerary is not None and self._itinerary.line:
            link = lineup.links[self._itinerary.line[0].robot]
            if link.gait != Gait.STAND:
                link.gait, link.vx = Gait.DRIVEN, twist[0]
                link.vy = twist[1] if self._law.holonomic else twist[2]

    def renewed(
        self, time: float, mission: Mission, bodies: list[Body]
    ) -> tuple[Itinerary, Mission]:
        """Give the itinerary as it stands now, and the mission whose ways follow it."""
        old, trail, spacing = self._itinerary, self._trail, self._law.spacing
        assert old is not None
        if trail is None:
            return old, mission
        line = [self._rest_of(rank, old, mission) for rank in range(1, len(old.line))]
        earliest = old.route.end - (len(old.line) + _LONGEST_SPACINGS) * spacing
        line = [each for each in line if each.join > earliest]
        tail = min([old.route.end - len(line) * spacing, *(each.join for each in line)])
        route = trail.route(tail - _KEPT_SPACINGS * spacing)
        line = [old.line[0]._replace(join=math.inf), *line]
        line = [each._replace(join=min(each.join, route.end)) for each in line]
        self._itinerary = new = replace(old, time=time, route=route, line=tuple(line))
        self._gain, self.has_news = 0.0, False
        renewed, _ = adopt(new, mission, spacing, bodies, time)
        renewed.course.is_stale = mission.course.is_stale
        for robot, approach, join in line:
            way = renewed.ways[robot]
            rows = Route(renewed.way_table[way.first : way.last], way.end)
            way.segment = 0 if len(approach) else int(rows.segment_at(join))
            way.left = way.end - (rows.segments[0, START] if len(approach) else join)
        return new, renewed

    def _rest_of(self, rank: int, itinerary: Itinerary, mission: Mission) -> Approach:
        """Give what is left of a follower's approach, or where it is on the track."""
        robot, approach, join = itinerary.line[rank]
        way = mission.ways[robot]
        if way.segment < len(approach):
            return Approach(robot, approach[way.segment :], join)
        place = itinerary.place(rank, self._law.spacing) + self._gain
        return Approach(robot, approach[:0], place - way.left)
