import numpy as np
import pytest

from line_march.scenario.world_keys import World
from line_march.sim.onboard.network import Network, Process


def two_computers(**keys):
    network, heard = Network(World(**{"network_loss": 0.0, **keys}), seed=0), []
    writer, reader = Process(network, "a"), Process(network, "b")
    reader.subscribe("news", lambda _, value: heard.append((network.time, value)))
    return network, writer, reader, heard


def test_messages_are_late_lost_and_out_of_order_as_the_world_says():
    network, writer, _, heard = two_computers(
        network_delay=0.05, network_jitter=0.02, network_loss=0.2
    )
    for step in range(2000):
        writer.publish("news", network.time)
        network.run_until(0.01 * (step + 1))
    arrived, sent = np.array(heard).T
    assert len(heard) == pytest.approx(1600, abs=3 * (2000 * 0.2 * 0.8) ** 0.5)
    assert ((arrived - sent).min(), (arrived - sent).max()) == pytest.approx(
        (0.03, 0.07), abs=0.001
    )
    assert (np.diff(sent) < 0).any()


def test_only_the_last_latched_message_crosses_a_split_once_it_heals():
    network, writer, _, heard = two_computers()
    network.islands.append(frozenset("a"))
    for value, latched in ((1, True), (2, False), (3, True)):
        writer.publish("news", value, latched=latched)
    network.run_until(5)
    assert heard == []
    network.islands.clear()
    network.run_until(10)
    assert [value for _, value in heard] == [3]


def test_frozen_process_gets_the_newest_message_when_it_thaws_and_a_dead_one_none():
    network, writer, reader, heard = two_computers(network_jitter=0.0)
    reader.freeze()
    writer.publish("news", 1)
    writer.publish("news", 2)
    network.run_until(3)
    reader.thaw()
    writer.publish("news", 3)
    reader.kill()
    network.run_until(4)
    assert heard == [(3, 2)]
