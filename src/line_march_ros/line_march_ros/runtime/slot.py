"""Write and read a `Chain` as its CDR bytes.

Every slot passes through here, and in a ring the next robot waits for it. rclpy's message objects
would take a fifth of the turn. The tests hold this to what rclpy writes and reads.
"""

from __future__ import annotations

import struct
from typing import Any, NamedTuple

import numpy as np

from line_march.control import Plan
from line_march_ros.protocol.reports import Bulletin, Mode, Orders
from line_march_ros.runtime.topics import WORLD_FRAME

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"
_FRAME = WORLD_FRAME.encode() + b"\0"
# After the header: scenario_id and cycle; then time, cycle_time and the orders.
_COUNTERS, _NUMBERS = "II", "ddQB??5xdd"
_HEAD = struct.Struct(f"<iII{len(_FRAME)}s2x{_COUNTERS}4x{_NUMBERS}")
_REPORTS = ("u4", "u1", "u1", "f8", "f8", "f8", "f8", "f8")
_DECISION = ("i4", "i4", "?", "f8", "f8")
_TYPES = {order: [np.dtype(order + code) for code in _REPORTS + _DECISION] for order in "<>"}
_NO_DECISION = bytes(32)
"""Five empty arrays, however a DDS aligns them."""


class Slot(NamedTuple):
    """A bulletin, and what a `Chain` says beside it."""

    stamp: float
    scenario_id: int
    cycle_time: float
    bulletin: Bulletin


def write_slot(slot: Slot) -> bytes:
    """Give bytes that a publisher of `Chain` takes as they are."""
    bulletin, orders, plan = slot.bulletin, slot.bulletin.orders, slot.bulletin.plan
    data = bytearray(
        _HEAD.pack(
            *divmod(max(0, round(slot.stamp * 1e9)), 10**9),
            *(len(_FRAME), _FRAME, slot.scenario_id, bulletin.cycle),
            *(bulletin.time, slot.cycle_time, orders.revision, orders.mode, orders.begin),
            *(orders.velocity is not None, *(orders.velocity or (0.0, 0.0))),
        )
    )
    arrays: list[Any] = [bulletin.sequence, bulletin.condition, bulletin.status, bulletin.pose]
    arrays += [bulletin.velocity, bulletin.origin, bulletin.age, bulletin.silence]
    if plan is not None:
        arrays += [plan.order, plan.leader, plan.moves, plan.velocity, plan.direction]
    for values, kind in zip(arrays, _TYPES["<"]):
        array = np.asarray(values, kind)
        data += bytes(-len(data) % 4) + struct.pack("<I", array.size)
        data += bytes(-len(data) % kind.itemsize) + array.tobytes()
    return _LITTLE_ENDIAN + data + (_NO_DECISION if plan is None else bytes(-len(data) % 4))


def read_slot(message: bytes) -> Slot:
    """Read what a raw subscription to `Chain` gives."""
    order, data = "<" if message[1] & 1 else ">", message[4:]
    whole, nanoseconds, length = struct.unpack_from(order + "iII", data)
    offset = 12 + length + -length % 4
    scenario_id, cycle = struct.unpack_from(order + _COUNTERS, data, offset)
    offset += 8 + offset % 8
    numbers = struct.unpack_from(order + _NUMBERS, data, offset)
    time, cycle_time, revision, mode, begin, steered = numbers[:6]
    offset += 48
    arrays: list[Any] = []
    for kind in _TYPES[order]:
        offset += -offset % 4
        count = struct.unpack_from(order + "I", data, offset)[0]
        if not count:
            break
        offset += 4 + -(offset + 4) % kind.itemsize
        arrays.append(np.frombuffer(data, kind, count, offset))
        offset += count * kind.itemsize
    sequence, condition, status, pose, velocity, origin, age, silence, *decision = arrays
    plan = None
    if decision:
        ranking, leader, moves, march, direction = decision
        plan = Plan(ranking, leader, moves, march.reshape(-1, 2), tuple(direction.tolist()))
    bulletin = Bulletin(
        cycle,
        time,
        Orders(revision, Mode(min(mode, Mode.STOP)), begin, numbers[6:] if steered else None),
        sequence,
        condition,
        status,
        pose.reshape(-1, 3),
        velocity.reshape(-1, 3),
        origin.reshape(-1, 3),
        age,
        silence,
        plan,
    )
    return Slot((whole * 10**9 + nanoseconds) / 1e9, scenario_id, cycle_time, bulletin)
