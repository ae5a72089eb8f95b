"""Uses the installed arena as a student and an instructor would, and checks what comes out.

    python .ci/play.py PROGRAM [CHECK...]

PROGRAM is the C kit of Robot Race, compiled for this system. Unlike the tests, this script needs
no shell and no other tool, so it runs on every system.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
import zipfile
from pathlib import Path

from arena.transports.process import cleanup

ARENA = (sys.executable, "-m", "arena")
PROGRAM = Path(sys.argv[1]).absolute()
PATIENCE_SECONDS = 300
MATCH = ("--seed", "1", "--rounds", "30", "--timeout", "20")
# The scores of `greedy` and `smart` on Linux. The same seed must give them everywhere.
SCORES = {"robotrace": [99, 276], "roborally": [2, 2], "skyport": [170, 405]}
SKYPORT_PROGRAM = """
import json, socket, sys
server = socket.create_connection(("127.0.0.1", int(sys.argv[1])))
def send(message):
    server.sendall(json.dumps(message).encode() + b"\\n")
send({"message": "connect", "revision": 1, "name": "ada"})
for heard in map(json.loads, server.makefile()):
    if heard.get("message") == "connect":
        send({"message": "loadout", "primary-weapon": "laser", "secondary-weapon": "mortar"})
    elif heard.get("turn") and heard["players"][0]["name"] == "ada":
        send({"message": "done", "turn": heard["turn"]})
"""
HOSTED_COURSE = """
roster: roster.csv
sandbox: "off"
games:
  robotrace:
    references: [greedy]
    settings: {rounds: 10, timeout: 20}
