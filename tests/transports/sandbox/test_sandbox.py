"""The guards, each tried on a file, listener or variable that the test itself has made."""

import contextlib
import os
import socket
import sys
from pathlib import Path
from time import perf_counter

import psutil
import pytest

from arena.core.errors import BotError, InputError
from arena.core.tasks import finish
from arena.core.transport import Output
from arena.transports.sandbox.limits import Sandbox
from arena.transports.workspace.match_dir import Desk, Workspace
from tests.support import eventually, require_sandbox
from tests.transports.matches import script

SMALL = Sandbox(memory_mb=64, processes=12, file_mb=1)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "bot").mkdir()
    return tmp_path / "bot"


@pytest.fixture(scope="module")
def workspace():
    require_sandbox()
    with contextlib.closing(Workspace(SMALL)) as workspace:
        yield workspace


@pytest.fixture
def desk(workspace, folder):
    return Desk(workspace, folder, 7)


def run(desk, *command):
    process = desk.spawn(command, Output())
    process.hang_up()
    printed = finish(process.read_to_exit(perf_counter() + 60))
    process.stop()
    return printed.decode().strip(), process


def shell(desk, line):
    return run(desk, "sh", "-c", line)[0]


def python(desk, code):
    return run(desk, sys.executable, "-S", "-c", code)


def test_it_sees_its_own_files_and_no_others(workspace, folder, tmp_path):
    (folder / "own").write_text("mine")
    secret = tmp_path / "results"
    secret.write_text("secret")
    (folder / "link").symlink_to(secret)
    (folder / "up").symlink_to(tmp_path)
    desk, other = Desk(workspace, folder, 1), Desk(workspace, folder, 2)
    shell(other, "echo secret >note; echo secret >/tmp/note; echo secret >$TMPDIR/note")
    assert (other.folder / "note").exists()
    tried = (
        f"own link up/results note ../results /tmp/note $TMPDIR/note {secret} {other.folder}/note"
    )
    assert shell(desk, f"cat {tried} /proc/1/root{secret} {__file__}") == "mine"
    assert secret.stat().st_uid == os.getuid()


def test_it_writes_to_its_copy_and_its_scratch_folder_alone(desk, folder, tmp_path):
    places = f"/bot $TMPDIR $HOME / /dev /etc {folder} {tmp_path}"
    written = shell(desk, f"for p in {places}; do echo kept >$p/new && echo $p; done")
    assert written.split() == ["/bot", "/scratch", "/scratch"]
    assert not list(tmp_path.rglob("new"))
    assert shell(desk, "cat new $TMPDIR/new").split() == ["kept", "kept"]


def test_a_build_may_change_files_that_were_put_there_later(desk):
    script(desk.folder / "src" / "old", "")
    assert shell(desk, "echo >src/old && echo >src/new && echo built") == "built"


def test_paths_into_its_folder_lead_to_the_copy(desk, folder):
    words = (f"{folder}/a.jar:{folder}/lib/b.jar", f"{folder}s/c")
    assert run(desk, "echo", *words)[0] == f"/bot/a.jar:/bot/lib/b.jar {folder}s/c"


def test_all_else_is_mounted_read_only(desk):
    mounts = [line.split() for line in shell(desk, "cat /proc/self/mounts").splitlines()]
    writable = {mount[1] for mount in mounts if mount[3].startswith("rw")}
    on_disk = {place for place in writable if not place.startswith(("/dev/", "/proc"))}
    assert on_disk == {"/bot", "/scratch", "/tmp"}


def test_it_gets_none_of_the_users_variables(workspace, folder, monkeypatch):
    monkeypatch.setenv("GRADEBOOK_WORD", "secret")
    seen = shell(Desk(workspace, folder, 7), "env; cat /proc/[0-9]*/environ")
    assert "ARENA_BOT_SEED=7" in seen
    assert "secret" not in seen


def test_it_cannot_reach_a_listener_outside(desk):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        code = f"import socket; socket.create_connection({listener.getsockname()})"
        assert b"ConnectionRefusedError" in python(desk, code)[1].last_words
        socket.create_connection(listener.getsockname()).close()
    assert python(desk, "import socket; print(socket.if_nameindex())")[0] == "[(1, 'lo')]"


