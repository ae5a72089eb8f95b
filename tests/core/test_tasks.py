import socket
from time import perf_counter

from arena.core.tasks import Wait, gather, run_blocking


def test_no_more_tasks_run_at_once_than_allowed():
    running, counts = set(), []

    def task(key):
        running.add(key)
        counts.append(len(running))
        yield Wait(perf_counter() + 0.001 * (7 - key))
        running.remove(key)
        return -key

    results = run_blocking(gather({key: task(key) for key in range(7)}, at_once=3))
    assert list(results.items()) == [(key, -key) for key in range(7)]
    assert max(counts) == 3


def test_a_waiting_task_does_not_hold_up_the_others():
    near, far = socket.socketpair()

    def listen():
        yield Wait(perf_counter() + 30, (near.fileno(),))
        return near.recv(9)

    def speak():
        yield Wait(perf_counter())
        far.send(b"hello")

    with near, far:
        near.setblocking(False)
        assert run_blocking(gather({"listen": listen(), "speak": speak()}, 2))["listen"] == b"hello"