"""


def arena(*words, **variables):
    done = subprocess.run(
        [*ARENA, *words], capture_output=True, timeout=PATIENCE_SECONDS, env=os.environ | variables
    )
    assert done.returncode == 0, (words, done.stdout, done.stderr.decode(errors="replace"))
    return done.stdout


def play(game, *bots):
    result = json.loads(arena("run", game, "--bots", *bots, *MATCH, "--json"))
    for player in result["players"]:
        assert player["decisions"] and not any(player["faults"].values()), player
    return result


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def grades(folder):
    """Without the measured times, which differ from run to run."""
    rows = csv.DictReader(Path(folder, "grades.csv").read_text(encoding="utf-8-sig").splitlines())
    return [{key: row[key] for key in row if "seconds" not in key} for row in rows]


def every_game_gives_the_scores_of_linux():
    for game, scores in SCORES.items():
        result = play(game, "greedy", "smart")
        assert [player["score"] for player in result["players"]] == scores, result
        arena("verify", result["replay"])


def a_compiled_program_plays():
    write("ada/bot.yaml", "run: ./bot\nkeep_alive: true\n")
    shutil.copy(PROGRAM, f"ada/bot{PROGRAM.suffix}")
    play("robotrace", "ada", "greedy")


def a_program_that_starts_for_each_call_has_cpu_time():
    write("ada/bot.yaml", "run: python3 -S bot.py\n")
    answer = "'player_name: ada' if sys.argv[1] == 'reset' else 'moves: [up]'"
    write("ada/bot.py", f"import sys\nsys.stdin.read()\nsum(range(10**6))\nprint({answer})\n")
    player = play("robotrace", "ada", "greedy")["players"][0]
    assert player["total_cpu_seconds"] > 0, player


def a_folder_named_like_a_drive_does_not_capture_a_path():
    arena("new", "robotrace", "Zoë's bot")
    bot = Path("Zoë's bot/bot.py").absolute()
    write(f"{bot.drive[:1] or 'C'}/bot.yaml", "run: ./missing\n")
    play("robotrace", str(bot), str(bot.with_name("bo*.py")))


def a_killed_tournament_resumes():
    arena("new", "robotrace", "ada")
    with zipfile.ZipFile("ada.zip", "w") as archive:
        archive.write("ada/bot.py")
    command = ("tournament", "robotrace", "--bots", "ada.zip", "greedy", *MATCH, "--no-sandbox")
    command += ("--matches", "4", "--workers", "1", "--json", "--out")
    whole = json.loads(arena(*command, "whole"))
    assert whole["played"] == 4 and not whole["broken"], whole

    deadline = time.monotonic() + PATIENCE_SECONDS
    with subprocess.Popen([*ARENA, *command, "killed"], stderr=subprocess.DEVNULL) as first:
        try:
            while len(list(Path("killed/private/replays").glob("*.arena"))) < 2:
                assert first.poll() is None and time.monotonic() < deadline
                time.sleep(0.02)
        finally:
            first.kill()
    resumed = json.loads(arena(*command, "killed"))
    assert 0 < resumed["played"] < 4, resumed
    assert resumed["standings"] == whole["standings"], (resumed, whole)
    assert grades("killed") == grades("whole") != [], (grades("killed"), grades("whole"))
    assert Path("killed/site/index.html").is_file()


def a_program_plays_over_tcp():
    write("ada/bot.yaml", "run: python3 bot.py {port}\n")
    write("ada/bot.py", SKYPORT_PROGRAM)
    play("skyport", "ada", "greedy")


def a_hung_bot_is_stopped():
    arena("new", "robotrace", "ada")
    hang = "\nimport time\ntype(players[0]).move = lambda *_: time.sleep(3600)\n"
    write("ada/bot.py", Path("ada/bot.py").read_text(encoding="utf-8") + hang)
    options = ("--rounds", "5", "--timeout", "0.2", "--json")
    result = json.loads(arena("run", "robotrace", "--bots", "ada", "greedy", *options))
    assert result["players"][0]["faults"]["timeout"], result


def a_kit_is_checked_and_its_match_is_drawn():
    arena("new", "skyport", "ada")
    arena("check", "skyport", "ada", "--no-sandbox", "--matches", "1", *MATCH)
    arena(
        "run", "skyport", "--bots", "ada", "greedy", *MATCH, "--in-process", "--replay", "m.arena"
    )
    arena("view", "m.arena", "--out", "m.html")
    arena("view", "m.arena", "--out", "m.gif", "--rounds", "1")
    assert b'data-part="ending"' in Path("m.html").read_bytes()
    assert Path("m.gif").read_bytes().startswith(b"GIF")


def names_that_differ_only_in_case_are_not_merged():
    arena("new", "robotrace", "ada")
    with zipfile.ZipFile("ada.zip", "w") as archive:
        archive.write("ada/bot.py", "bot.py")
        archive.writestr("notes.txt", "one")
        archive.writestr("Notes.txt", "two")
    if not Path("ADA.ZIP").exists():
        play("robotrace", "ada.zip", "greedy")
        return
    done = subprocess.run([*ARENA, "run", "robotrace", "--bots", "ada.zip"], capture_output=True)
    assert done.returncode and b"similar name" in done.stderr, done


def a_course_server_accepts_a_bot():
    arena("new", "robotrace", "ada")
    write("roster.csv", "name,email,login\nAda Quill,ada@example.edu,ada\n")
    write("course.yaml", HOSTED_COURSE)
    command = [*ARENA, "host", "course.yaml", "--out", "term", "--port", "0", "--workers", "1"]
    with subprocess.Popen([*command, "--show-links"], stdout=subprocess.PIPE) as server:
        try:
            line = next(line for line in server.stdout if line.startswith(b"Student link"))
            link = line.split()[-1].decode()
            # `arena submit` saves the link, which must not replace the user's own.
            home = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "APPDATA"), str(Path.cwd()))
            upload = json.loads(arena("submit", "robotrace", "ada", "--to", link, "--json", **home))
            assert upload["state"] == "accepted", upload
        finally:
            # A worker whose start is cut off may stay, and would hold this script's output open.
            cleanup.kill(cleanup.families([server.pid]))


def passes(check):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        try:
            check()
        except Exception:
            print(f"FAILED {check.__name__}\n{traceback.format_exc()}", flush=True)
            return False
        finally:
            os.chdir(PROGRAM.parent)  # Windows cannot remove the working directory
    print(f"passed {check.__name__}", flush=True)
    return True


CHECKS = (
    a_killed_tournament_resumes,
    a_kit_is_checked_and_its_match_is_drawn,
    every_game_gives_the_scores_of_linux,
    a_compiled_program_plays,
    a_program_that_starts_for_each_call_has_cpu_time,
    a_folder_named_like_a_drive_does_not_capture_a_path,
    a_program_plays_over_tcp,
    a_hung_bot_is_stopped,
    names_that_differ_only_in_case_are_not_merged,
    a_course_server_accepts_a_bot,
)

if __name__ == "__main__":
    by_name = {check.__name__: check for check in CHECKS}
    results = [passes(by_name[name]) for name in sys.argv[2:] or by_name]
    sys.exit(not all(results))
