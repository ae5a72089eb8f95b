"""The entry point of Robot Race. It tells the game registry where each part is."""

from pathlib import Path

from arena.core.registry import GameBox, bundled_folder, files_by_stem
from arena.games.robotrace.rules.game import RobotRace

_BOTS = bundled_folder("bots")

BOX = GameBox(
    game=RobotRace(),
    driver="arena.games.robotrace.adapters.driver:CourseDriver",
    program_player="arena.games.robotrace.adapters.program_player:ProgramPlayer",
    artist="arena.games.robotrace.view.artist:RaceArtist",
    program_input="arena.games.robotrace.adapters.program_input:transcribe",
    encoding="arena.games.robotrace.adapters.rl_encoding:RaceEncoding",
    program_words=("moves:", '"moves"', "'moves'"),
    # A file named random.py would hide Python's own module from the bots beside it.
    bots={
        "random": _BOTS / "random_walker.py",
        "greedy": _BOTS / "greedy.py",
        "smart": _BOTS / "smart.py",
        "champion": _BOTS / "champion.py",
    },
    idle_bot=Path(__file__).parent / "adapters" / "idle_bot.py",
    maps=files_by_stem(Path(__file__).parent / "maps", "*.dat"),
    configs=files_by_stem(bundled_folder("configs") / "robotrace", "*.yaml"),
    kits=Path(__file__).parent / "kits",
    flags=("number", "density", "allow_jumps", "mine_mode"),
)
