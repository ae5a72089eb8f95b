"""What `arena view` and `arena run` share: where a page or a GIF goes, and the browser."""

import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from arena.cli.output import guarded_stdout, warn
from arena.core.errors import InputError

_FRAMERATES = (0.1, 50)  # browsers slow down a GIF that asks for more


def page_path(replay: Path | None) -> Path:
    """Prefers the replay's folder, because some browsers cannot read the temporary folder."""
    if replay and replay.is_file() and os.access(replay.parent, os.W_OK):
        return replay.with_name(f"{replay.name}.html")
    handle, name = tempfile.mkstemp(".html", "arena-")
    os.close(handle)
    Path(name).unlink()  # only the name is wanted, in case the replay is refused
    return Path(name)


def open_page(page: Path) -> None:
    import webbrowser

    # Without a desktop, Python would start a text browser, which cannot show the page.
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    has_desktop = sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))
    with guarded_stdout():
        if not (has_desktop and webbrowser.open(page.resolve().as_uri())):
            warn(f"no browser was found. Open {page.resolve()} in one.")


def check_framerate(framerate: float | None) -> None:
    least, most = _FRAMERATES
    if framerate is not None and not least <= framerate <= most:
        raise InputError(f"--framerate must be from {least} to {most}, not {framerate:g}.")


def check_output_file(path: Path, inputs: Iterable[str]) -> None:
    """Checks that the file can be written, before the slow work of making it starts."""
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
