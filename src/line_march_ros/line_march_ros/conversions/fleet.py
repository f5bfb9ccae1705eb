"""Convert between ROS messages and the fleet's own types."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np

from line_march.analysis.measures.trajectory import Trajectory
from line_march.control import FormationCommand
from line_march.control.formation_controller import ordered_speed
from line_march.control.state import MotionMode
from line_march.fleet.messages import REVISION_STEP, Chain, Condition, Mode, Orders, Report
from line_march.geometry.planar import AT_REST, WORLD_FRAME, Floats
from line_march.scenario import Scenario
from line_march.scenario.allowances import cruise_speed
from line_march.scenario.people_keys import PERSON_RADIUS
from line_march_msgs import msg
from line_march_ros.conversions.geometry import set_stamp

_ROUNDING = 1e-9

_TRACK_COLUMNS = {
    "id": "I",
    "x": "d",
    "y": "d",
    "velocity_x": "f",
    "velocity_y": "f",
    "radius": "f",
}


def read_orders(message: Any) -> Orders:
    """Read `Orders`. A mode from a later version is taken as a stop."""
    orders = Orders(message.revision, Mode(min(message.mode, Mode.STOP)), message.begin)
    if not message.steered:
        return orders
    turn = math.tau * (message.revision % REVISION_STEP) / REVISION_STEP
    return orders._replace(velocity=(message.velocity_x, message.velocity_y), turn=turn)


def set_orders(message: Any, orders: Orders) -> Any:
    """Fill in `Orders`. It has no field for the steered angle, which goes in `revision`."""
    revision = orders.revision
    if orders.velocity is not None:
        revision += (round(orders.turn / math.tau * REVISION_STEP) - revision) % REVISION_STEP
    message.revision, message.mode, message.begin = revision, int(orders.mode), orders.begin
    message.steered = orders.velocity is not None
    message.velocity_x, message.velocity_y = orders.velocity or (0.0, 0.0)
    return message


def read_report(message: Any) -> Report:
    """Read a `RobotState`."""
    return Report(
        message.sequence,
        Condition(message.condition),
        message.status,
        tuple(message.pose.tolist()),
        tuple(message.velocity.tolist()),
        tuple(message.origin.tolist()),
        message.age,
    )


def set_report(message: Any, report: Report, stamp: float) -> Any:
    """Fill in a `RobotState`."""
    set_header(message, stamp)
    message.sequence = report.sequence
    message.condition, message.status = int(report.condition), int(report.status)
    message.pose[:], message.velocity[:] = report.pose, report.velocity
    message.origin[:] = report.origin
    message.age = report.age
    return message


def read_chain(message: Any, scenario: Scenario) -> Chain:
    """Read a `Chain` of that scenario."""
    orders = read_orders(message.orders)
    formation = _read_formation(message, orders, scenario) if len(message.order) else None
    return Chain(
        message.cycle,
        message.time,
        message.cycle_time,
        orders,
        np.asarray(message.sequence),
        np.asarray(message.condition),
        np.asarray(message.status),
        np.asarray(message.pose).reshape(-1, 3),
        np.asarray(message.velocity).reshape(-1, 3),
        np.asarray(message.origin).reshape(-1, 3),
        np.asarray(message.age),
        np.asarray(message.silence),
        formation,
    )


def _read_formation(message: Any, orders: Orders, scenario: Scenario) -> FormationCommand:
    mode, velocity, twist = (
        np.asarray(message.moves),
        np.array(message.march).reshape(-1, 2),
        AT_REST,
    )
    if MotionMode.DRIVEN in mode.tolist():
        first, second = velocity[mode == MotionMode.DRIVEN][0].tolist()
        twist = (first, second, 0.0) if scenario.robot_model.holonomic else (first, 0.0, second)
        velocity[mode == MotionMode.DRIVEN] = 0.0
    speed = scenario.march.speed
    if orders.velocity is not None and scenario.march.is_straight:
        speed = ordered_speed(scenario, orders.velocity)
    # The message has no field for who is far off, but `safe` cuts their terms to the top speed.
    cut = cruise_speed(scenario, speed) - _ROUNDING if scenario.policy == "safe" else math.inf
    return FormationCommand(
        order=np.asarray(message.order),
        leader=np.asarray(message.leader),
        mode=mode,
        velocity=velocity,
        is_far=(mode == MotionMode.MARCH.value) & (np.hypot(*velocity.T) > cut),
        direction=(message.direction[0], message.direction[1]),
        speed=speed,
        twist=twist,
    )


def _march(formation: FormationCommand) -> Floats:
    """Put teleop's command in place of a term. No robot has a lateral speed and also turns."""
    (linear, lateral, angular), march = formation.twist, formation.velocity.copy()
    march[formation.mode == MotionMode.DRIVEN.value] = linear, lateral + angular
    return march


