"""Judge a computer's ROS, domain, network and key."""

from __future__ import annotations

import re
from collections.abc import Iterator

from line_march.doctor.facts import ComputerFacts
from line_march.doctor.findings import Finding, ok, problem, warning

_DISTRIBUTIONS = ("humble", "jazzy")
_HIGHEST_DOMAIN = 232
_DOMAINS_ON_EPHEMERAL_PORTS = range(102, 215)
_SHARED_VARIABLES = {
    "ROS_DOMAIN_ID": "0",
    "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
    "ROS_DISCOVERY_SERVER": "",
}
"""What all of a robot's processes must agree on, with the defaults."""
_NEW_KEYS = "make keys in a new folder with `line-march fleet keys`, and copy them to the robots"


def judge_computer(facts: ComputerFacts) -> list[Finding]:
    """Give the findings that need no ROS. After a problem, a node would not hear the fleet."""
    checks = (_distribution, _domain, _boot_settings, _middleware, _network, _key)
    return [finding for check in checks for finding in check(facts)]


def robot_of_key(facts: ComputerFacts) -> str | None:
    """Name the robot whose key is in use. Such a key can hear no other."""
    enclave = facts.variables.get("ROS_SECURITY_ENCLAVE_OVERRIDE", "")
    is_robots = _uses_keys(facts) and enclave.startswith("/robots/")
    return enclave.removeprefix("/robots/") if is_robots else None


def _setting(facts: ComputerFacts, name: str) -> str:
    return facts.variables.get(name) or _SHARED_VARIABLES.get(name, "")


def _uses_keys(facts: ComputerFacts) -> bool:
    return _setting(facts, "ROS_SECURITY_ENABLE") == "true"


def _distribution(facts: ComputerFacts) -> Iterator[Finding]:
    name = _setting(facts, "ROS_DISTRO")
    sourced = sorted(set(re.findall(r"/opt/ros/(\w+)", _setting(facts, "AMENT_PREFIX_PATH"))))
    if facts.missing_packages:
        fix = "source /opt/ros/*/setup.bash, run `colcon build`, and source install/setup.bash"
        yield problem("distribution", f"Python finds no {facts.missing_packages}", fix)
    elif len(sourced) > 1:
        fix = "source only one in ~/.bashrc, open a new terminal, and build the workspace anew"
        yield problem("distribution", f"this shell has sourced {' and '.join(sourced)}", fix)
    elif name and name not in _DISTRIBUTIONS:
        text = f"the launch files have not been tried on {name}"
        yield warning("distribution", text, "use Humble or Jazzy, the same on every computer")
    else:
        yield ok("distribution", name or "a ROS 2 that states no ROS_DISTRO")


def _domain(facts: ComputerFacts) -> Iterator[Finding]:
    domain = _setting(facts, "ROS_DOMAIN_ID").strip()
    fix = "export a ROS_DOMAIN_ID from 0 to 101, the same on every computer"
    if not domain.isdecimal() or int(domain) > _HIGHEST_DOMAIN:
        yield problem("domain", f"ROS_DOMAIN_ID is {domain!r}, which is no domain", fix)
    elif int(domain) in _DOMAINS_ON_EPHEMERAL_PORTS:
        yield warning("domain", f"Linux may give the ports of domain {domain} to others", fix)
    else:
        yield ok("domain", domain)


def _boot_settings(facts: ComputerFacts) -> Iterator[Finding]:
    for file, variables in facts.boot_variables.items():
        for name in filter(variables.__contains__, _SHARED_VARIABLES):
            here, there = _setting(facts, name), variables[name] or _SHARED_VARIABLES[name]
            if here != there:
                text = f"{name} is {here!r} in this shell, but {there!r} in {file}"
                yield warning("boot", text, f"export {name}='{there}', or change that file")


