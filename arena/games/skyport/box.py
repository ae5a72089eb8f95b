"""The entry point through which the arena finds Skyport's parts."""

from pathlib import Path

from arena.core.registry import GameBox, bundled_folder, files_by_stem
from arena.games.skyport.rules.game import Skyport

_BOTS = bundled_folder("bots") / "skyport"

BOX = GameBox(
    game=Skyport(),
    driver="arena.games.skyport.adapters.driver:SkyportDriver",
    program_player="arena.games.skyport.adapters.program_player:ProgramPlayer",
    artist="arena.games.skyport.view.artist:SkyportArtist",
    server="arena.games.skyport.server.command:app",
    client="arena.games.skyport.client.command:app",
    program_input="arena.games.skyport.adapters.program_input:transcribe",
    encoding="arena.games.skyport.adapters.rl_encoding:SkyportEncoding",
    program_words=("gamestate", "send_handshake", "send_loadout"),
    bots={
        "random": _BOTS / "random_actions.py",
        "greedy": _BOTS / "greedy.py",
        "smart": _BOTS / "smart.py",
        "champion": _BOTS / "champion.py",
    },
    idle_bot=Path(__file__).parent / "adapters" / "idle_bot.py",
    maps=files_by_stem(Path(__file__).parent / "maps", "*.skyportmap"),
    configs=files_by_stem(bundled_folder("configs") / "skyport", "*.yaml"),
    kits=Path(__file__).parent / "kits",
    flags=("seconds", "turn-time", "dialect"),
)
