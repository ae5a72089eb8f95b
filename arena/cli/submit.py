"""`arena submit`"""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from arena.cli import options
from arena.cli.output import warn
from arena.core.errors import InputError
from arena.core.text import counted, printable

_LISTED_FILES = 8
_STORED = "Your upload is stored, and its verdict will be on the course's website."


def submit(
    game: Annotated[str, Argument(metavar="GAME", help="A game of your course.")],
    bot: Annotated[
        str,
        Argument(
            metavar="BOT",
            help="A file, folder or archive. A Python file is sent with the files that it imports.",
        ),
    ],
    to: Annotated[
        str | None,
        Option(metavar="LINK", help="Your personal link. Default: the link that you used last."),
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Upload BOT to your course's server. The exit status is 0 only if it is accepted."""
    import os

    from arena.host.client.connection import Connection, ServerError
    from arena.host.client.packing import pack
    from arena.host.client.saved_link import link_file, save_link, saved_link

    link = saved_link() if to is None else to.strip()
    if link is None:
        raise InputError("add --to LINK, with the personal link that your instructor gave you.")
    if not bot.strip():
        raise InputError("name the bot, as in: arena submit GAME BOT")
    connection = Connection(link)
    package = pack(Path(os.path.expanduser(bot)))  # noqa: PTH111 (pathlib raises on ~nobody)
    me = connection.me()
    if to is not None:
        try:
            save_link(link)
        except OSError as error:
            warn(f"the link cannot be saved in {link_file()} ({error.strerror}).")

    def say(*lines: str) -> None:
        for line in lines:
            print(printable(line), file=sys.stderr if as_json else sys.stdout, flush=True)

    if package.contents:
        say(_packed(package.contents))
    upload = connection.upload(game, package)
    say(
        f"{connection.server} received {package.name} from {me['name']} (team {me['team']}).",
        f"  upload    {upload['id']}",
        f"  received  {upload['received_at']}",
        f"  sha256    {upload['sha256']}",
    )
    if upload["late"]:
        say("It came after your deadline, so it does not count for your grade.")
    try:
        say("Waiting for the verdict...")
        upload = connection.verdict(upload, warn)
        say(*_verdict(upload).splitlines())
    except KeyboardInterrupt:
        say(_STORED)
    except (ServerError, InputError) as error:
        say(str(error), _STORED)
    if as_json:
        print(json.dumps(upload, indent=2))
    if upload["state"] != "accepted":
        raise typer.Exit(1)


def _packed(names: list[str]) -> str:
    more = ", ..." if len(names) > _LISTED_FILES else ""
    return f"Packed {counted(len(names), 'file')}: {', '.join(names[:_LISTED_FILES])}{more}"


def _verdict(upload: dict[str, Any]) -> str:
    if upload["state"] == "accepted":
        return "Accepted: your bot works."
    if upload["state"] == "replaced":
        return "Replaced: your team has sent a newer upload."
    details = f"\n{upload['log']}" if upload.get("log") else ""
    return f"Broken: {upload['problem']}{details}\nA broken upload never replaces one that works."
