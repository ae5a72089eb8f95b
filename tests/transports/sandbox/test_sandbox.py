"""The sandbox's limits. Each is tried on a file, listener or variable that the test has made."""

import contextlib
import os
import socket
import sys
from pathlib import Path
from time import perf_counter

import psutil
import pytest

from arena.core.errors import BotError, InputError
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir
from tests.support import eventually, require_sandbox
from tests.transports.matches import script

SMALL = SandboxLimits(memory_mb=64, processes=12, file_mb=1, disk_mb=4)
FILL = "for n in $(seq {1}); do head -c 1048576 /dev/zero >{0}/$n; done"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "bot").mkdir()
    return tmp_path / "bot"


@pytest.fixture(scope="module")
def match_dir():
    require_sandbox()
    with contextlib.closing(MatchDir(SMALL)) as match_dir:
        yield match_dir


@pytest.fixture
def seat_dir(match_dir, folder):
    return SeatDir(match_dir, folder, 7)


def run(seat_dir, *command, is_build=False):
    process = seat_dir.spawn(command, Output(), is_build=is_build)
    process.hang_up()
    printed = run_blocking(process.read_to_exit(perf_counter() + 60))
    process.stop()
    return printed.decode().strip(), process


def shell(seat_dir, line):
    return run(seat_dir, "sh", "-c", line)[0]


def python(seat_dir, code):
    return run(seat_dir, sys.executable, "-S", "-c", code)


def test_it_sees_its_own_files_and_no_others(match_dir, folder, tmp_path):
    (folder / "own").write_text("mine")
    secret = tmp_path / "results"
    secret.write_text("secret")
    (folder / "link").symlink_to(secret)
    (folder / "up").symlink_to(tmp_path)
    seat_dir, other = SeatDir(match_dir, folder, 1), SeatDir(match_dir, folder, 2)
    shell(other, "echo secret >note; echo secret >/tmp/note; echo secret >$TMPDIR/note")
    assert (other.folder / "note").exists()
    tried = (
        f"own link up/results note ../results /tmp/note $TMPDIR/note {secret} {other.folder}/note"
    )
    assert shell(seat_dir, f"cat {tried} /proc/1/root{secret} {__file__}") == "mine"
    assert secret.stat().st_uid == os.getuid()


def test_it_writes_to_its_copy_and_its_scratch_folder_alone(seat_dir, folder, tmp_path):
    places = f"/bot $TMPDIR $HOME / /dev /etc {folder} {tmp_path}"
    written = shell(seat_dir, f"for p in {places}; do echo kept >$p/new && echo $p; done")
    assert written.split() == ["/bot", "/scratch", "/scratch"]
    assert not list(tmp_path.rglob("new"))
    assert shell(seat_dir, "cat new $TMPDIR/new").split() == ["kept", "kept"]


def test_a_build_has_more_room_and_its_files_do_not_count_afterwards(match_dir, folder):
    script(folder / "src" / "old", "")
    seat_dir = SeatDir(match_dir, folder, 0)
    line = f"echo >src/old && {FILL.format('src', 10)} && echo built"
    assert run(seat_dir, "sh", "-c", line, is_build=True)[0] == "built"
    assert shell(seat_dir, f"{FILL.format('.', 3)} && cat src/[0-9]* | wc -c") == str(10 << 20)
    _, process = run(seat_dir, "sh", "-c", FILL.format("/tmp", 20), is_build=True)
    assert process.ending == "wrote more than 16 MB of files"


def test_paths_into_its_folder_lead_to_the_copy(seat_dir, folder):
    words = (f"{folder}/a.jar:{folder}/lib/b.jar", f"{folder}s/c")
    assert run(seat_dir, "echo", *words)[0] == f"/bot/a.jar:/bot/lib/b.jar {folder}s/c"


def test_all_else_is_mounted_read_only(seat_dir):
    mounts = [line.split() for line in shell(seat_dir, "cat /proc/self/mounts").splitlines()]
    writable = {mount[1] for mount in mounts if mount[3].startswith("rw")}
    on_disk = {place for place in writable if not place.startswith(("/dev/", "/proc"))}
    assert on_disk - {"/tmp"} == {"/bot", "/scratch"}
    assert {mount[2] for mount in mounts if mount[1] in on_disk} == {"tmpfs"}