def set_chain(message: Any, chain: Chain, stamp: float) -> Any:
    """Fill in a `Chain`."""
    set_header(message, stamp)
    message.cycle, message.time, message.cycle_time = chain.cycle, chain.time, chain.cycle_time
    set_orders(message.orders, chain.orders)
    message.sequence = flat("I", chain.sequence)
    message.condition, message.status = flat("B", chain.condition), flat("B", chain.status)
    message.pose, message.velocity = flat("d", chain.pose), flat("d", chain.velocity)
    message.origin = flat("d", chain.origin)
    message.age, message.silence = flat("d", chain.age), flat("d", chain.silence)
    formation = chain.formation
    message.order = flat("i", formation.order if formation else ())
    message.leader = flat("i", formation.leader if formation else ())
    message.moves = flat("B", formation.mode if formation else ())
    message.march = flat("d", _march(formation) if formation else ())
    message.direction = flat("d", formation.direction if formation else ())
    return message


def read_obstacles(message: Any) -> Floats:
    """Read `Obstacles` as rows of x, y, velocity in x and y, and radius."""
    columns = (message.x, message.y, message.velocity_x, message.velocity_y, message.radius)
    return np.array(list(zip(*columns)), dtype=np.float64).reshape(-1, 5)


def obstacles_message(rows: Floats, time: float, stamp: float) -> Any:
    """Make `Obstacles`."""
    message = msg.Obstacles(time=time)
    set_header(message, stamp)
    columns = [flat("d", column) for column in rows.T]
    message.x, message.y, message.velocity_x, message.velocity_y, message.radius = columns
    return message


def read_tracks(message: Any) -> Floats:
    """Read `Tracks`."""
    columns = (getattr(message, name) for name in _TRACK_COLUMNS)
    return np.array(list(zip(*columns)), dtype=np.float64).reshape(-1, len(_TRACK_COLUMNS))


def tracks_message(tracks: Floats, scenario_id: int, stamp: float) -> Any:
    """Make `Tracks`."""
    message = msg.Tracks(scenario_id=scenario_id)
    set_header(message, stamp)
    for (name, code), column in zip(_TRACK_COLUMNS.items(), tracks.T):
        setattr(message, name, flat(code, column))
    return message


def people_message(frames: Trajectory, row: int, stamp: float) -> Any:
    """Make `Obstacles` of the people in one frame. It has no velocities."""
    places = frames.people[row]
    rows = np.column_stack([places, np.full((len(places), 3), (np.nan, np.nan, PERSON_RADIUS))])
    return obstacles_message(rows, float(frames.time[row]), stamp)


def frame_message(frames: Trajectory, row: int, stamp: float) -> Any:
    """Make a `Frame` of one row."""
    message = msg.Frame(
        time=float(frames.time[row]),
        x=flat("d", frames.x[row]),
        y=flat("d", frames.y[row]),
        heading=flat("d", frames.heading[row]),
        working=frames.working[row].tolist(),
        leader=flat("i", frames.leader[row]),
        status=flat("b", frames.status[row]),
        obstacle_x=flat("d", frames.obstacle_x[row]),
        obstacle_y=flat("d", frames.obstacle_y[row]),
    )
    set_header(message, stamp)
    return message


def set_header(message: Any, stamp: float) -> None:
    """Stamp a message, and put it in the world frame."""
    set_stamp(message.header.stamp, stamp)
    message.header.frame_id = WORLD_FRAME


def flat(code: str, values: Any) -> Any:
    """Give the one type that rclpy takes without checking each element."""
    return array(code, np.asarray(values, code).tobytes())
