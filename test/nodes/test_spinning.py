import threading

import pytest
from rclpy.node import Node
from std_msgs.msg import Int32
from std_srvs.srv import Trigger

from emg_ie_ros.nodes.common.spinning import NodeExecutor
from support.processes import wait_until


@pytest.fixture
def node(probe):
    node = Node("spun", context=probe.context)
    yield node
    node.destroy_node()


@pytest.fixture
def spin(node):
    done, threads = threading.Event(), []

    def work(executor):
        while not done.is_set():
            executor.step()

    def begin():
        threads.append(threading.Thread(target=work, args=[NodeExecutor(node)]))
        threads[-1].start()

    yield begin
    done.set()
    for thread in threads:
        thread.join()


def test_every_kind_of_callback_is_served_also_one_that_is_made_later(probe, node, spin):
    heard, calls = [], []

    def subscribe(_, response):
        node.create_subscription(Int32, "numbers", lambda number: heard.append(number.data), 500)
        response.success = True
        return response

    node.create_service(Trigger, "subscribe", subscribe)
    guard = node.create_guard_condition(lambda: calls.append("guard"))
    node.create_timer(0.01, lambda: calls.append("timer"))
    spin()
    assert probe.call(Trigger, "subscribe").success
    numbers = probe.connected_publisher(Int32, "numbers")
    for number in range(300):
        numbers.publish(Int32(data=number))
    guard.trigger()
    wait_until(lambda: len(heard) == 300 and {"guard", "timer"} <= set(calls), "every callback")
    assert heard == list(range(300))
    assert calls.count("guard") == 1


def test_a_subscription_that_never_runs_dry_starves_no_service_and_no_timer(probe, node, spin):
    echo, ticks = node.create_publisher(Int32, "echo", 10), []
    node.create_subscription(Int32, "echo", echo.publish, 10)
    node.create_service(Trigger, "stop", lambda *_: Trigger.Response(success=True))
    node.create_timer(0.01, lambda: ticks.append(True))
    echo.publish(Int32())
    spin()
    assert probe.call(Trigger, "stop").success
    wait_until(lambda: len(ticks) > 3, "the timer")


def test_a_timer_that_another_cancels_does_not_run(node):
    calls = []
    first = node.create_timer(1e-6, lambda: [calls.append("first"), first.cancel(), late.cancel()])
    late = node.create_timer(1e-6, lambda: calls.append("late"))
    NodeExecutor(node).step()
    assert calls == ["first"]


def test_a_callbacks_error_reaches_the_caller(node):
    node.create_timer(1e-6, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        NodeExecutor(node).step()
