"""Keep a simulation's traffic away from real robots, and from other simulations."""

from __future__ import annotations

import contextlib
import errno
import os
import socket
from collections.abc import Iterator

from line_march.errors import InputError

_DOMAINS = range(101, 69, -1)
_FIRST_LOCK_PORT = 6900
_TRANSPORTS = "FASTDDS_BUILTIN_TRANSPORTS"
# On loopback, Cyclone DDS has room for only ten processes by default.
_ROOM_FOR_A_FLEET = "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>"
_WAYS_OUT = (
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
)


def has_discovery_server() -> bool:
    """Say whether this process learns only of the topics that it uses itself."""
    return bool(os.environ.get("ROS_DISCOVERY_SERVER"))


def without_shared_memory() -> dict[str, str]:
    """Give the variable that makes Fast DDS use UDP alone, unless the user has chosen otherwise.

    logind empties /dev/shm at a user's last logout. A process that starts after that gets nothing
    from one that was running, if both use shared memory.
    """
    return {_TRANSPORTS: os.environ.get(_TRANSPORTS, "UDPv4")}


def with_shared_memory() -> dict[str, str]:
    """Undo that for a simulation. Its processes start together, and UDP costs them a fifth more."""
    return {_TRANSPORTS: os.environ.get(_TRANSPORTS, "DEFAULT")}


def own_distribution() -> str:
    """Give this process's distribution; it is empty if no installation was sourced."""
    return os.environ.get("ROS_DISTRO", "")


def domain_id() -> int:
    """Give the number of this process's ROS domain."""
    text = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not text.strip().isdecimal():
        raise InputError(f"ROS_DOMAIN_ID is {text!r}; it must be a whole number")
    return int(text)


def claim_domain() -> socket.socket:
    """Refuse a second simulation in this domain for as long as the socket stays open.

    The two would share /clock, and drive each other's robots.
    """
    name = f"\0line_march/simulation/{domain_id()}"
    lock = socket.socket(socket.AF_UNIX)
    try:
        lock.bind(name)
    except OSError as error:
        # Only Linux has names that are no file, and so vanish with their process.
        if error.errno == errno.EADDRINUSE:
            lock.close()
            raise InputError(
                f"another simulation runs in ROS domain {domain_id()} on this computer; end that "
                "one, or give this one its own ROS_DOMAIN_ID"
            ) from None
    return lock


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
        os.environ.update(with_shared_memory(), CYCLONEDDS_URI=_ROOM_FOR_A_FLEET)
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)
