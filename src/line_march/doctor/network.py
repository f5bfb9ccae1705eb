"""Judge what was heard on the network: the fleet as a whole, and each robot's base and marcher."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from line_march.doctor.facts import NetworkFacts
from line_march.doctor.findings import Finding, ok, problem, warning
from line_march.doctor.sensors import ODOMETRY_TYPE, judge_sensors, start_driver
from line_march.fleet.statuses import STANDBY
from line_march.scenario import Scenario

_COMMAND_TYPES = ("geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped")
_OWN_NODES = ("marcher_node", "guard")
_SILENT = "silent"
_UNNAMED_NODE = "_NODE_NAME_UNKNOWN_"
_ONLOOKERS = ("rosbag2_recorder", "_ros2cli")
_SAME_NETWORK = (
    "run `line-march doctor` on a robot, and compare its distribution, domain, network, keys and "
    "RMW with these. If they agree, the Wi-Fi may block multicast: use a discovery server"
)


def robots_among(topics: Mapping[str, Sequence[str]]) -> set[str]:
    """Name the robots by their odometry, from the types of each topic."""
    paths = [name.split("/")[1:] for name, types in topics.items() if ODOMETRY_TYPE in types]
    return {path[0] for path in paths if len(path) > 1 and path[-1] == "odom"} - {"line_march"}


def judge_network(
    facts: NetworkFacts, distribution: str, scenario: Scenario | None
) -> list[Finding]:
    """Give the findings of a computer that has this distribution."""
    findings = [ok("RMW", facts.rmw), *_fleet(facts, scenario)]
    for name in facts.robots:
        if not _is_heard(facts, name):
            fix = f"{start_driver(name)}; then {_SAME_NETWORK}"
            findings.append(problem(name, "nothing is heard of it", fix))
            continue
        is_lead = scenario is not None and scenario.march.lead == name
        findings += [*_base(facts, name, is_lead), *judge_sensors(facts, name, scenario)]
        findings += _marcher(facts, name, distribution)
    return findings


def _is_heard(facts: NetworkFacts, name: str) -> bool:
    publishers = (
        users.publishers for topic, users in facts.topics.items() if topic.startswith(f"/{name}/")
    )
    has_base = facts.topic(facts.robots[name].command_topic).subscribers
    return any(publishers) or bool(has_base) or _condition(facts, name) != _SILENT


def _condition(facts: NetworkFacts, name: str) -> str:
    return (facts.statuses.value(name, "condition") if facts.statuses else "") or _SILENT


def _fleet(facts: NetworkFacts, scenario: Scenario | None) -> Iterator[Finding]:
    if facts.topic("/odom").publishers:
        text = "a base publishes /odom, without a robot's name"
        yield problem("fleet", text, "start its driver with a namespace, such as namespace:=tb1")
    elif not facts.robots:
        yield problem("fleet", "no robot is heard", f"start their drivers; then {_SAME_NETWORK}")
    if facts.topic("/clock").publishers:
        text = "a simulation publishes /clock in this domain"
        yield warning("fleet", text, "end it, or give it a ROS_DOMAIN_ID of its own")
    if facts.stations > 1:
        yield problem("fleet", f"{facts.stations} base stations are running", "end all but one")
    types = {name: [each.type for each in users.publishers] for name, users in facts.topics.items()}
    if scenario and (others := robots_among(types) - set(scenario.names)):
        text = f"the scenario does not name {', '.join(sorted(others))}"
        yield warning("fleet", text, "add each to it, or take it off the floor")


def _base(facts: NetworkFacts, name: str, is_lead: bool) -> Iterator[Finding]:
    subject, topic = f"{name} base", facts.robots[name].command_topic
    publishers, subscribers = facts.topic(topic)
    bases = [each for each in subscribers if not each.node.startswith(_ONLOOKERS)]
    types = sorted({each.type for each in bases})
    if not bases:
        fix = f"{start_driver(name)}; or give the scenario's model its command_topic"
        yield problem(subject, f"nothing subscribes to {topic}", fix)
    elif not set(types) & set(_COMMAND_TYPES):
        fix = "give the scenario's model a command_topic that takes Twist or TwistStamped"
        yield problem(subject, f"{topic} takes {types[0]}", fix)
    elif len(bases) > 1:
        text = f"{' and '.join(each.node for each in bases)} subscribe to {topic}"
        yield warning(subject, text, "if two are bases, end the simulation or rename one robot")
    else:
        yield ok(subject, f"{bases[0].node} takes {types[0]} on {topic}")
    for node, kind in publishers:
        if bases and kind not in types:
            fix = f"have it send {types[0]}; a marcher does so with command_type:=auto"
            yield problem(subject, f"{node} sends {kind}, which the base does not hear", fix)
        elif not (is_lead or node.startswith((*_OWN_NODES, _UNNAMED_NODE))):
            yield warning(subject, f"{node} publishes on {topic} too", "end it before a run")


def _marcher(facts: NetworkFacts, name: str, distribution: str) -> Iterator[Finding]:
    subject, statuses = f"{name} marcher", facts.statuses
    if statuses is None:
        return
    condition, own = _condition(facts, name), statuses.value(name, "ros_distro")
    if own and distribution and own != distribution:
        text = f"it runs on {own} and this computer on {distribution}; they can crash each other"
        yield problem(subject, text, "install one distribution on every computer")
    if condition == _SILENT:
        fix = f"on the robot, run `ros2 launch line_march_bringup robot.launch.py robot:={name}`"
        yield warning(subject, "it is not heard", fix)
    elif condition == "ready" or (condition == STANDBY and not facts.stations):
        yield ok(subject, statuses[name].message)
    else:
        fix = "look these words up under 'Symptoms and causes' in docs/troubleshooting.md"
        yield warning(subject, statuses[name].message, fix)
