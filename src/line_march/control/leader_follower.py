"""Keep the line on the track of a head that teleop or an outsider drives.

The followers drive along their ways as on any route. Here those ways grow with the track.
"""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

from line_march.control.halting import room_to_halt
from line_march.control.params import ControlParams
from line_march.control.policies.safe.progress import ask_for_a_plan
from line_march.control.state import Body, Lineup, Link, Mission, MotionMode
from line_march.control.ways import adopt
from line_march.geometry.route import START, Route
from line_march.planning.fleet_plan import Approach, FleetPlan
from line_march.planning.head_track import STEP_SPACINGS, HeadTrack
from line_march.vectors import Pair, rotate

_KEPT_SPACINGS = 3.0
"""How much of the track is kept behind the tail, to back up along."""
_LONGEST_SPACINGS = 60.0
"""A follower that is further behind the tail's place leaves the line, and is planned for anew."""
_MEMORY = 10.0
"""Seconds for which the head's positions are kept, to add them to a plan that took a while."""


class LeaderFollower:
    """It does nothing while the plan in force is no driven head's."""

    def __init__(self, params: ControlParams, speed: float, lead: int | None) -> None:
        """March at `speed`. `lead` is the robot that an outsider drives, if there is one."""
        self._params, self._speed, self._lead = params, speed, lead
        self._plan: FleetPlan | None = None
        self._track: HeadTrack | None = None
        self._seen: deque[tuple[float, int, Pair]] = deque()
        self._gain = self._pace = self._planned_at = 0.0
        self.has_news = False
        """Whether the track has changed since the ways were laid."""

    @property
    def is_on(self) -> bool:
        """Whether the head is driven from outside."""
        return self._plan is not None

    def adopt(self, plan: FleetPlan, mission: Mission) -> None:
        """Take a plan that has just been put in force."""
        if self.is_on:
            mission.march.speed = self._speed
        self._plan = plan if plan.is_driven else None
        self._track, self._gain, self.has_news = None, 0.0, False
        if plan.is_driven and plan.line:
            self._track = HeadTrack(plan.route, self._params.spacing)
            self._planned_at = plan.route.end
            for time, robot, position in self._seen:
                if time > plan.time and robot == plan.line[0].robot:
                    self._extend(self._track, position)

    def follow_head(self, time: float, mission: Mission, bodies: list[Body]) -> None:
        """Before the decision: lengthen the track, and move every place on with the head."""
        plan, track, params, march = self._plan, self._track, self._params, mission.march
        robot = plan.line[0].robot if plan and plan.line else self._lead
        if robot is None:
            return
        head = bodies[robot]
        position = head.x, head.y
        if head.working:
            self._seen.append((time, robot, position))
            while time - self._seen[0][0] > _MEMORY:
                self._seen.popleft()
        if plan is None or track is None:
            return
        pace, gain = 0.0, 0.0
        if head.working and self._extend(track, position):
            pace = track.pace(position, (head.vx, head.vy))
            # A line slows before its route ends, so the end is put ahead of a head that moves.
            gain = track.progress(position) - plan.route.end + room_to_halt(params, pace)
            is_gathering = plan.stranded or any(len(each.points) for each in plan.line)
            if is_gathering and abs(track.progress(position) - self._planned_at) > params.spacing:
                ask_for_a_plan(march, time, 0.0)
        elif head.working:
            ask_for_a_plan(march, time, 0.0)
        for way in mission.ways:
            way.end += gain - self._gain
        self._gain, self._pace = gain, pace
        march.speed, march.parks = max(self._speed, pace), pace < params.rest_speed

    def _extend(self, track: HeadTrack, position: Pair) -> bool:
        """Follow the head, unless it has leapt: a wall may stand between there and here."""
        is_near = track.beyond(position) < self._params.spacing
        if is_near:
            self.has_news |= track.follow(position)
        return is_near

    def give_way(self, mission: Mission, bodies: list[Body], lineup: Lineup) -> None:
        """After the decision: those that are too far forward back up.

        One that is still on its way to the track waits instead, unless the head is reversing.
        """
        if self._plan is None or not self._plan.line:
            return
        head, *followers = self._plan.line
        is_led = lineup.links[head.robot].mode != MotionMode.STAND
        for rank, (robot, approach, _) in enumerate(followers, 1):
            link, way = lineup.links[robot], mission.ways[robot]
            if link.mode != MotionMode.FOLLOW:
                continue
            is_too_near = way.left < 0.0 and mission.march.parks
            can_wait = way.segment < len(approach) and self._pace > -self._params.rest_speed
            if not is_led or (is_too_near and can_wait):
                link.vx = link.vy = 0.0
            elif is_too_near:
                link.mode = MotionMode.BACK
                if way.segment >= len(approach):
                    progress = self._rest_of(rank, self._plan, mission).join
                    self._aim_back(link, bodies[robot], self._plan.route, progress)

    def _aim_back(self, link: Link, body: Body, route: Route, progress: float) -> None:
        """Aim at the track a little further back, as a way gives no warning of corners behind."""
        speed = math.hypot(link.vx, link.vy)
        reach = STEP_SPACINGS * self._params.spacing + speed * self._params.preview_time
        x, y = route.point_at(progress - reach).tolist()
        link.vx, link.vy = rotate(speed, 0.0, math.atan2(y - body.y, x - body.x))

    def release_head(self, lineup: Lineup) -> None:
        """Last of all: leave the head to teleop, or to the outsider who drives it."""
        if self._lead is not None:
            link = lineup.links[self._lead]
            link.mode, link.vx, link.vy = MotionMode.STAND, 0.0, 0.0
        elif self._plan is not None and self._plan.line:
            link = lineup.links[self._plan.line[0].robot]
            if link.mode != MotionMode.STAND:
                link.mode, link.vx, link.vy = MotionMode.DRIVEN, 0.0, 0.0

    def renewed(
        self, time: float, mission: Mission, bodies: list[Body]
    ) -> tuple[FleetPlan, Mission]:
        """Give the plan as it stands now, and the mission whose ways follow it."""
        old, track, spacing = self._plan, self._track, self._params.spacing
        assert old is not None
        if track is None:
            return old, mission
        line = [self._rest_of(rank, old, mission) for rank in range(1, len(old.line))]
        earliest = old.route.end - (len(old.line) + _LONGEST_SPACINGS) * spacing
        line = [each for each in line if each.join > earliest]
        tail = min([old.route.end - len(line) * spacing, *(each.join for each in line)])
        route = track.route(tail - _KEPT_SPACINGS * spacing)
        line = [old.line[0]._replace(join=math.inf), *line]
        line = [each._replace(join=min(each.join, route.end)) for each in line]
        self._plan = new = replace(old, time=time, route=route, line=tuple(line))
        self._gain, self.has_news = 0.0, False
        renewed, _ = adopt(new, mission, self._params, bodies, time)
        for robot, approach, join in line:
            way = renewed.ways[robot]
            rows = Route(renewed.way_table[way.first : way.last], way.end)
            way.segment = 0 if len(approach) else int(rows.segment_at(join))
            way.left = way.end - (rows.segments[0, START] if len(approach) else join)
        return new, renewed

    def _rest_of(self, rank: int, plan: FleetPlan, mission: Mission) -> Approach:
        """Give what is left of a follower's approach, or where it is on the track."""
        robot, approach, join = plan.line[rank]
        way = mission.ways[robot]
        if way.segment < len(approach):
            return Approach(robot, approach[way.segment :], join)
        place = plan.place(rank, self._params.spacing) + self._gain
        return Approach(robot, approach[:0], place - way.left)
