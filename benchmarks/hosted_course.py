"""A large course for the benchmark of `arena host`: its files, its server, and made-up matches."""

import contextlib
import csv
import random
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import httpx
import psutil
from msgspec.structs import replace

from arena.core.errors import InputError
from arena.core.registry import bundled_folder
from arena.host.matches.history import REPLAY_BYTES, History, MatchPlan, read_only
from arena.host.matches.ladder import Ladder
from arena.host.storage.folder import HostFolder
from arena.host.term import Term
from arena.tournament.records import PlayedMatch
from arena.tournament.storage.results_db import open_results_db
from benchmarks.measure import ARENA

GAME = "robotrace"
TEAM_SIZE = 3
_COURSE = f"roster: roster.csv\ngames: {{{GAME}: {{settings: {{rounds: 10}}, maps: [plaza]}}}}\n"
_BOT = bundled_folder("configs") / "submissions" / GAME / "ada.py"


def write_course(folder: Path, teams: int, sandbox: str = "required") -> Path:
    rows = (f"Student {n},Team {n // TEAM_SIZE}" for n in range(teams * TEAM_SIZE))
    (folder / "roster.csv").write_text("\n".join(["name,team", *rows]))
    (folder / "course.yaml").write_text(f"sandbox: '{sandbox}'\n{_COURSE}")
    return folder / "course.yaml"


class Server:
    def __init__(self, process: psutil.Process, client: httpx.Client, folder: HostFolder) -> None:
        self.process = process
        self._client = client
        self._folder = folder
        with folder.links.open(encoding="utf-8") as file:
            logins = {
                row["name"]: {"Authorization": f"Bearer {row['link'].rpartition('/')[2]}"}
                for row in csv.DictReader(file)
            }
        self._staff = logins.pop("Staff")
        self._students = [logins[f"Student {n}"] for n in range(len(logins))]

    def get(self, path: str, student: int = 0) -> httpx.Response:
        login = self._staff if path == "/staff" else self._students[student % len(self._students)]
        return self._client.get(path, headers=login).raise_for_status()

    def upload(self, team: int) -> int:
        """Each bot has new content, so none can use an earlier verdict."""
        bot = f"{_BOT.read_text()}\nVERSION = {random.getrandbits(64)}\n"
        answer = self._client.post(
            f"/api/games/{GAME}/uploads",
            files={"file": ("bot.py", bot)},
            headers=self._students[team * TEAM_SIZE],
        )
        return int(answer.raise_for_status().json()["id"])

    def wait_for_verdict(self, upload: int, pause: float = 0.2) -> None:
        """Reads the database, because requests at this rate would slow the server."""
        query = "SELECT state, verdict FROM uploads WHERE id = ?"
        with contextlib.closing(read_only(self._folder.database)) as database:
            while not (row := database.execute(query, (upload,)).fetchall()[0])[1]:
                assert self.process.status() != psutil.STATUS_ZOMBIE
                time.sleep(pause)
        assert row[0] == "accepted", row

    def matches(self) -> int:
        with contextlib.closing(read_only(self._folder.database)) as database:
            return int(database.execute("SELECT coalesce(max(id), 0) FROM matches").fetchone()[0])

    def is_resting(self) -> bool:
        """Takes two seconds, which is longer than the ladder pauses between two refits."""
        before = self._cpu_seconds()
        time.sleep(2)
        return abs(self._cpu_seconds() - before) < 0.1

    def memory(self) -> tuple[int, int]:
        """Of the web process, and of all processes except the young ones of a single match."""
        total, started_by = 0, time.time() - 2
        for process in (self.process, *self.process.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss if process.create_time() < started_by else 0
        return self.process.memory_info().rss, total

    def _cpu_seconds(self) -> float:
        total = 0.0
        for process in (self.process, *self.process.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])
        return total


@contextlib.contextmanager
def hosted(course: Path, out: Path) -> Iterator[Server]:
    command = [*ARENA, "host", str(course), "--out", str(out), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout
            if not (announced := re.search(r"is running at (\S+)", child.stdout.readline())):
                raise InputError("`arena host` did not start.")
            with httpx.Client(
                base_url=announced[1],
                timeout=60,
                trust_env=False,
                follow_redirects=True,
                limits=httpx.Limits(keepalive_expiry=1),  # before the server closes a connection
            ) as client:
                yield Server(psutil.Process(child.pid), client, HostFolder(out))
        finally:
            child.terminate()


def store_matches(term: Term, played: PlayedMatch, count: int) -> None:
    """Stores copies of one match, between random teams and with made-up winners."""
    ladder = Ladder(term, term.contests[GAME], [])
    versions = ladder.playing()
    with open_results_db(term.folder.ladder_results) as results:
        history = History(term, results, REPLAY_BYTES)
        for _ in range(count):
            one, other = random.sample(range(len(versions)), 2)
            has_won = random.gauss((one - other) / len(versions), 1) > 0
            players = [
                replace(player, rank=rank)
                for player, rank in zip(
                    played.result.players, (2 - has_won, 1 + has_won), strict=True
                )
            ]
            result = replace(played.result, players=players, seed=random.getrandbits(32))
            plan = MatchPlan(GAME, "ladder", (versions[one], versions[other]), result.seed, 0)
            key = random.randbytes(12).hex()
            history.add(key, plan, ladder.conditions[0], replace(played, result=result), None)
