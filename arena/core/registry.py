"""Finds bundled games and plug-in games through the entry point `arena.games`."""

import dataclasses
import functools
import os
from collections.abc import Callable, Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from arena.core.config import SettingOverride, build_settings, read_config
from arena.core.dice import Dice
from arena.core.errors import InputError, did_you_mean
from arena.core.files.text_reader import read_text
from arena.core.game import Game, State
from arena.core.settings import Settings
from arena.core.text import counted

ENTRY_POINT = "arena.games"


@dataclasses.dataclass(frozen=True, kw_only=True)
class GameBox:
    """A game's rules, together with its bots, maps, artist and other optional parts."""

    game: Game[Any]
    # These are named as "module:name", to be imported only in the process that needs them.
    driver: str | None = None  # the `Driver` that calls a Python bot (default: `decide`)
    program_player: str | None = None  # the `Player` that talks to a program (default: JSON lines)
    program_input: str | None = None  # the `Transcriber` that rebuilds a program's input
    artist: str | None = None  # the `Artist` that draws it; without one it is shown as text
    encoding: str | None = None  # the `Encoding` that `arena.rl` uses for training
    server: str | None = None  # the typer app behind `arena serve`
    client: str | None = None  # the typer app behind `arena join`
    program_words: tuple[str, ...] = ("answer",)  # any program of this game contains one of them
    bots: Mapping[str, Path] = dataclasses.field(default_factory=dict)
    maps: Mapping[str, Path] = dataclasses.field(default_factory=dict)
    configs: Mapping[str, Path] = dataclasses.field(default_factory=dict)
    kits: Path | None = None  # holds a folder for each language, which `arena new` copies
    flags: tuple[str, ...] = ()  # settings that `arena run` also takes as --name
    idle_bot: Path | None = None  # a Python bot that does nothing (default: it answers None)

    def __post_init__(self) -> None:
        if not (self.driver or hasattr(self.game, "request_type")):
            raise TypeError(f"{self.game.name} needs a request_type, or a driver of its own")

    @property
    def driver_source(self) -> str:
        """What a `BotRunner` imports: the game's driver, or the game itself if it has none."""
        rules = type(self.game)
        return self.driver or f"{rules.__module__}:{rules.__qualname__}"

    def read_config(self, name: str | None) -> list[SettingOverride]:
        if not name:
            return []
        path = find_file(name, self.configs, "config")
        return read_config(path, self.game.name, self.game.settings_type)

    def settings(self, config: str | None, choices: Iterable[SettingOverride]) -> Settings:
        """The defaults, changed by the config and then by `choices`."""
        settings_type: type[Settings] = self.game.settings_type
        return build_settings(settings_type, [*self.read_config(config), *choices])

    def make_map(self, settings: Settings, seats: int, seed: int) -> str:
        return self.game.make_map(settings, seats, Dice(seed, "map"))

    def read_map(self, name: str, warn: Callable[[str], None]) -> str:
        path = find_file(name, self.maps, "map")
        try:
            return self.game.tidy_map(read_text(path), lambda text: warn(f"{path}, {text}"))
        except InputError as error:
            raise error.in_file(path) from None

    def kits_by_language(self) -> dict[str, Path]:
        return files_by_stem(self.kits, "*/") if self.kits else {}

    def check_seats(self, seats: int) -> None:
        allowed = self.game.seats
        if seats not in allowed:
            least = f"{allowed[0]} to " if len(allowed) > 1 else ""
            problem = f"{self.game.name} is for {least}{counted(allowed[-1], 'bot')}"
            raise InputError(f"{problem}, not {seats}.")

    def start(self, settings: Settings, map_text: str, seats: int, seed: int) -> State[Any, Any]:
        self.check_seats(seats)
        return self.game.start(settings, map_text, seats, Dice(seed, "rules"))


@functools.cache
def _entry_points() -> metadata.EntryPoints:
    """Finding them reads every installed package's metadata, which is too slow for each match."""
    return metadata.entry_points(group=ENTRY_POINT)


def game_names() -> list[str]:
    return sorted(_entry_points().names)


def find_game(name: str) -> GameBox:
    for entry in _entry_points().select(name=name.lower()):
        box: GameBox = entry.load()
        return box
    names = game_names()
    hint = did_you_mean(name, names) or f" The games are: {', '.join(names)}."
    raise InputError(f"there is no game '{name}'.{hint}")


def find_file(name: str, bundled: Mapping[str, Path], what: str) -> Path:
    """Returns the user's file if it exists, and otherwise the bundled file of that name."""
    # This uses os.path, since pathlib raises on a name that is too long or has an unknown ~user.
    path = os.path.expanduser(name)  # noqa: PTH111
    if name in bundled and not os.path.isfile(path):  # noqa: PTH113
        return bundled[name]
    if not os.path.exists(path):  # noqa: PTH110
        hint = did_you_mean(name, bundled) or f" The bundled ones are: {', '.join(bundled)}."
        hint = hint if bundled else " This game bundles none."
        raise InputError(f"there is no {what} '{name}', as a file or bundled.{hint}")
    return Path(path)


def bundled_folder(name: str) -> Path:
    """Finds `bots` or `configs`. A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    inside = package / "bundled" / name
    return inside if inside.is_dir() else package.parent / name


def files_by_stem(folder: Path, pattern: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob(pattern))}
