import time

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.runtime import topics
from line_march_ros.runtime.executor import PUBLIC_ONLY, Executor
from line_march_ros.runtime.fast_executor import FastExecutor
from line_march_ros.runtime.isolation import private_domain
from rclpy.callback_groups import ReentrantCallbackGroup
from std_msgs.msg import String
from std_srvs.srv import Trigger

pytestmark = pytest.mark.ros


@pytest.fixture
def node(monkeypatch):
    monkeypatch.delenv(PUBLIC_ONLY, raising=False)
    with private_domain():
        context = rclpy.Context()
        context.init()
        node = rclpy.create_node("served", context=context, start_parameter_services=False)
        node.create_publisher(String, "news", topics.LATCHED).publish(String(data="news"))
        yield node
        node.destroy_node()
        context.shutdown()


def spin_until(executor, condition):
    give_up = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up
        executor.spin_once(0.05)


@pytest.mark.parametrize("public", [False, True])
def test_subscription_that_a_timer_makes_as_a_tf_listener_would_is_served(
    node, monkeypatch, public
):
    monkeypatch.setenv(PUBLIC_ONLY, str(int(public)))
    executor, heard = Executor([node]), []

    def subscribe():
        timer.cancel()
        group = ReentrantCallbackGroup()
        node.create_subscription(String, "news", heard.append, topics.LATCHED, callback_group=group)

    timer = node.create_timer(0.01, subscribe)
    spin_until(executor, lambda: heard)
    assert [message.data for message in heard] == ["news"]
    assert executor.is_public is public


def test_client_that_is_made_later_gets_its_response(node):
    executor = Executor([node])
    node.create_service(Trigger, "ask", lambda *_: Trigger.Response(message="answer"))
    executor.spin_once(0)
    client = node.create_client(Trigger, "ask")
    spin_until(executor, client.service_is_ready)
    future = client.call_async(Trigger.Request())
    spin_until(executor, future.done)
    assert future.result().message == "answer"


def test_short_cut_that_fails_gives_way_to_rclpys_executor(node, monkeypatch):
    monkeypatch.delattr(FastExecutor, "_prepare")
    executor, heard = Executor([node]), []
    node.create_subscription(String, "news", heard.append, topics.LATCHED)
    spin_until(executor, lambda: heard)
    assert executor.is_public


@pytest.mark.parametrize("public", ["0", "1"])
def test_error_in_a_callback_is_not_swallowed(node, monkeypatch, public):
    monkeypatch.setenv(PUBLIC_ONLY, public)
    node.create_subscription(String, "news", lambda message: message.missing, topics.LATCHED)
    with pytest.raises(AttributeError, match="missing"):
        spin_until(Executor([node]), lambda: False)
