"""One short match of each game on each transport, played through the command line alone."""

import gzip
import json
import shutil
import subprocess
from pathlib import Path

from tests.serving import serve
from tests.support import ARENA, ROOT, arena_command, eventually, require, require_sandbox, run_json

ROUNDS = {"robotrace": 40, "roborally": 6, "skyport": 12}
SEED = 2026
MATCHES = [
    *(
        (game, transport)
        for game in ROUNDS
        for transport in ("python", "in-process", "sandbox", "program", "sandboxed-program")
    ),
    ("robotrace", "program-per-call"),
    ("skyport", "server"),
]


def play(game, transport):
    """Returns the replay, which is saved in the working directory."""
    replay = Path(f"{game}-{transport}.arena")
    options = ["--rounds", ROUNDS[game], "--seed", SEED, "--replay", replay]
    if transport == "server":
        _play_on_server(game, options)
        return replay
    bots = ["random", "champion"]
    if "program" in transport:
        bots[1] = _program(game, per_call=transport == "program-per-call")
    if "sandbox" in transport:
        require_sandbox()
        options.append("--sandbox")
    if transport == "in-process":
        options.append("--in-process")
    run_json(game, "--bots", *bots, "--timeout", 60, *options)
    return replay


def without_times(replay):
    """The lines of a replay, without what differs from one run to the next."""
    header, *steps, ending = map(json.loads, gzip.decompress(replay.read_bytes()).splitlines())
    replies = [reply for step in steps for reply in step["replies"]]
    for record in (*replies, *ending["players"]):
        for key in ("wall", "cpu", "wall_seconds", "cpu_seconds", "slowest_seconds"):
            record.pop(key, None)
        for key in ("faulty_decisions", "total_cpu_seconds", "forfeit"):  # added by later releases
            record.pop(key, None)
    for record in (*header["seats"], *ending["players"]):
        del record["bot"]  # on a server, this holds the client's address
    return [header, *steps, ending]


def _program(game, per_call):
    if per_call:
        require("sh")
        Path("shell").mkdir()
        shutil.copy(ROOT / "bots/shell/prospector.sh", "shell")
        return "shell/prospector.sh"
    require("node")
    if not Path(f"{game}-kit").exists():
        arena_command("new", game, f"{game}-kit", "--language", "javascript", check=True)
    return f"{game}-kit"


def _play_on_server(game, options):
    with serve(game, "--no-graphics", "--turn-time", 60, *options) as server:
        clients = []
        for name in ("ada", "bob"):  # one after the other, because that decides the seats
            join = [*ARENA, "join", game, "greedy", "--name", name, "--port", str(server.port)]
            clients.append(subprocess.Popen(join, stdout=subprocess.DEVNULL))
            eventually(lambda name=name: name in server.output)
        assert [process.wait(60) for process in (*clients, server.process)] == [0, 0, 0]