def _middleware(facts: ComputerFacts) -> Iterator[Finding]:
    rmw = _setting(facts, "RMW_IMPLEMENTATION")
    if _setting(facts, "ROS_DISCOVERY_SERVER") and "fastrtps" not in rmw:
        fix = "export RMW_IMPLEMENTATION=rmw_fastrtps_cpp, or unset ROS_DISCOVERY_SERVER"
        yield problem("RMW", f"{rmw} ignores the discovery server", fix)
    has_choice = len(facts.interfaces or ()) > 1 and not _setting(facts, "CYCLONEDDS_URI")
    if "cyclonedds" in rmw and has_choice:
        text = "Cyclone DDS uses only one of this computer's interfaces"
        yield warning("RMW", text, "name the robots' interface in CYCLONEDDS_URI")


def _network(facts: ComputerFacts) -> Iterator[Finding]:
    server = _setting(facts, "ROS_DISCOVERY_SERVER")
    has_peers = bool(server or _setting(facts, "ROS_STATIC_PEERS"))
    confining = {
        "ROS_LOCALHOST_ONLY": ("1",),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": () if has_peers else ("LOCALHOST", "OFF"),
    }
    for name, values in confining.items():
        if _setting(facts, name) in values:
            text = f"{name}={_setting(facts, name)} hides all other computers"
            yield warning("network", text, f"unset {name}, unless you rehearse")
    if facts.has_firewall:
        fix = "let the lab's network in, as with `sudo ufw allow from 192.168.1.0/24`"
        yield warning("network", "the firewall is on, and blocks DDS unless told otherwise", fix)
    if facts.interfaces is None:
        return
    names = ", ".join(f"{each.name} at {each.address}" for each in facts.interfaces)
    if not names:
        yield warning("network", "no interface is up with an address", "join the robots' Wi-Fi")
    elif not has_peers and not any(each.has_multicast for each in facts.interfaces):
        fix = "join the robots' Wi-Fi, or use a discovery server"
        yield warning("network", f"DDS finds others by multicast, which {names} lacks", fix)
    else:
        yield ok("network", names + (f"; discovery server {server}" if server else ""))


def _key(facts: ComputerFacts) -> Iterator[Finding]:
    key, domain = facts.key, _setting(facts, "ROS_DOMAIN_ID").strip()
    keystore = _setting(facts, "ROS_SECURITY_KEYSTORE")
    enclave = _setting(facts, "ROS_SECURITY_ENCLAVE_OVERRIDE")
    if not _uses_keys(facts):
        if keystore or enclave:
            text = "a key is named, but not used"
            yield warning("keys", text, "export ROS_SECURITY_ENABLE=true, in lower case")
        else:
            yield ok("keys", "none, so anyone on the network can drive the fleet")
    elif not (keystore and enclave):
        fix = "export ROS_SECURITY_KEYSTORE and ROS_SECURITY_ENCLAVE_OVERRIDE: see docs/lab.md"
        yield problem("keys", "security is on, but no key is named", fix)
    elif key.missing_files:
        text = f"{enclave} in {keystore} has no readable {', '.join(key.missing_files)}"
        fix = "make it with `line-march fleet keys`, and copy it with `rsync -aL`, for its links"
        yield problem("keys", text, fix)
    elif key.domains and domain not in key.domains:
        text = f"{enclave} is for domain {', '.join(key.domains)}, not {domain}"
        yield problem("keys", text, f"export that ROS_DOMAIN_ID, or {_NEW_KEYS}")
    elif not key.valid_from <= facts.now <= key.valid_until:
        span = f"from {key.valid_from:%Y-%m-%d %H:%M} to {key.valid_until:%Y-%m-%d %H:%M}"
        text = f"{enclave} is valid {span}, but the clock says {facts.now:%Y-%m-%d %H:%M} UTC"
        yield problem("keys", text, f"set the clock with `sudo date --set`, or {_NEW_KEYS}")
    elif _setting(facts, "ROS_SECURITY_STRATEGY") != "Enforce":
        text = "a node that finds no key would run without"
        yield warning("keys", text, "export ROS_SECURITY_STRATEGY=Enforce")
    else:
        yield ok("keys", f"{enclave} in {keystore}")
