"""The viewer as one HTML file, which asks the network for nothing."""

import base64
import hashlib
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.viewer.scene_builder import ReplayScenes
from arena.viewer.viewer_data import Chunk, ViewerData

_SCRIPTS = (
    "dom",
    "film",
    "paint",
    "stage",
    "scoreboard",
    "inspector",
    "timeline",
    "player",
    "viewer",
)
_STYLES = ("layout", "panels")


def write_page(replay: Path, out: Path) -> None:
    rerun = ReplayScenes(replay)
    if out.exists() and out.samefile(replay):
        raise InputError("is the replay itself. Give the page another name.", out)
    film = ViewerData(rerun.show)
    with atomic_write(out) as file:
        file.write(empty_page("embedded.js").encode())
        file.write(_data("head", film.head()))
        for reel in _reels(film, rerun):
            file.write(_data("reel", reel))
        file.write(_data("finale", film.finale(rerun.ending)))


def write_viewer(path: Path) -> None:
    """One page for many matches: `?match=KEY` shows the `viewer_script` in matches/KEY.js."""
    with atomic_write(path) as file:
        file.write(empty_page("linked.js", scripts="'self' file:").encode())


def viewer_script(replay: Path) -> bytes:
    """A match without its logs. It is a script because a page on disk may load nothing else."""
    rerun = ReplayScenes(replay)
    film = ViewerData(rerun.show, logs=False)
    parts = (film.head(), list(_reels(film, rerun)), film.finale(rerun.ending))
    return b"window.arenaFilm = %b;\n" % msgspec.json.encode(parts)


def empty_page(source: str, allow: str = "", scripts: str = "") -> str:
    """The viewer without a match. The script `source`, in static/, fetches one and shows it.

    `allow` adds to the content security policy, such as "connect-src 'self'". `scripts` says where
    further scripts may come from. HTML needs no closing tags, so that data may follow.
    """
    script = "\n".join([*(_static(f"{name}.js") for name in _SCRIPTS), _static(source)])
    style = "\n".join(_static(f"{name}.css") for name in _STYLES)
    policy = (
        f"default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src {_digest(style)}; script-src {_digest(script)} {scripts}; {allow}"
    )
    return _static("page.html").format(policy=policy, style=style, script=script)


def _reels(film: ViewerData, rerun: ReplayScenes) -> Iterator[Chunk]:
    for act in rerun.acts():
        if reel := film.add(act):
            yield reel
    if reel := film.cut():
        yield reel


def _static(name: str) -> str:
    return (files("arena.viewer") / "static" / name).read_text("utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _data(part: str, value: object) -> bytes:
    # Without a "<", no name can end the element or open a comment.
    text = msgspec.json.encode(value).replace(b"<", rb"\u003c")
    return b'<script type="application/json" data-part="%b">%b</script>\n' % (part.encode(), text)