def test_it_gets_none_of_the_users_variables(match_dir, folder, monkeypatch):
    monkeypatch.setenv("GRADEBOOK_WORD", "secret")
    seen = shell(SeatDir(match_dir, folder, 7), "env; cat /proc/[0-9]*/environ")
    assert "ARENA_BOT_SEED=7" in seen
    assert "secret" not in seen


def test_it_cannot_reach_a_listener_outside(seat_dir):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        code = f"import socket; socket.create_connection({listener.getsockname()})"
        assert b"ConnectionRefusedError" in python(seat_dir, code)[1].stderr_tail
        socket.create_connection(listener.getsockname()).close()
    assert python(seat_dir, "import socket; print(socket.if_nameindex())")[0] == "[(1, 'lo')]"


def test_it_sees_only_its_supervisor_and_itself_and_has_no_rights(seat_dir):
    assert shell(seat_dir, "echo /proc/[0-9]*") == "/proc/1 /proc/2"
    status = shell(seat_dir, "grep -E 'CapEff|NoNewPrivs' /proc/self/status").split()
    assert status == ["CapEff:", "0" * 16, "NoNewPrivs:", "1"]
    assert shell(seat_dir, "ls /proc/$$/fd").split() == ["0", "1", "2"]


def test_each_seat_has_its_own_count_of_processes(match_dir, folder):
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
    processes = []
    for seed in range(2):
        process = SeatDir(match_dir, folder, seed).spawn(
            [sys.executable, "-S", "-c", code], Output()
        )
        assert run_blocking(process.read_line(perf_counter() + 60)) == b"11"
        processes.append(process)
    for process in processes:
        process.stop()


@pytest.mark.parametrize(
    "allocation",
    [
        "kept = b'x' * (100 << 20)",
        "os.fork(); os.fork(); kept = b'x' * (25 << 20)",
        "kept = bytearray(25 << 20); os.fork(); os.fork(); kept[::4096] = b'x' * 6400",
    ],
)
def test_memory_is_limited_in_total(seat_dir, allocation):
    _, process = python(seat_dir, f"import os, time\n{allocation}\ntime.sleep(30)")
    assert process.crash_error().fault.cause == "its process used more than 64 MB of memory"


def test_pages_that_processes_share_count_once(seat_dir):
    code = """
import os, time
table = b'x' * (30 << 20)
for _ in range(3):
    os.fork()
time.sleep(0.3)
print('fine')
"""
    printed, process = python(seat_dir, code)
    assert ("fine" in printed, process.child.returncode) == (True, 0)


@pytest.mark.parametrize(
    "writing",
    [
        *(FILL.format(place, 500) for place in ("/bot", "/tmp", "/dev/shm")),
        "; ".join(FILL.format(place, 2) for place in ("/bot", "/tmp", "/dev/shm")),
        "seq 2000 | split -l 1 -a 4",  # a few bytes in each file
        "seq 20000 | xargs touch",
        'for n in 3 4 5 6 7; do eval "exec $n>f"; rm f; head -c 1048576 /dev/zero >&$n; done',
    ],
)
def test_all_that_it_writes_is_limited(seat_dir, writing):
    _, process = run(seat_dir, "sh", "-c", f"{writing}; sleep 30")
    assert process.crash_error().fault.cause == "its process wrote more than 4 MB of files"


def test_the_limit_on_files_covers_all_calls_but_not_the_bots_own_files(match_dir, folder):
    (folder / "table").write_bytes(b"x" * (6 << 20))
    seat_dir = SeatDir(match_dir, folder, 0)
    endings = [run(seat_dir, "sh", "-c", FILL.format(p, 3))[1].ending for p in ("/bot", "/tmp")]
    assert endings == ["exited with status 0", "wrote more than 4 MB of files"]


