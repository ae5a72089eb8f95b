"""The entry point through which the arena finds RoboRally."""

from pathlib import Path

from arena.core.registry import GameBox, bundled_folder, files_by_stem
from arena.games.roborally.rules.game import MAPS_DIR, RoboRally

_BOTS = bundled_folder("bots") / "roborally"

BOX = GameBox(
    game=RoboRally(),
    driver="arena.games.roborally.adapters.driver:RallyDriver",
    program_player="arena.games.roborally.adapters.program_player:ProgramPlayer",
    server="arena.games.roborally.server.command:app",
    client="arena.games.roborally.client.command:app",
    artist="arena.games.roborally.view.artist:RallyArtist",
    program_input="arena.games.roborally.adapters.program_input:transcribe",
    encoding="arena.games.roborally.adapters.rl_encoding:RallyEncoding",
    program_words=("GAME_CHOICE",),
    bots={
        "random": _BOTS / "random_cards.py",
        "greedy": _BOTS / "greedy.py",
        "smart": _BOTS / "smart.py",
        "champion": _BOTS / "champion.py",
    },
    idle_bot=Path(__file__).parent / "adapters" / "idle_bot.py",
    maps=files_by_stem(MAPS_DIR, "*.txt"),
    configs=files_by_stem(bundled_folder("configs") / "roborally", "*.yaml"),
    kits=Path(__file__).parent / "kits",
    flags=("scenario", "dialect"),
)
