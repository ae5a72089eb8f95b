"""`arena view`, and the pictures that `arena run` makes."""

import os
import re
import sys
import tempfile
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from arena.cli.notes import note
from arena.core.errors import InputError
from arena.core.text import printable

_FRAMERATES = (0.1, 50)  # browsers slow down a GIF that asks for more


class Theme(StrEnum):
    light = "light"
    dark = "dark"


def view(
    replay: Annotated[str, Argument(metavar="REPLAY")],
    out: Annotated[
        str | None, Option(metavar="FILE", help="Write FILE.html or FILE.gif, and open nothing.")
    ] = None,
    rounds: Annotated[
        str | None, Option(metavar="A-B", help="GIF: these rounds, as in 7, 10-20, 90- or -20.")
    ] = None,
    seat: Annotated[
        str | None, Option(metavar="N|NAME", help="GIF: only what this seat saw. The first is 1.")
    ] = None,
    framerate: Annotated[float | None, Option(metavar="N", help="GIF: pictures a second.")] = None,
    brief: Annotated[bool, Option("--brief", help="GIF: one picture for each round.")] = False,
    theme: Annotated[Theme | None, Option(help="GIF: its colours. Default: light.")] = None,
    size: Annotated[
        int | None,
        Option(metavar="PIXELS", min=200, max=2000, help="GIF: the board's size. Default: 720."),
    ] = None,
) -> None:
    """Watch a replay in the browser, or save it as a page or an animated GIF."""
    source, target = Path(replay), None if out is None else Path(out)
    if target:
        if target.suffix.lower() not in (".html", ".htm", ".gif"):
            raise InputError("--out needs a name that ends in .html or .gif.", out)
        check_target(target, [replay])
    if target and target.suffix.lower() == ".gif":
        from arena.cli.live import progress_bar
        from arena.core.results import find_seat
        from arena.viewer.gif import write_gif
        from arena.viewer.show import Rerun

        check_framerate(framerate)
        chosen = None if rounds is None else _round_range(rounds)
        rerun = Rerun(source)
        played = rerun.ending.rounds
        with progress_bar(min(chosen[-1], played) if chosen else played) as advance:
            write_gif(
                rerun,
                target,
                rounds=chosen,
                seat=None if seat is None else find_seat(seat, rerun.show.names),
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


def page_path(replay: Path | None) -> Path:
    """Beside the replay if it can be: a browser in a sandbox has a temporary folder of its own."""
    if replay and replay.is_file() and os.access(replay.parent, os.W_OK):
        return replay.with_name(f"{replay.name}.html")
    handle, name = tempfile.mkstemp(".html", "arena-")
    os.close(handle)
    Path(name).unlink()  # only the name is wanted, in case the replay is refused
    return Path(name)


def open_page(page: Path) -> None:
    import webbrowser

    from arena.cli.live import guarded_stdout

    # Without a desktop, Python would start a text browser, which cannot show the page.
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    has_desktop = sys.platform in ("win32", "darwin") or any(map(os.environ.get, signs))
    with guarded_stdout():
        if not (has_desktop and webbrowser.open(page.resolve().as_uri())):
            note(f"no browser was found. Open {page.resolve()} in one.")


def check_framerate(framerate: float | None) -> None:
    least, most = _FRAMERATES
    if framerate is not None and not least <= framerate <= most:
        raise InputError(f"--framerate must be from {least} to {most}, not {framerate:g}.")


def check_target(path: Path, inputs: Iterable[str]) -> None:
    """Refuses a file that cannot be written now, rather than after the work."""
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise InputError("this command needs that file. Choose another name.", path)
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file. Choose another name.", path)
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        problem = f"cannot be written ({error.strerror}). Choose another place."
        raise InputError(problem, path) from None


def _round_range(text: str) -> range:
    from arena.core import limits

    found = re.fullmatch(r"(\d{0,9})(-?)(\d{0,9})", text.replace(" ", ""))
    if found and (found[1] or found[3]):
        first = int(found[1] or 0)
        last = int(found[3] or limits.ROUNDS) if found[2] else first
        if first <= last and (found[2] or not found[3]):
            return range(first, last + 1)
    raise InputError(f"--rounds takes a round or a range, as in 7, 10-20 or 90-, not '{text}'.")
