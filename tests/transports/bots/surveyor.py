"""Notes all that it can tell about its surroundings, and leaves traces in them."""

import json
import os
import resource
import signal
import socket
from pathlib import Path

_STATUS = ("Uid", "Gid", "Groups", "Cap", "NoNewPrivs", "Sig", "Umask", "Pid", "PPid", "NS")
_NAMESPACES = ("ipc", "mnt", "net", "pid", "user", "uts")
_WRITABLE = ("/bot", "/scratch", "/tmp", "/dev/shm")


def lines(path):
    return Path(path).read_text().splitlines()


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def status(pid, *beginnings):
    rows = lines(f"/proc/{pid}/status")
    return [row for row in rows if row.startswith(beginnings) and not row.startswith("SigQ")]


def may_read(path):
    try:
        Path(path).read_bytes()
    except PermissionError:
        return False
    return True


mounts = [line.split() for line in lines("/proc/self/mountinfo")]
# Of these a forked sandbox may have more.
locked = [one for one in mounts if one[4].startswith(("/proc/", "/tmp/")) and one[5][:2] == "ro"]
alike = {
    "mounts": sorted((*one[4:6], one[one.index("-") + 1]) for one in mounts if one not in locked),
    "status": status("self", *_STATUS),
    "warden": status(1, "Uid", "CapPrm", "CapEff", "NoNewPrivs", "SigCgt"),
    "may read": [may_read(f"/proc/{pid}/environ") for pid in (1, "self")],
    "processes": list(filter(str.isdigit, names("/proc"))),
    "descriptors": names("/proc/self/fd"),
    "shared memory": [line for line in lines("/proc/self/maps") if " rw-s " in line],
    "files": {place: names(place) for place in ("/", "/dev/pts", *_WRITABLE)},
    "modes": [Path(place).stat().st_mode for place in _WRITABLE],
    "its program is read-only": os.statvfs("/proc/self/exe").f_flag & os.ST_RDONLY,
    "limits": [resource.getrlimit(kind) for kind in range(16)],
    "first to go": lines("/proc/self/oom_score_adj"),
    "network": [socket.gethostname(), socket.if_nameindex()],
    "variables": sorted(os.environ.items() - {("ARENA_MATCH", os.environ["ARENA_MATCH"])}),
    "handlers": [repr(signal.getsignal(number)) for number in (signal.SIGINT, signal.SIGPIPE)],
    "here": [str(Path.cwd()), hash("a")],
}
own = [Path("/proc/self/ns", kind).readlink().name for kind in _NAMESPACES]
own += [f"{place} {Path(place).stat().st_dev}" for place in ("/dev/pts", "/dev/shm", "/proc")]
began_with = Path("/proc/self/cmdline").read_text() + Path("/proc/self/environ").read_text()

for place in _WRITABLE:
    Path(place, "trace").touch()
listener = socket.create_server(("127.0.0.1", 4000))
socket.create_connection(listener.getsockname()).close()
survey = {"alike": alike, "own": own, "locked": [one[4] for one in locked]}
Path("survey").write_text(json.dumps(survey | {"began with": began_with}))
