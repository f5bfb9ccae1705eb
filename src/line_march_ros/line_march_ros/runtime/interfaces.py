"""The network interfaces that DDS would use, if it started now."""

from __future__ import annotations

import contextlib
import fcntl
import socket
import struct

# Linux's requests and flags, from netdevice(7). Elsewhere, no interface is found.
_GET_FLAGS, _GET_ADDRESS = 0x8913, 0x8915
_LOOPBACK, _RUNNING = 0x8, 0x40


def addresses() -> frozenset[str]:
    """Name each running interface with its IPv4 address, but not loopback."""
    found = set()
    with contextlib.suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as probe:
        for _, name in socket.if_nameindex():
            request = struct.pack("40s", name.encode())
            with contextlib.suppress(OSError):  # It has no address, or has just gone.
                (flags,) = struct.unpack_from("16xH", fcntl.ioctl(probe, _GET_FLAGS, request))
                (address,) = struct.unpack_from("20x4s", fcntl.ioctl(probe, _GET_ADDRESS, request))
                if flags & _RUNNING and not flags & _LOOPBACK:
                    found.add(f"{name} {socket.inet_ntoa(address)}")
    return frozenset(found)
