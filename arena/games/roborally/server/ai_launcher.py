"""The AIs that a server's clients can summon into a game."""

import contextlib
import dataclasses
import logging
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from time import perf_counter

from arena.core.bots.kinds import BotSpec, Program, PythonBot
from arena.core.bots.lookup import find_bots
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import BotError, InputError
from arena.core.match import draw_seed
from arena.core.tasks import run_blocking
from arena.core.text import last_lines, one_line
from arena.core.transport import Output
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.ai_jars import ai_command
from arena.transports.net.connection import LOOPBACK
from arena.transports.net.relay import relay_next_client
from arena.transports.process.child import Process, python_command
from arena.transports.programs.build import build
from arena.transports.programs.tcp import SANDBOX_PORT, launch
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir

_START_SECONDS = 60.0
_POLL_SECONDS = 0.1

_log = logging.getLogger("arena")


@dataclasses.dataclass(frozen=True)
class Ai:
    program: Program
    speaks_jar: bool = False


def find_ais(
    folder: Path, warn: Callable[[str], None], sandbox: SandboxLimits | None = None
) -> dict[str, Ai]:
    """Find the bundled bots and the folder's AIs, by profile. Warn about any that are unusable."""
    ais = {bot.name: _as_ai(bot) for bot in find_bots([], BOX, warn)}
    for path in sorted(folder.glob("[!.]*")):
        try:
            if path.suffix.lower() == ".jar":
                ais |= _jar_ais(path.absolute(), sandbox)
            elif path.suffix.lower() == ".py" or (path / MANIFEST).is_file():
                bots = find_bots([str(path)], BOX, warn)
                ais |= {_profile(bot.name): _as_ai(bot) for bot in bots}
        except InputError as error:
            warn(f"an AI is skipped: {error}")
    return ais


def _profile(name: str) -> str:
    return one_line(name.replace("|", "/"), 200)


def _as_ai(bot: BotSpec) -> Ai:
    if isinstance(bot, PythonBot):
        where = ("--host={host}", "--port={port}", "--name={name}", "--game={game}")
        join = (*python_command("arena"), "join", BOX.game.name, f"{bot.path}:0", *where)
        bot = Program(bot.source, bot.name, bot.folder, join)
    return Ai(bot)


def _jar_ais(jar: Path, sandbox: SandboxLimits | None) -> dict[str, Ai]:
    if not (command := ai_command(jar, "list")):
        raise InputError("holds no class with getAIProfiles and createAIClient.", jar)
    try:
        with contextlib.closing(MatchDir(sandbox)) as match_dir:
            process = SeatDir(match_dir, jar.parent, 0).spawn(command, Output())
            listed = run_blocking(process.read_to_exit(perf_counter() + _START_SECONDS))
    except BotError as error:
        raise InputError(f"{error}. AI jars need a JDK, 11 or later.", jar) from None
    if listed is None or process.child.returncode:
        reason = process.stderr_tail.decode(errors="replace").strip().partition("\n")[0]
        raise InputError(f"Java could not list its profiles. {reason}", jar)
    lines = listed.decode(errors="replace").splitlines()
    profiles = [line.removeprefix("profile ") for line in lines if line.startswith("profile ")]
    return {
        _profile(name): Ai(Program(str(jar), name, jar.parent, play), speaks_jar=True)
        for name in profiles
        if (play := ai_command(jar, "play", name))
    }


class AiLauncher:
    """Runs each AI as a process, which connects like any other client.

    Each AI has its own thread, so that copying its folder and building it delay no game.
    """

    def __init__(self, sandbox: SandboxLimits | None = None) -> None:
        self._sandbox = sandbox
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []

    def summon(self, ai: Ai, *, host: str, port: int, password: str, name: str, game: str) -> None:
        # In a sandbox, the AI connects to its own loopback, and the arena relays its connection.
        own_host, own_port = (LOOPBACK, SANDBOX_PORT) if self._sandbox else (host, port)
        values = {"password": password, "name": name, "game": game}
        values |= {"host": own_host, "port": str(own_port)}
        arguments = (ai.program, values, (host, port))
        thread = threading.Thread(target=self._run, args=arguments, daemon=True)
        self._threads = [*(other for other in self._threads if other.is_alive()), thread]
        thread.start()

    def close(self) -> None:
        self._closing.set()
        for thread in self._threads:
            thread.join()

    def _run(
        self, program: Program, placeholders: Mapping[str, str], server: tuple[str, int]
    ) -> None:
        try:
            with contextlib.closing(MatchDir(self._sandbox)) as match_dir:
                seat_dir, output = SeatDir(match_dir, program.folder, draw_seed() % 2**31), Output()
                run_blocking(build(program, seat_dir, output, _START_SECONDS))
                self._await_exit(launch(program, seat_dir, output, placeholders), server)
        except InputError as error:  # its folder cannot be copied into a sandbox
            _log.warning("an AI did not start: %s", error)
        except BotError as error:
            # An AI may print what it was told.
            detail = error.fault.detail.replace(placeholders["password"] or "\0", "***")
            name = one_line(placeholders["name"], 40)
            _log.warning("the AI %s stopped: %s\n%s", name, error, last_lines(detail, 1000))

    def _await_exit(self, process: Process, server: tuple[str, int]) -> None:
        while not self._closing.is_set():
            if process.listener and relay_next_client(process.listener, server):
                process.listener.close()  # an AI gets one connection
                process.listener = None
            deadline = perf_counter() + _POLL_SECONDS
            if run_blocking(process.read_to_exit(deadline, as_output=True)) is not None:
                if process.child.returncode and not self._closing.wait(_POLL_SECONDS):
                    raise process.crash_error()
                return
