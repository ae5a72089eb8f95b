"""No acknowledged upload is lost: after kill -9, on a full disk, or in a backup."""

import contextlib
import errno
import hashlib
import itertools
import os
import subprocess
import tarfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest

from tests.host.process import host_process, judged, tokens_in
from tests.support import ROOT, arena_command, eventually, require

UPLOADS = "/api/games/robotrace/uploads"
BOT = (ROOT / "configs/submissions/robotrace/ada.py").read_text("utf-8")
COURSE = """\
roster: roster.csv
timezone: UTC
sandbox: "off"
games:
  robotrace:
    deadline: {deadline:%Y-%m-%d %H:%M:%S}
    settings: {{rounds: 2}}
    matches: 2
    grading: [{{works: yes, points: 4}}]
"""
TOMORROW = datetime.now(UTC) + timedelta(days=1)
STUDENTS = ("Ada", "Bo", "Cy", "Di")


def write_course(folder, deadline=TOMORROW):
    (folder / "roster.csv").write_text("\n".join(["name,team", *(f"{s},{s}" for s in STUDENTS)]))
    (folder / "course.yaml").write_text(COURSE.format(deadline=deadline))
    return folder / "course.yaml"


def send(client, content):
    return client.post(UPLOADS, files={"file": ("bot.py", content)})


def receipt(client, content):
    answer = send(client, content)
    assert answer.status_code == 201, answer.text
    return answer.json()


def held_bot(gate):
    """Its trial match cannot start until the file `gate` exists."""
    wait = f"while not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    return f"import os, time\n{wait}\n{BOT}"


def state(client, upload):
    return client.get(f"/api/uploads/{upload['id']}").json()["state"]


def assert_kept(staff, receipts):
    for sent in receipts:
        now = judged(staff, sent["id"])
        assert now["state"] in ("accepted", "replaced"), now
        assert (now["received_at"], now["late"]) == (sent["received_at"], False)
        stored = staff.get(f"/api/uploads/{sent['id']}/file").content
        assert hashlib.sha256(stored).hexdigest() == sent["sha256"]


def matches(client):
    return client.get("/api/games/robotrace/matches").json()["matches"]


@pytest.fixture(scope="module")
def crashed(tmp_path_factory):
    """A server that was backed up and then killed, both amid a trial match and uploads."""
    folder = tmp_path_factory.mktemp("crashed")
    gate, out = folder / "gate", folder / "out"
    with host_process(write_course(folder), out) as server, ThreadPoolExecutor() as threads:
        tokens = tokens_in(out)
        ada, bo, cy = (server.client(tokens[name]) for name in ("Ada", "Bo", "Cy"))
        receipts = [receipt(bo, BOT), receipt(cy, f"{BOT}\nTEAM = 2")]
        match = eventually(lambda: matches(ada), 60, pause=0.2)[-1]
        receipts.append(held := receipt(ada, held_bot(gate)))
        eventually(lambda: state(ada, held) == "checking")

        def keep_uploading(client, pause):
            with contextlib.suppress(httpx.TransportError):
                while (answer := send(client, BOT)).status_code == 201:
                    receipts.append(answer.json())
                    time.sleep(pause)
                assert answer.status_code == 429

        backed_up = list(receipts)
        senders = [threads.submit(keep_uploading, bo, 0.3)]
        done = arena_command("backup", out, folder / "backup.tar.gz")
        count = len(receipts)
        senders.append(threads.submit(keep_uploading, cy, 0))
        eventually(lambda: len(receipts) > count + 1, pause=0.001)
        server.kill()
    for sender in senders:
        sender.result()
    assert done.returncode == 0, done.stderr
    gate.touch()
    return SimpleNamespace(
        folder=folder, tokens=tokens, receipts=receipts, backed_up=backed_up, held=held, match=match
    )


def test_after_kill_9_every_acknowledged_upload_is_judged_and_counts_by_its_time(crashed):
    # The deadline and its slack end while the server is down.
    course = write_course(crashed.folder, datetime.now(UTC) - timedelta(seconds=29))
    out, tokens = crashed.folder / "out", crashed.tokens
    with host_process(course, out) as server:  # this one is killed while it grades
        staff = server.client(tokens["Staff"])
        assert_kept(staff, crashed.receipts)
        eventually(lambda: receipt(server.client(tokens["Ada"]), BOT)["late"], pause=1)
        assert staff.post("/api/grading").status_code == 202
        eventually(lambda: staff.get("/api/grading").json()["state"] == "running")
        server.kill()

    with host_process(course, out) as server:
        staff = server.client(tokens["Staff"])
        eventually(lambda: staff.get("/api/grading").json()["state"] == "done", 90, pause=0.3)
        rows = staff.get("/api/grades.csv").text.splitlines()
    [ada] = [row for row in rows if row.startswith('"Ada"')]
    assert f"upload {crashed.held['id']}: bot.py" in ada


def test_a_backup_taken_under_load_restores_to_a_working_course(crashed):
    with tarfile.open(crashed.folder / "backup.tar.gz") as archive:
        archive.extractall("restored", filter="data")
    with host_process("restored/course/course.yaml", "restored") as server:
        staff, di = (server.client(crashed.tokens[name]) for name in ("Staff", "Di"))
        assert_kept(staff, [*crashed.backed_up, receipt(di, BOT)])
        assert staff.get(f"/api/matches/{crashed.match['key']}/replay").status_code == 200
        eventually(lambda: any("Di" in one["names"] for one in matches(staff)), 60, pause=0.2)


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 80 MB at `disk`. Only commands that run `inside` see it at that path."""
    require("unshare")
    (disk := tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=80m none "$0" && echo mounted && exec cat'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, disk]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            (pytest.fail if os.environ.get("CI") else pytest.skip)("user namespaces are forbidden")
        inside = [
            "nsenter",
            f"--target={holder.pid}",
            "--user",
            "--mount",
            "--preserve-credentials",
        ]
        yield disk, inside, Path(f"/proc/{holder.pid}/root{disk}")


def fill(path):
    with path.open("ab", buffering=0) as file, pytest.raises(OSError) as failure:
        for chunk in itertools.repeat(bytes(2**20), 100):
            file.write(chunk)
    assert failure.value.errno == errno.ENOSPC


def test_a_full_disk_refuses_new_uploads_and_loses_no_acknowledged_one(small_disk, tmp_path):
    disk, inside, seen_from_here = small_disk
    with (
        Path("log").open("w") as log,
        host_process(write_course(tmp_path), disk / "out", inside=inside, stderr=log) as server,
    ):
        tokens = tokens_in(seen_from_here / "out")
        ada, bo = server.client(tokens["Ada"]), server.client(tokens["Bo"])
        held = receipt(ada, held_bot(tmp_path / "gate"))
        eventually(lambda: state(ada, held) == "checking")
        waiting = receipt(ada, BOT)

        fill(seen_from_here / "filler")
        (tmp_path / "gate").touch()
        refused = send(bo, BOT)
        assert refused.status_code == 507
        assert "disk is full, so this was not stored" in refused.json()["detail"]
        staff = server.client(tokens["Staff"])
        eventually(lambda: "Checking upload 1 of Ada failed" in Path("log").read_text(), 60)
        assert ada.get("/api/games/robotrace/standings").status_code == 200

        (seen_from_here / "filler").unlink()
        assert_kept(staff, [held, waiting, receipt(bo, BOT)])
