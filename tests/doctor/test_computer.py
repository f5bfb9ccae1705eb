from datetime import datetime

import pytest

from line_march.doctor.computer import judge_computer, robot_of_key
from line_march.doctor.facts import ComputerFacts, Interface, KeyFacts
from line_march.doctor.findings import Severity
from line_march.doctor.probing import read_key, read_variables

WIFI, VPN = Interface("wlan0", "192.168.1.7", True), Interface("tun0", "10.8.0.2", False)
KEY = KeyFacts((), ["30"], datetime(2026, 1, 1), datetime(2036, 1, 1))
LOCKED = {
    "ROS_SECURITY_ENABLE": "true",
    "ROS_SECURITY_STRATEGY": "Enforce",
    "ROS_SECURITY_KEYSTORE": "/keys",
    "ROS_SECURITY_ENCLAVE_OVERRIDE": "/robots/tb1",
}
CYCLONE = {"RMW_IMPLEMENTATION": "rmw_cyclonedds_cpp"}
SERVER = {"ROS_DISCOVERY_SERVER": "192.168.1.10:11811"}
RANGE = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
TWO_SOURCED = {"AMENT_PREFIX_PATH": "/opt/ros/jazzy:/opt/ros/humble"}


def computer(variables, **changes):
    facts = {"now": datetime(2026, 6, 1), "interfaces": [WIFI], "key": KEY, **changes}
    return ComputerFacts({"ROS_DISTRO": "humble", "ROS_DOMAIN_ID": "30", **variables}, **facts)


def complaints(facts):
    return [each for each in judge_computer(facts) if each.severity is not Severity.OK]


@pytest.mark.parametrize(
    ("variables", "changes"),
    [
        ({}, {}),
        ({}, {"interfaces": None}),
        (LOCKED, {}),
        (CYCLONE, {}),
        ({**SERVER, **RANGE}, {"interfaces": [VPN]}),
        ({"ROS_LOCALHOST_ONLY": "0", "ROS_DOMAIN_ID": "101"}, {}),
        ({}, {"boot_variables": {"f": {"RMW_IMPLEMENTATION": "rmw_fastrtps_cpp"}}}),
    ],
)
def test_sound_computer_gets_no_complaint(variables, changes):
    assert not complaints(computer(variables, **changes))


@pytest.mark.parametrize(
    ("variables", "changes", "start", "fix"),
    [
        ({}, {"missing_packages": "rclpy"}, "problem distribution: Python finds no", "source"),
        (TWO_SOURCED, {}, "problem distribution: this shell has sourced humble and", "only one"),
        ({"ROS_DISTRO": "foxy"}, {}, "warning distribution", "Humble or Jazzy"),
        ({"ROS_DOMAIN_ID": "30 #TB3"}, {}, "problem domain", "0 to 101"),
        ({"ROS_DOMAIN_ID": "233"}, {}, "problem domain", "0 to 101"),
        ({"ROS_DOMAIN_ID": "102"}, {}, "warning domain", "0 to 101"),
        ({}, {"boot_variables": {"f": {"ROS_DOMAIN_ID": "0"}}}, "warning boot", "_ID='0'"),
        ({**CYCLONE, **SERVER}, {}, "problem RMW", "rmw_fastrtps_cpp"),
        (CYCLONE, {"interfaces": [WIFI, VPN]}, "warning RMW", "CYCLONEDDS_URI"),
        ({"ROS_LOCALHOST_ONLY": "1"}, {}, "warning network", "unset ROS_LOCALHOST_ONLY"),
        (RANGE, {}, "warning network", "unset ROS_AUTOMATIC_DISCOVERY_RANGE"),
        ({}, {"interfaces": []}, "warning network: no interface", "Wi-Fi"),
        ({}, {"interfaces": [VPN]}, "warning network", "discovery server"),
        ({}, {"has_firewall": True}, "warning network", "ufw allow"),
        ({**LOCKED, "ROS_SECURITY_ENABLE": "True"}, {}, "warning keys", "lower case"),
        ({**LOCKED, "ROS_SECURITY_STRATEGY": ""}, {}, "warning keys", "Enforce"),
        ({"ROS_SECURITY_ENABLE": "true"}, {}, "problem keys", "ROS_SECURITY_KEYSTORE"),
        (LOCKED, {"key": KeyFacts(["governance.p7s"])}, "problem keys", "rsync -aL"),
        ({**LOCKED, "ROS_DOMAIN_ID": "7"}, {}, "problem keys: /robots/tb1 is for domain 30", "_ID"),
        (LOCKED, {"now": datetime(2025, 12, 31)}, "problem keys", "set the clock"),
        (LOCKED, {"now": datetime(2036, 1, 2)}, "problem keys", "fleet keys"),
    ],
)
def test_each_fault_gives_one_finding_with_its_fix(variables, changes, start, fix):
    (found,) = complaints(computer(variables, **changes))
    assert f"{found.severity.value} {found.subject}: {found.text}".startswith(start)
    assert fix in found.fix


def test_only_a_robots_key_that_is_in_use_names_a_robot():
    others = ({"ROS_SECURITY_ENCLAVE_OVERRIDE": "/station"}, {"ROS_SECURITY_ENABLE": ""})
    assert [robot_of_key(computer({**LOCKED, **each})) for each in ({}, *others)] == [
        "tb1",
        None,
        None,
    ]


def test_only_plain_assignments_are_read_from_a_script(tmp_path):
    lines = ["export A=30 #TURTLEBOT3", "#B=1", 'export C=";10.0.0.2:11811;"', "D=", "E=$HOME"]
    (tmp_path / "setup.bash").write_text("\n".join(lines))
    assert read_variables(tmp_path / "setup.bash") == {"A": "30", "C": ";10.0.0.2:11811;", "D": ""}
    assert read_variables(tmp_path / "none") == {}


def test_key_that_was_copied_without_its_links_lacks_those_files(tmp_path):
    for name in ("key.pem", "cert.pem", "permissions.p7s", "permissions_ca.cert.pem"):
        (tmp_path / name).touch()
    (tmp_path / "governance.p7s").symlink_to("../gone")
    (tmp_path / "permissions.xml").write_text(
        "<dds><validity><not_before>2026-01-01T00:00:00</not_before>"
        "<not_after>2036-01-01T00:00:00+00:00</not_after></validity>"
        "<allow_rule><domains><id>30</id></domains></allow_rule></dds>"
    )
    missing = ["identity_ca.cert.pem", "governance.p7s"]
    assert read_key(tmp_path) == KEY._replace(missing_files=missing)
    (tmp_path / "permissions.xml").write_text("<dds/>")
    assert read_key(tmp_path) == KeyFacts(missing)
