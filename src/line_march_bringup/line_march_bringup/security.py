"""Turn SROS 2 on for all that a launch starts."""

from __future__ import annotations

from pathlib import Path

from launch.actions import SetEnvironmentVariable

from launch import Action
from line_march.errors import InputError
from line_march_bringup.arguments import Arguments


def with_keys_of(enclave: str, arguments: Arguments) -> list[Action]:
    """Give the actions that must come before any process; none without `keystore`."""
    if not arguments["keystore"]:
        return []
    keystore = Path(arguments["keystore"]).absolute()
    if not Path(f"{keystore}/enclaves{enclave}", "key.pem").is_file():
        raise InputError(
            f"keystore:={arguments['keystore']} has no key for {enclave}; make one with "
            "`line-march fleet keys`"
        )
    variables = {
        "ROS_SECURITY_ENABLE": "true",
        # Otherwise a node that cannot use its key would run without.
        "ROS_SECURITY_STRATEGY": "Enforce",
        "ROS_SECURITY_KEYSTORE": str(keystore),
        "ROS_SECURITY_ENCLAVE_OVERRIDE": enclave,
    }
    return [SetEnvironmentVariable(name, value) for name, value in variables.items()]
