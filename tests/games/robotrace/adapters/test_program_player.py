"""Bots that speak YAML on the command line."""

import json
import re
from pathlib import Path

import pytest
import yaml

from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.wire import yaml_records
from tests.support import ROOT, require
from tests.transports.matches import faults, play, posix_only, script

PAGE = (ROOT / "docs" / "robotrace" / "protocol.md").read_text(encoding="utf-8")

# The same strategy in Python and in shell. Each bot prints what it receives.
IN_PYTHON = """
import json, os
from game_utils import Direction

def robot(status):
    return {key: getattr(status, key) for key in ("player", "x", "y", "health", "gold")}

class Bot:
    player_name = "twin"

    def reset(self, *values):
        self.turn = int(os.environ["ARENA_BOT_SEED"])
        print(json.dumps(dict(zip(("player_id", "max_players", "width", "height"), values))))

    def round_begin(self, r):
        print(json.dumps({"r": r}))

    def set_mines(self, status):
        return [(status.x, 0)]

    def move(self, status):
        board = status.map
        rows = [[str(board[x, y]) for x in range(board.width)] for y in range(board.height)]
        print(json.dumps({"status": robot(status) | {
            "goldPotRemainingRounds": status.goldPotRemainingRounds,
            "goldPots": [dict(x=x, y=y, amount=n) for (x, y), n in status.goldPots.items()],
            "others": [other and robot(other) for other in status.others],
            "map": ["".join(t if len(t) == 1 else t[-5] for t in row) for row in rows],
            "params": vars(status.params),
        } | ({"afterMoves": robot(status.afterMoves)} if status.afterMoves else {})}))
        self.turn += 1
        return [Direction((self.turn + status.x) % 4)]

players = [Bot()]
"""
IN_SHELL = """
answer() {
    case $1 in
    reset) echo "$ARENA_BOT_SEED" > turn.dat; echo "player_name: twin" ;;
    move)
        read -r turn < turn.dat; turn=$((turn + 1)); echo $turn > turn.dat
        set -- up down left right; shift $(((turn + x) % 4))
        echo "moves: [$1]"; echo "mines: [[$x, 0]]" ;;
    esac
}
while IFS= read -r line; do
    case $line in
    command:*) command=${line#* } ;;
    ...) answer "$command"; echo ... ;;
    "  x: "*) x=${line#*: }; printf '%s\\n' "$line" >&2 ;;
    *) printf '%s\\n' "$line" >&2 ;;
    esac
done
[ "$1" = serve ] || answer "$1"
"""


def wrap(program):
    path = program.with_suffix(".py")
    path.write_text(
        "from arena.games.robotrace.wrapper import CommandPlayer\n"
        f"players = [CommandPlayer('./{program.name}')]\n"
    )
    return path


@pytest.fixture(scope="module")
def matches_by_form(tmp_path_factory):
    folder = tmp_path_factory.mktemp("twins")
    bots = folder / "bots"
    program = script(bots / "twin.sh", IN_SHELL)
    (bots / "native.py").write_text(IN_PYTHON)
    (bots / "bot.yaml").write_text("run: sh twin.sh\nkeep_alive: true\n")
    forms = {"python": bots / "native.py", "program": program, "alive": bots}
    settings = {"width": 9, "height": 6, "visibility": 3, "density": 0.2}
    settings |= {"max_num_gold_pots": 2, "report_after_moves": True}
    rival = script(bots / "rival.sh", "[ $1 != move ] || echo 'moves: [left]'")
    return {
        form: play([bot, rival], folder, 10, settings=settings)[bot.name]
        for form, bot in {**forms, "wrapper": wrap(program)}.items()
    }


@posix_only
@pytest.mark.parametrize("form", ["program", "alive", "wrapper"])
def test_a_program_gets_the_same_input_and_result_as_a_python_bot(matches_by_form, form):
    (native, expected), (player, replies) = matches_by_form["python"], matches_by_form[form]
    assert (player.name, player.score, faults(player)) == ("twin", native.score, {})
    assert [reply.answer for reply in replies] == [reply.answer for reply in expected]
    for reply, wanted in zip(replies, expected, strict=True):
        told = {k: v for line in wanted.output.splitlines() for k, v in json.loads(line).items()}
        assert yaml.safe_load(reply.output) == told
    assert any("&" in reply.output for reply in replies)  # a mine that it has laid


@posix_only
def test_samples_in_the_manual_are_real(tmp_path):
    bot = script(tmp_path / "echo" / "echo.sh", "cat >&2")
    Path("map.dat").write_text("..#...\n......\n.#....\n....#.\n")
    settings = {"visibility": 2}
    _, replies = play([bot, "random"], tmp_path, 1, map="map.dat", settings=settings)["echo.sh"]
    reset, move, answer = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
    move = move.replace(
        "moveTimeout: 2.0", "moveTimeout: 30.0"
    )  # the tests use a longer time limit
    assert (replies[0].output, replies[1].output) == (reset, "r: 1\n" + move)
    assert yaml_records.read_orders(answer.encode(), pytest.fail) == Orders(
        ("up", "up_left"), ((4, 1),)
    )


@posix_only
def test_example_collects_gold(tmp_path):
    require("awk")
    settings = {"width": 10, "height": 10, "density": 0.25, "start_timeout": 100}
    ((player, _),) = play(
        [ROOT / "bots/shell/prospector.sh"], tmp_path, 30, settings=settings
    ).values()
    assert (faults(player), player.stats["crashes"]) == ({}, 0)
    assert player.stats["pots"] >= 3
    assert not [path for path in (ROOT / "bots").glob("*/*") if path.suffix == ".dat"]


@posix_only
def test_example_wrapper_plays(tmp_path):
    require("awk")
    ((player, replies),) = play([ROOT / "bots" / "shell" / "wrapped.py"], tmp_path).values()
    assert (player.name, faults(player)) == ("prospector", {})
    assert all(reply.answer["moves"] for reply in replies[1:])


@posix_only
def test_failures_of_builds_commands_and_wrapped_programs(tmp_path):
    manifests = {
        "unbuilt": "build: sh -c 'echo missing semicolon; exit 2'\nrun: cat",
        "absent": "run: no-such-runtime bot",
        "overlong": "run: " + "x" * 300,
        "quitter": "run: sh -c 'exit 5'\nkeep_alive: true",
    }
    for name, text in manifests.items():
        Path(name).mkdir()
        Path(name, "bot.yaml").write_text(text)
    lost = script(tmp_path / "lost" / "lost.sh", "[ $1 != move ] || echo 'moves: [north]'")
    match = play([*manifests, lost, wrap(lost)], tmp_path, 1)
    first = {name: player.first_faults[0] for name, (player, _) in match.items()}
    for name, kind, cause in [
        ("unbuilt", "crash", "its build exited with status 2"),
        ("absent", "crash", "cannot run no-such-runtime"),
        ("overlong", "crash", "cannot run xxx"),
        ("quitter", "crash", "exited with status 5"),
        ("lost.sh", "invalid", "'north'"),
        ("lost.py", "invalid", "'north'"),
    ]:
        assert faults(match[name][0]) == {kind: 1}
        assert cause in first[name].cause
    assert first["unbuilt"].detail == "missing semicolon"
