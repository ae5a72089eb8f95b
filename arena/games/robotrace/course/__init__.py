"""The modules of APBC's simulator that bots import, as in `import game_utils`.

Each `__all__` lists exactly what `import *` gives in APBC, including the module's own imports.
A bot may therefore use `np` without importing it, and our imports never replace a bot's names.
"""

# The fingerprints of the files that APBC handed out from 2021 to 2026. Such a copy beside a bot
# gives way to the module here. `game_utils` and `simulator` always do, since the rules are ours.
UNCHANGED_COPIES = {
    "player_base": ("b743381f030637b0",),
    "shortestpaths": (
        "78767a18f2e43f45",
        "60fd2285c6a7f4df",  # the same with `Game.game_utils`, from 2022
    ),
}