def test_dangerous_system_calls_are_refused(seat_dir):
    import pyseccomp

    calls = [
        ("keyctl", (0, -3, 0), "EPERM"),
        ("add_key", (0, 0, 0, 0, 0), "EPERM"),
        ("ptrace", (0, 0, 0, 0), "EPERM"),
        ("mount", (0, 0, 0, 0, 0), "EPERM"),
        ("unshare", (0x10000000,), "EPERM"),
        ("unshare", (0,), "EPERM"),
        ("clone3", (0, 0), "ENOSYS"),
        ("ioctl", (0, 0x5412, 0), "EPERM"),
        ("ioctl", (0, 0x1_0000_5412, 0), "EPERM"),
        ("ioctl", (0, 0x541C, 0), "EPERM"),
        ("socket", (38, 5, 0), "EAFNOSUPPORT"),
        ("sched_setaffinity", (0, 0, 0), "EPERM"),
        ("memfd_create", (0, 0), "ENOSYS"),
        ("prlimit64", (1, 7, 0, 0), "EPERM"),
    ]
    numbered = [(pyseccomp.resolve_syscall(pyseccomp.Arch.NATIVE, c), *a) for c, a, _ in calls]
    code = f"""
import ctypes, errno
libc = ctypes.CDLL(None, use_errno=True)
for call in {numbered}:
    failed = libc.syscall(*map(ctypes.c_long, call)) < 0
    print(errno.errorcode[ctypes.get_errno()] if failed else "allowed")
"""
    assert python(seat_dir, code)[0].split() == [error for _, _, error in calls]


def test_memory_that_is_only_reserved_is_free(seat_dir):
    code = "import mmap, time; kept = mmap.mmap(-1, 200 << 20); time.sleep(0.15); print('fine')"
    assert python(seat_dir, code)[0] == "fine"


def test_a_file_is_limited(seat_dir):
    _, process = run(seat_dir, "sh", "-c", "exec head -c 3000000 /dev/zero >big")
    assert process.ending == "was killed by SIGXFSZ"
    assert (seat_dir.folder / "big").stat().st_size == 1 << 20


def test_status_and_errors_come_through(seat_dir):
    _, process = run(seat_dir, "sh", "-c", "echo oops >/dev/stderr; exit 139")
    assert (process.ending, process.stderr_tail) == ("exited with status 139", b"oops\n")


def test_nothing_outlives_the_bot(seat_dir):
    process = seat_dir.spawn(["sh", "-c", "env -i setsid sleep 60 & echo up; read line"], Output())
    run_blocking(process.read_line(perf_counter() + 60))
    descendants = psutil.Process(process.child.pid).children(recursive=True)
    assert len(descendants) == 1
    process.hang_up()
    eventually(lambda: not any(member.is_running() for member in descendants))


def test_a_program_that_cannot_run_is_the_bots_fault(match_dir, folder):
    script(folder / "odd", "").write_bytes(b"#!/no/such/shell\n")
    script(folder / "plain", "").chmod(0o644)
    seat_dir = SeatDir(match_dir, folder, 0)
    for command, cause in [
        (["no-such-compiler"], "not installed"),
        ([str(folder / "odd")], "A script needs a first line"),
        (["plain"], "Make it executable"),
        (["sh", "x" * 200_000], "too long"),
    ]:
        with pytest.raises(BotError, match=cause):
            run(seat_dir, *command)
    shell(seat_dir, "chmod 0 /bot /scratch")
    with pytest.raises(BotError, match="Permission denied"):
        shell(seat_dir, "true")


def test_a_sandbox_that_does_not_start_is_the_machines_fault(seat_dir, tmp_path, monkeypatch):
    script(tmp_path / "tools" / "bwrap", "echo 'bwrap: no namespaces' >&2; exit 1")
    monkeypatch.setenv("PATH", str(tmp_path / "tools"))
    with pytest.raises(ChildProcessError, match="did not start: bwrap: no namespaces"):
        shell(seat_dir, "true")


def test_a_strict_umask_does_not_lock_the_bot_out(match_dir, folder):
    before = os.umask(0o077)
    try:
        (folder / "own").write_text("mine")
        assert python(SeatDir(match_dir, folder, 0), "print(open('own').read())")[0] == "mine"
    finally:
        os.umask(before)


def test_a_home_folder_is_not_taken_for_a_bots_own(match_dir, folder, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: folder)
    with pytest.raises(InputError, match="a folder of its own"):
        SeatDir(match_dir, folder, 0)
