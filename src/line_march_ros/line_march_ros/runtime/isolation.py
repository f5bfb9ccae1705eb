"""Keep a simulation's traffic away from real robots, and from other simulations."""

from __future__ import annotations

import contextlib
import os
import socket
from collections.abc import Iterator

from line_march.errors import InputError

_DOMAINS = range(101, 69, -1)
_FIRST_LOCK_PORT = 6900
# On loopback, Cyclone DDS has room for only ten processes by default.
_ROOM_FOR_A_FLEET = "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>"
_WAYS_OUT = (
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
)


@contextlib.contextmanager
def private_domain() -> Iterator[None]:
    """Put this process, and those that it starts, on loopback in a domain that none other has."""
    users_own = os.environ.get("ROS_DOMAIN_ID")
    with socket.socket() as lock:
        # A bound port is a lock that all users see, and that no crash leaves behind.
        for domain in _DOMAINS:
            with contextlib.suppress(OSError):
                if str(domain) != users_own:
                    lock.bind(("127.0.0.1", _FIRST_LOCK_PORT + domain))
                    break
        else:
            raise InputError(f"all {len(_DOMAINS)} ROS domains for simulations are in use")
        before = dict(os.environ)
        for name in _WAYS_OUT:
            os.environ.pop(name, None)
        os.environ.update(ROS_DOMAIN_ID=str(domain), ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")
        os.environ["CYCLONEDDS_URI"] = _ROOM_FOR_A_FLEET
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)
