import json
import re
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import arena
from arena.cli.main import app
from arena.core.errors import InputError
from tests.support import ROOT, arena_command

# Its answers depend on its memory, its random numbers and the order of a set.
BOT = """
import random
{imports}
class Mine:
    calls = 0
    def {method}(self, seen):
        self.calls += 1
        luck = random.randrange(10**9) + hash("order") + self.calls
        print("luck", luck)
        return {answer}
players = [Mine()]
"""
GAMES = {
    "robotrace": ("from game_utils import Direction", "move", "[list(Direction)[luck % 8]]"),
    "roborally": ("", "program", "random.Random(luck).sample(seen.hand, seen.picks)"),
    "skyport": ("from arena.games.skyport.bot import Mortar", "act", "[Mortar((luck % 99, 1))]"),
}
# Echoes its input. Arguments: the file to copy it to, then the call.
ECHO = """
if [ "$2" = serve ]; then
  while IFS= read -r line; do
    printf '%s\\n' "$line" >> "$1"; [ "$line" = ... ] && echo ...
  done
else cat >> "$1"; fi
"""
# Runs a client, and copies all that it reads from its socket to a file.
TAP = """
import runpy, socket, sys
copy, read = open(sys.argv[1], "wb", 0), socket.SocketIO.readinto
def readinto(self, buffer):
    count = read(self, buffer)
    copy.write(buffer[:count])
    return count
socket.SocketIO.readinto = readinto
sys.argv = sys.argv[2:]
runpy.run_path(sys.argv[0])
"""


def play(game, *bots, **settings):
    arena.run(game, bots, rounds=3, seed=4, timeout=30, settings=settings, replay="r.arena")


def play_mine(game):
    imports, method, answer = GAMES[game]
    Path("mine.py").write_text(BOT.format(imports=imports, method=method, answer=answer))
    play(game, "random", "mine.py")


def debug(*words):
    return CliRunner().invoke(app, ["debug", "r.arena", *words], catch_exceptions=False)


def program(folder, *command, **keys):
    Path(folder).mkdir()
    Path(folder, "bot.yaml").write_text(json.dumps({"run": [*map(str, command)], **keys}))
    return folder


@pytest.mark.parametrize("game", GAMES)
def test_pdb_stops_in_the_bot_which_then_answers_as_in_the_match(game):
    play_mine(game)
    typed = "p 'calls', self.calls\n" + 5 * "next\n" + "continue\n"
    done = arena_command("debug", "r.arena", "--seat", "mine", "--round", 2, input=typed)
    assert (done.returncode, done.stderr) == (0, "")
    assert f"mine.py(7){GAMES[game][1]}()\n-> self.calls += 1" in done.stdout
    assert "('calls', 1)" in done.stdout
    assert len(re.findall(r"luck -?\d", done.stdout)) == 1  # earlier rounds are silent
    assert "Round 2: the bot answers\n" in done.stdout
    assert "differently" not in done.stdout
    assert all("mine.py" in place for place in re.findall(r"> (.*)\(\d+\)\w+\(\)", done.stdout))


def test_a_changed_bot_is_compared_and_bad_requests_are_explained(capfd):
    play_mine("robotrace")
    source = Path("mine.py").read_text()
    Path("new.py").write_text(source.replace("luck % 8", "(luck + (self.calls > 1)) % 8"))
    Path("broken.py").write_text(f"import no_such_thing\n{source}")
    assert debug("--seat", "2").exit_code == 0
    assert "No difference in 4 answers" in capfd.readouterr().out
    assert debug("--seat", "2", "--bot", "new.py").exit_code == 1
    assert capfd.readouterr().out.startswith("Round 2: the bot answers differently")

    Path("mine.py").unlink()
    for words, message in {
        "--seat 3": "no seat",
        "--seat 2 --round 4": "rounds 1 to 3",
        "--seat 2 --round 1": "name the file with --bot",
        "--seat 2 --bot broken.py": "could not be loaded",
    }.items():
        with pytest.raises(InputError, match=message):
            debug(*words.split())
    assert "no_such_thing" in capfd.readouterr().out


@pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
def test_the_input_of_a_yaml_program_is_what_it_read(tmp_path):
    Path("echo.sh").write_text(ECHO)
    echo = ("sh", tmp_path / "echo.sh")
    each = program("each", *echo, tmp_path / "1.read")
    play("robotrace", each, program("kept", *echo, tmp_path / "2.read", keep_alive=True))
    for seat, count in (("1", 7), ("2", 1)):
        debug("--seat", seat)
        files = sorted(Path(f"r-seat{seat}").iterdir())
        assert len(files) == count
        assert b"".join(map(Path.read_bytes, files)) == Path(f"{seat}.read").read_bytes()
    debug("--seat", "1", "--round", "2", "--out", "two")
    assert max(Path("two").iterdir()).name == "0000004-round2-move.yaml"
    with pytest.raises(InputError, match="is not an empty folder"):
        debug("--seat", "1", "--out", "two")


@pytest.mark.parametrize(
    ("game", "client_mode", "start", "settings"),
    [
        ("roborally", "lists", b"GAME_STARTED", {"dialect": "documented"}),
        ("roborally", "lists", b"GAME_STARTED", {"dialect": "jar"}),
        ("skyport", "mines", b"", {"pause": 0.0002}),
    ],
)
def test_the_input_of_a_wire_program_is_what_it_read(game, client_mode, start, settings, tmp_path):
    client = ROOT / "tests/games" / game / "adapters/programs/client.py"
    Path("tap.py").write_text(TAP)
    tap = (sys.executable, tmp_path / "tap.py")
    programs = [
        program(f"p{n}", *tap, tmp_path / f"{n}.read", client, "{port}", client_mode) for n in "12"
    ]
    play(game, *programs, **settings)
    for seat in "12":
        debug("--seat", seat)
        read = Path(f"{seat}.read").read_bytes()
        assert len(read) > 1000
        assert Path(f"r-seat{seat}/input.txt").read_bytes() == read[read.index(start) :]
