import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from arena.core.registry import find_game, game_names
from tests.support import ARENA, ROOT


def test_a_wheel_plays_its_bundled_bots_and_maps_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["arena"]

    def kit_files(top):
        return {path.relative_to(top) for path in top.glob("arena/games/*/kits/*/*.*")}

    assert kit_files(site) == kit_files(ROOT) != set()

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.check_output(words, env=environment, text=True)

    where = "from arena.core.registry import bundled_folder as f; print(f('bots'))"
    assert Path(python(sys.executable, "-c", where).strip()).is_relative_to(site)
    for game in game_names():
        box = find_game(game)
        options = ["--map", next(iter(box.maps)), "--rounds", "2", "--json"]
        options += [word for config in box.configs for word in ("--config", config)]
        players = json.loads(python(*ARENA, "run", game, *options))["players"]
        assert [(p["name"], p["first_faults"]) for p in players] == [(bot, []) for bot in box.bots]
