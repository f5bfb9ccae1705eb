"""Read the facts about this computer from its system."""

from __future__ import annotations

import contextlib
import os
import re
import socket
import struct
import sys
from datetime import datetime, timezone
from pathlib import Path
from xml.etree import ElementTree

from line_march.doctor.facts import ComputerFacts, Interface, KeyFacts

_BOOT_FILES = ("/etc/turtlebot4/setup.bash", "/etc/default/line-march")
"""The first that exists counts, as for the systemd unit."""
_KEY_FILES = (
    *("key.pem", "cert.pem", "identity_ca.cert.pem"),
    *("permissions.p7s", "permissions_ca.cert.pem", "governance.p7s"),
)
_GET_FLAGS, _GET_ADDRESS = 0x8913, 0x8915  # Linux's SIOCGIFFLAGS and SIOCGIFADDR.
_LOOPBACK, _RUNNING, _MULTICAST = 0x8, 0x40, 0x1000


def probe_computer(missing_packages: str) -> ComputerFacts:
    """Gather all that needs no ROS."""
    keystore = os.environ.get("ROS_SECURITY_KEYSTORE", "")
    enclave = os.environ.get("ROS_SECURITY_ENCLAVE_OVERRIDE", "")
    boot_files = [name for name in _BOOT_FILES if os.path.isfile(name)]
    return ComputerFacts(
        dict(os.environ),
        datetime.now(timezone.utc).replace(tzinfo=None),
        missing_packages,
        _interfaces(),
        read_variables(Path("/etc/ufw/ufw.conf")).get("ENABLED") == "yes",
        {name: read_variables(Path(name)) for name in boot_files[:1]},
        read_key(Path(keystore, "enclaves", enclave.strip("/"))),
    )


def read_variables(path: Path) -> dict[str, str]:
    """Read a shell script's plain assignments, without running it."""
    try:
        text = path.read_text(errors="replace")
    except OSError:
        return {}
    plain = r"""^\s*(?:export\s+)?(\w+)=(["']?)([^\s"'$`]*)\2\s*(?:#.*)?$"""
    return {name: value for name, _, value in re.findall(plain, text, re.MULTILINE)}


def read_key(folder: Path) -> KeyFacts:
    """Look at an enclave. Its permissions have the dates of its certificate."""
    missing = [name for name in _KEY_FILES if not os.access(folder / name, os.R_OK)]
    try:
        rights = ElementTree.parse(folder / "permissions.xml")
        valid_from, valid_until = (
            datetime.fromisoformat(rights.findtext(f".//{tag}", "")[:19])
            for tag in ("not_before", "not_after")
        )
    except (OSError, ElementTree.ParseError, ValueError):
        return KeyFacts(missing)  # DDS reads only the signed copy.
    domains = {(each.text or "").strip() for each in rights.iterfind(".//domains/id")}
    return KeyFacts(missing, sorted(domains), valid_from, valid_until)


def _interfaces() -> list[Interface] | None:
    if sys.platform != "linux":
        return None
    from fcntl import ioctl

    found = []
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        for _, name in socket.if_nameindex():
            request = struct.pack("40s", name.encode())
            with contextlib.suppress(OSError):  # It has no address.
                (flags,) = struct.unpack_from("H", ioctl(probe, _GET_FLAGS, request), 16)
                address = socket.inet_ntoa(ioctl(probe, _GET_ADDRESS, request)[20:24])
                if flags & _RUNNING and not flags & _LOOPBACK:
                    found.append(Interface(name, address, bool(flags & _MULTICAST)))
    return found
