"""`arena host`"""

import contextlib
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from arena.cli import options
from arena.cli.output import warn
from arena.core.errors import InputError
from arena.core.text import printable

if TYPE_CHECKING:
    from arena.host.server import Server

_EXTRA = ("fastapi", "python_multipart", "uvicorn")


def host(
    course: Annotated[str, Argument(metavar="COURSE.yaml", help="The course file.")],
    out: Annotated[
        str, Option(metavar="DIR", help="The folder for everything that the server stores.")
    ],
    address: Annotated[
        str,
        Option("--host", metavar="ADDRESS", help="Listen here. 0.0.0.0 lets other computers in."),
    ] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="Listen on this port. 0 takes a free one.")
    ] = 8000,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    public_url: Annotated[
        str | None,
        Option(metavar="URL", help="The address that students use, if a proxy is in front."),
    ] = None,
    show_links: Annotated[
        bool,
        Option("--show-links", help="Print a staff link and a student link, to try the server."),
    ] = False,
) -> None:
    """Run a course's website, with uploads, a live ladder and grades."""
    import logging
    from importlib.util import find_spec

    if not all(map(find_spec, _EXTRA)):
        raise InputError("the server needs more packages. Run: pip install 'course-arena[host]'")
    if not out.strip():
        raise InputError("--out needs the name of a folder.")
    from arena.host.server import open_server

    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.WARNING)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # the sender gets the error
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stops in the same way as Ctrl-C
    with (
        contextlib.suppress(KeyboardInterrupt),
        open_server(
            Path(course).expanduser(),
            Path(out).expanduser(),
            warn,
            host=address,
            port=port,
            workers=workers,
            scheduler=scheduler,
            public_url=public_url,
        ) as server,
    ):
        print("\n".join(map(printable, _welcome(server, show_links))), flush=True)
        server.run()
    print("The server has stopped. The same command starts it again.")


def _welcome(server: "Server", show_links: bool) -> list[str]:
    term, public_url = server.site.term, server.site.public_url
    lines = [f"{term.course.title} is running at {server.address}"]
    if public_url:
        lines.append(f"Students reach it at {public_url}")
    elif server.address.startswith(("http://127.", "http://[::1]")):
        lines.append("Only this computer can reach it. To let others in, put a proxy with HTTPS in")
        lines.append("front and add --public-url, or add --host 0.0.0.0 on a trusted network.")
    else:
        lines.append("Others on the network can read this traffic. For HTTPS, use a proxy.")
    lines.append(f"Everyone's personal link is in {term.folder.links}")
    if show_links:
        links = term.accounts.links()
        for role in ("staff", "student"):
            found = [link for person, link in links if person.role == role and link]
            lines += [f"{role.capitalize()} link: {link}" for link in found[:1]]
    return [*lines, "Press Ctrl-C to stop."]
