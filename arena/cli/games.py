"""`arena games`"""

import dataclasses
from typing import Annotated

import typer


def games(
    game: Annotated[str | None, typer.Argument(metavar="[GAME]", help="Only this game.")] = None,
) -> None:
    """List the games, each with its bots, maps and settings."""
    from arena.cli import terminal
    from arena.core.registry import find_game, game_names

    console = terminal.console()
    for name in [game] if game else game_names():
        box = find_game(name)
        console.print(box.game.name, style="bold")
        console.print(f"{box.game.summary}\n")
        lists = {
            "seats": [f"{box.game.seats[0]} to {box.game.seats[-1]}"],
            "bots": box.bots,
            "maps": box.maps,
            "configs": box.configs,
            "kits": box.kits_by_language(),
            "flags": [f"--{flag}" for flag in box.flags],
        }
        for heading, names in lists.items():
            if names:
                console.print(f"{heading + ':':9}{', '.join(names)}")
        table = terminal.table()
        table.add_column("setting", no_wrap=True)
        table.add_column("default", no_wrap=True)
        table.add_column("meaning")
        for field in dataclasses.fields(box.game.settings_type):
            aliases = "".join(f" (also {alias})" for alias in field.metadata["aliases"])
            meaning = field.metadata["meaning"] + aliases
            table.add_row(field.name, str(field.default).lower(), meaning)
        console.print()
        terminal.show(console, table)
        console.print()
    console.print("Change a setting with --set KEY=VALUE or --config FILE. You can also write its")
    console.print("name in camelCase: startTimeout means start_timeout.")