def test_it_sees_only_its_warden_and_itself_and_has_no_rights(desk):
    assert shell(desk, "echo /proc/[0-9]*") == "/proc/1 /proc/2"
    status = shell(desk, "grep -E 'CapEff|NoNewPrivs' /proc/self/status").split()
    assert status == ["CapEff:", "0" * 16, "NoNewPrivs:", "1"]
    assert shell(desk, "ls /proc/$$/fd").split() == ["0", "1", "2"]


def test_each_seat_has_its_own_count_of_processes(workspace, folder):
    code = """
import os, time
started = 0
for _ in range(30):
    try:
        if not os.fork():
            time.sleep(60)
            os._exit(0)
        started += 1
    except BlockingIOError:
        pass
print(started, flush=True)
time.sleep(60)
"""
    crowds = []
    for seed in range(2):
        process = Desk(workspace, folder, seed).spawn([sys.executable, "-S", "-c", code], Output())
        assert finish(process.read_line(perf_counter() + 60)) == b"11"
        crowds.append(process)
    for process in crowds:
        process.stop()


@pytest.mark.parametrize(
    "greed",
    [
        "kept = b'x' * (100 << 20)",
        "os.fork(); os.fork(); kept = b'x' * (25 << 20)",
        "for n in range(100): open(f'/dev/shm/{n}', 'wb').write(bytes(1 << 20))",
    ],
)
def test_memory_is_limited_in_total(desk, greed):
    _, process = python(desk, f"import os, time\n{greed}\ntime.sleep(30)")
    assert process.obituary().fault.cause == "its process used more than 64 MB of memory"


def test_memory_that_is_only_reserved_is_free(desk):
    code = "import mmap, time; kept = mmap.mmap(-1, 200 << 20); time.sleep(0.15); print('fine')"
    assert python(desk, code)[0] == "fine"


def test_a_file_is_limited(desk):
    _, process = run(desk, "sh", "-c", "exec head -c 3000000 /dev/zero >big")
    assert process.ending == "was killed by SIGXFSZ"
    assert (desk.folder / "big").stat().st_size == 1 << 20


def test_status_and_errors_come_through(desk):
    _, process = run(desk, "sh", "-c", "echo oops >/dev/stderr; exit 139")
    assert (process.ending, process.last_words) == ("exited with status 139", b"oops\n")


def test_nothing_outlives_the_bot(desk):
    process = desk.spawn(["sh", "-c", "env -i setsid sleep 60 & echo up; read line"], Output())
    finish(process.read_line(perf_counter() + 60))
    family = psutil.Process(process.child.pid).children(recursive=True)
    assert len(family) == 3
    process.hang_up()
    eventually(lambda: not any(member.is_running() for member in family))


def test_a_program_that_cannot_run_is_the_bots_fault(workspace, folder):
    script(folder / "dos", "").write_bytes(b"#!/bin/sh\r\n")
    script(folder / "plain", "").chmod(0o644)
    desk = Desk(workspace, folder, 0)
    for command, cause in [
        (["no-such-compiler"], "not installed"),
        ([str(folder / "dos")], "Unix line ends"),
        (["plain"], "Make it executable"),
        (["sh", "x" * 200_000], "too long"),
    ]:
        with pytest.raises(BotError, match=cause):
            run(desk, *command)
    shell(desk, "chmod 0 /bot /scratch")
    with pytest.raises(BotError, match="Permission denied"):
        shell(desk, "true")


def test_a_sandbox_that_does_not_start_is_the_machines_fault(desk, tmp_path, monkeypatch):
    script(tmp_path / "tools" / "bwrap", "echo 'bwrap: no namespaces' >&2; exit 1")
    monkeypatch.setenv("PATH", str(tmp_path / "tools"))
    with pytest.raises(ChildProcessError, match="did not start: bwrap: no namespaces"):
        shell(desk, "true")


def test_a_strict_umask_does_not_lock_the_bot_out(workspace, folder):
    before = os.umask(0o077)
    try:
        (folder / "own").write_text("mine")
        assert python(Desk(workspace, folder, 0), "print(open('own').read())")[0] == "mine"
    finally:
        os.umask(before)


def test_a_home_folder_is_not_taken_for_a_bots_own(workspace, folder, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: folder)
    with pytest.raises(InputError, match="a folder of its own"):
        Desk(workspace, folder, 0)
