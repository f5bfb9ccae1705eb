import pytest


@pytest.fixture
def plain_dds(monkeypatch):
    """Discover by multicast, as in a lab. Only for tests that stay in their `Hosts`."""
    for name in (
        "ROS_LOCALHOST_ONLY",
        "ROS_DISCOVERY_SERVER",
        "ROS_STATIC_PEERS",
        "CYCLONEDDS_URI",
    ):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    # Shared memory would carry the messages round the network under test.
    monkeypatch.setenv("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
