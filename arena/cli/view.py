"""`arena view`"""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from arena.cli import options
from arena.cli.viewing import check_framerate, check_output_file, open_page, page_path
from arena.core.errors import InputError
from arena.core.text import printable


class Theme(StrEnum):
    light = "light"
    dark = "dark"


def view(
    replay: options.ReplayFile,
    out: Annotated[
        str | None, Option(metavar="FILE", help="Write FILE.html or FILE.gif, and open no browser.")
    ] = None,
    rounds: Annotated[
        str | None, Option(metavar="A-B", help="GIF: these rounds, as in 7, 10-20, 90- or -20.")
    ] = None,
    seat: Annotated[
        str | None, Option(metavar="N|NAME", help="GIF: what one seat saw. Seats count from 1.")
    ] = None,
    framerate: Annotated[float | None, Option(metavar="N", help="GIF: frames per second.")] = None,
    brief: Annotated[bool, Option("--brief", help="GIF: one picture for each round.")] = False,
    theme: Annotated[Theme | None, Option(help="GIF: its colours. Default: light.")] = None,
    size: Annotated[
        int | None,
        Option(metavar="PIXELS", min=200, max=2000, help="GIF: the board's size. Default: 720."),
    ] = None,
) -> None:
    """Watch a replay in the browser, or save it as a page or a GIF (see the GIF options)."""
    source, target = Path(replay), None if out is None else Path(out)
    if target:
        if target.suffix.lower() not in (".html", ".htm", ".gif"):
            raise InputError("--out needs a name that ends in .html or .gif.", out)
        check_output_file(target, [replay])
    if target and target.suffix.lower() == ".gif":
        from arena.cli.progress import progress_bar
        from arena.core.results import find_seat
        from arena.viewer.gif import write_gif
        from arena.viewer.scene_builder import ReplayScenes

        check_framerate(framerate)
        chosen = None if rounds is None else _round_range(rounds)
        scenes = ReplayScenes(source)
        played = scenes.ending.rounds
        with progress_bar(min(chosen[-1], played) if chosen else played) as advance:
            write_gif(
                scenes,
                target,
                rounds=chosen,
                seat=None if seat is None else find_seat(seat, scenes.builder.names),
                framerate=framerate,
                brief=brief,
                theme="dark" if theme == Theme.dark else "light",
                pixels=size or 720,
                on_round=advance,
            )
        print(f"GIF: {printable(str(target))}")
        return

    given = {"rounds": rounds, "seat": seat, "framerate": framerate, "theme": theme, "size": size}
    for name, value in (given | {"brief": brief or None}).items():
        if value is not None:
            raise InputError(f"--{name} needs --out FILE.gif. The page has controls of its own.")
    from arena.viewer.page import write_page

    page = target or page_path(source)
    write_page(source, page)
    print(f"Page: {printable(str(page))}")
    if not target:
        open_page(page)


def _round_range(text: str) -> range:
    from arena.core import limits

    found = re.fullmatch(r"(\d{0,9})(-?)(\d{0,9})", text.replace(" ", ""))
    if found and (found[1] or found[3]):
        first = int(found[1] or 0)
        last = int(found[3] or limits.ROUNDS) if found[2] else first
        if first <= last and (found[2] or not found[3]):
            return range(first, last + 1)
    raise InputError(f"--rounds takes a round or a range, as in 7, 10-20 or 90-, not '{text}'.")
