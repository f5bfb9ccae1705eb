"""Each robot on a host of its own, judged by its true motion."""

import contextlib
import os
import shutil

import pytest
from network.hosts import FLOOR, Hosts
from ros.scenarios import burgers

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from ros.fleet import Fleet

pytestmark = [
    pytest.mark.network,
    pytest.mark.skipif(
        not (shutil.which("ip") and shutil.which("nft") and os.geteuid() == 0),
        reason="needs root, iproute2 and nftables",
    ),
]

LOSS = 20
SCENARIO_KEYS = {"count": 5, "march": {"velocity": [0.1, 0.0], "spacing": 0.6}}


@pytest.fixture(params=[(0, 0), (0.05, 0.02)], ids=["prompt", "late"])
def lateness(request):
    """The delay and the jitter of every packet, in seconds."""
    return request.param


@pytest.fixture
def hosts(lateness, plain_dds):
    names = ["station", *burgers(**SCENARIO_KEYS).names]
    with Hosts(names, *lateness) as hosts, hosts.on(FLOOR):
        yield hosts


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_the_fleet_is_safe_through_loss_and_a_partition_and_in_line_afterwards(
    hosts, lateness, tmp_path, coordination
):
    scenario = burgers(**SCENARIO_KEYS, coordination=coordination)
    # The manual's advice for a slow network.
    patience = {"timeout": 0.6} if any(lateness) else {}
    hosts.impair(loss=LOSS)
    with contextlib.closing(Fleet(scenario, tmp_path, simulated=False)) as fleet:
        # After some 5 m, drift alone would take the true line out of its tolerance for good.
        fleet.start("sim_node", prefix=hosts.prefix(FLOOR), drift=0.0)
        fleet.start("supervisor_node", prefix=hosts.prefix("station"), autostart=True)
        if coordination == "centralized":
            fleet.start("chain_coordinator", prefix=hosts.prefix("station"), **patience)
        for name in scenario.names:
            fleet.start(name, prefix=hosts.prefix(name), **patience)

        order = fleet.wait_for_line()
        sent, lost = hosts.packets()
        assert lost / sent == pytest.approx(LOSS / 100, abs=0.04)

        # The two in front are cut off, so that the others march straight at them.
        apart, rest = order[:2], order[2:]
        hosts.impair(loss=LOSS, apart=apart)
        split = fleet.now

        def have_passed():
            x = {name: rows[-1][1] for name, rows in fleet.truth.items()}
            return min(x[name] for name in rest) > max(x[name] for name in apart)

        fleet.wait_until(have_passed, "passing of the two", within=90)
        fleet.wait_for_line(without=apart)
        rolled = max(fleet.travel(name, since=split) for name in apart)

        hosts.impair(loss=LOSS)
        healed = fleet.now
        assert sorted(fleet.wait_for_line()) == sorted(scenario.names)
        whole = fleet.measures()
        merged = fleet.began + whole.in_line[-1][0]

    print(
        f"\n{lost / sent:.1%} lost; in line at {whole.time_to_line:.1f} s; split for "
        f"{healed - split:.1f} s, in which the cut-off robots went {rolled:.3f} m; in line "
        f"{merged - healed:.1f} s after it healed; least margin {whole.min_robot_margin:.3f} m"
    )
    assert rolled < 0.15
    assert whole.min_robot_margin >= 0
