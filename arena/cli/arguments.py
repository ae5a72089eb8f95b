"""The parts of the command line that typer cannot parse by itself."""

from typing import TYPE_CHECKING, Any

from typer import Context
from typer.core import TyperCommand

from arena.core.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from arena.core.config import SettingOverride
    from arena.core.registry import GameBox


class ManyBotsCommand(TyperCommand):
    """Lets `--bots` take many values, which is how a shell expands `--bots bots/*.py`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        expanded: list[str] = []
        in_bots = False
        if args[:1] == ["--bots"]:
            raise InputError(f"name the game first, as in: arena {self.name} GAME --bots BOT...")
        for word in args:
            if word.startswith("-"):
                if in_bots and expanded[-1] == "--bots":
                    raise InputError("--bots needs at least one bot after it.")
                in_bots = word.partition("=")[0] == "--bots"
            elif in_bots and expanded[-1] != "--bots":
                expanded.append("--bots")
            expanded.append(word)
        return super().parse_args(ctx, expanded)


def game_overrides(
    context: Context, box: "GameBox", assignments: list[str] | None, **options: object
) -> list["SettingOverride"]:
    """Returns the settings from --set, then from the game's flags, then from `options`."""
    from arena.core.config import option_overrides, set_overrides

    overrides = [*set_overrides(assignments), *_flag_overrides(context, box)]
    return [*overrides, *option_overrides(**options)]


def _flag_overrides(context: Context, box: "GameBox") -> list["SettingOverride"]:
    """Reads a game's own flags from the arguments that the command itself does not know."""
    from arena.core.config import SettingOverride, normalised_key

    overrides = []
    remaining = list(reversed(context.args))
    while remaining:
        flag, equals, value = remaining.pop().partition("=")
        if not flag.startswith("-"):
            remedy = "Bots go after --bots, and each setting after a --set of its own."
            raise InputError(f"'{flag}{equals}{value}' was not expected. {remedy}")
        if normalised_key(flag) not in map(normalised_key, box.flags):
            options = [name for parameter in context.command.params for name in parameter.opts]
            hint = did_you_mean(flag, [*options, *(f"--{name}" for name in box.flags)])
            raise InputError(f"there is no option {flag}.{hint} Settings go after --set.")
        if not equals:
            value = remaining.pop() if remaining and not remaining[-1].startswith("--") else "true"
        overrides.append(SettingOverride(flag.lstrip("-"), value))
    return overrides
