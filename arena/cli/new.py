"""`arena new`"""

import contextlib
import os
from pathlib import Path
from typing import Annotated

import typer

from arena.cli import options
from arena.cli.output import command_line
from arena.core.errors import InputError, did_you_mean
from arena.core.text import printable

_README = "README.md"


def new(
    game: options.Game,
    folder: Annotated[str, typer.Argument(metavar="DIR", help="The folder, which names the bot.")],
    language: Annotated[
        str, typer.Option(metavar="NAME", help="python, java, javascript or c; see `arena games`.")
    ] = "python",
) -> None:
    """Write a small working bot into a folder. No file is ever overwritten."""
    from arena.core.registry import find_game

    box = find_game(game)
    name, kits = box.game.name, box.kits_by_language()
    if not kits:
        raise InputError(f"{name} comes with no starter kit.")
    if language.lower() not in kits:
        hint = did_you_mean(language, kits) or f" Its kits are: {', '.join(kits)}."
        raise InputError(f"{name} has no kit for '{language}'.{hint}")

    target = Path(os.path.expanduser(folder))  # noqa: PTH111
    files = _read_kit(kits[language.lower()])
    if _README in files:
        commands = _commands(name, target.resolve().name, list(box.bots))
        files[_README] += (
            f"\n## Play it\n\nFrom the folder above:\n\n```sh\n{commands}```\n".encode()
        )
    _write_all_or_none(files, target)
    print(printable(f"Wrote {', '.join(files)} to {target}. Next:\n"))
    print(printable(_commands(name, str(target), list(box.bots))), end="")


def _read_kit(kit: Path) -> dict[str, bytes]:
    # Folders are skipped, because an installer leaves a __pycache__ there.
    return {path.name: path.read_bytes() for path in sorted(kit.iterdir()) if path.is_file()}


def _write_all_or_none(files: dict[str, bytes], target: Path) -> None:
    if taken := [name for name in files if os.path.lexists(target / name)]:
        problem = f"already has {', '.join(taken)}, so nothing was written."
        raise InputError(f"{problem} Choose another folder.", target)
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"cannot be made a folder ({error.strerror}). Choose another name."
        raise InputError(problem, target) from None
    with contextlib.ExitStack() as undo:
        for name, data in files.items():
            with (target / name).open("xb") as file:
                undo.callback((target / name).unlink)
                file.write(data)
        undo.pop_all()


def _commands(game: str, folder: str, bundled: list[str]) -> str:
    # Without "./", such a name would mean a bundled bot or an option.
    bot = f"./{folder}" if folder in bundled or folder.startswith("-") else folder
    run = command_line("run", game, "--bots", bot, next(iter(bundled), bot), "--view")
    return f"{run}\n{command_line('check', game, bot)}\n"
