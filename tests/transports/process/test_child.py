"""A child's pipes, both as POSIX has them and through the pieces that Windows needs."""

import os
import sys
import threading
import time

import pytest

from arena.core import tasks
from arena.core.errors import BotError
from arena.core.tasks import Wait, run_blocking
from arena.core.transport import Output
from arena.transports.process import os_compat, windows_pipes
from arena.transports.process.child import Process


@pytest.fixture(params=["native", "bridged"])
def start(request, tmp_path, monkeypatch):
    if request.param == "bridged":
        monkeypatch.setattr(os_compat, "pollable", windows_pipes.bridge)
        monkeypatch.setattr(os_compat, "PIPE_LAG_SECONDS", 20)
        monkeypatch.setattr(tasks, "_blocker", lambda: tasks._select)

    def start(code):
        command = [sys.executable, "-S", "-c", f"import sys\n{code}"]
        process = Process(command, Output(), tmp_path)
        request.addfinalizer(process.stop)
        return process

    return start


def distant_deadline():
    return time.perf_counter() + 30


def test_messages_larger_than_a_pipe_pass_both_ways(start):
    process = start("sys.stdout.buffer.write(sys.stdin.buffer.read()[::-1])")
    message = bytes(range(256)) * 900
    process.send(message, last=True)
    assert run_blocking(process.read_to_exit(distant_deadline())) == message[::-1]


def test_a_pipe_that_ends_at_once_is_bridged(monkeypatch):
    reading, writing = os.pipe()
    os.write(writing, b"done")
    os.close(writing)
    monkeypatch.setattr(threading.Thread, "start", threading.Thread.run)  # so the thread ends first
    with windows_pipes.bridge(os.fdopen(reading, "rb", buffering=0)) as near:
        assert near.read(10) == b"done"


def test_reading_gives_lines_then_a_timeout_then_the_crash_with_its_stderr(start):
    process = start("print('a\\nb', flush=True); input(); sys.exit('goodbye')")
    assert [run_blocking(process.read_line(distant_deadline())).strip() for _ in range(2)] == [
        b"a",
        b"b",
    ]
    assert run_blocking(process.read_line(time.perf_counter() + 0.01)) is None
    process.send(b"\n")
    with pytest.raises(BotError, match="exited with status 1") as error:
        run_blocking(process.read_line(distant_deadline()))
    assert error.value.fault.detail.strip() == "goodbye"


def test_bot_need_not_read_its_input(start):
    process = start("print('done', end='')")
    process.send(b"x" * 1_000_000, last=True)
    assert run_blocking(process.read_to_exit(distant_deadline())) == b"done"


def test_answer_counts_when_the_arena_reads_it_after_the_deadline(tmp_path):
    process = Process([sys.executable, "-S", "-c", "print('done', end='')"], Output(), tmp_path)
    task = process.read_to_exit(time.perf_counter())
    process.child.wait()
    process.child.returncode = None  # it has exited, and the arena has not noticed yet
    try:
        assert run_blocking(task) == b"done"
    finally:
        process.stop()


def test_answer_still_on_the_bridge_at_exit_is_read(start, monkeypatch):
    copy = windows_pipes._copy
    monkeypatch.setattr(windows_pipes, "_copy", lambda *ends: (time.sleep(0.2), copy(*ends)))
    assert run_blocking(start("print('done', end='')").read_to_exit(distant_deadline())) == b"done"


def test_select_can_wait_for_time_alone():
    deadline = time.perf_counter() + 0.05
    assert tasks._select(Wait(deadline)) == set()
    assert time.perf_counter() > deadline - 0.02


def script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\necho {text}\n")
    path.chmod(0o755)


def output_of(command, folder):
    process = Process(command, Output(), folder)
    try:
        return run_blocking(process.read_to_exit(distant_deadline())).strip()
    finally:
        process.stop()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")
@pytest.mark.parametrize("command", ["./bot", "bot", "./bot.exe"])
def test_windows_prefers_the_exe_to_a_program_for_another_system(command, tmp_path, monkeypatch):
    monkeypatch.setattr(os_compat, "PROGRAM_SUFFIXES", (".exe",))
    script(tmp_path / "bot", "linux")
    script(tmp_path / "bot.exe", "windows")
    assert output_of([command], tmp_path) == b"windows"


def test_the_python_of_the_microsoft_store_is_passed_over(tmp_path, monkeypatch):
    script(tmp_path / "WindowsApps" / "python3", "Python was not found")
    monkeypatch.setenv("PATH", str(tmp_path / "WindowsApps"))
    assert output_of(["python3", "-c", "print(6 * 7)"], tmp_path) == b"42"


def test_a_crash_on_windows_is_named_as_its_manuals_do():
    assert os_compat.describe_exit(3221225477) == "crashed with status 0xC0000005"
