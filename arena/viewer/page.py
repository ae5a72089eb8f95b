"""Writes the viewer as one HTML file that works without a network."""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.viewer.scene_builder import ReplayScenes
from arena.viewer.viewer_data import Chunk, ViewerData, fault_texts

_SCRIPTS = "dom viewer_data paint board_view scoreboard inspector timeline playback viewer"
_SCRIPT_START, _SCRIPT_END = b"window.arenaFilm = ", b";\n"
_STYLES = ("layout", "panels")


def write_page(replay: Path, out: Path) -> None:
    replay_scenes = ReplayScenes(replay)
    if out.exists() and out.samefile(replay):
        raise InputError("is the replay itself. Give the page another name.", out)
    viewer_data = ViewerData(replay_scenes.builder)
    with atomic_write(out) as file:
        file.write(empty_page("load_embedded.js").encode())
        file.write(_json_element("head", viewer_data.head()))
        for chunk in _chunks(viewer_data, replay_scenes):
            file.write(_json_element("chunk", chunk))
        file.write(_json_element("ending", viewer_data.ending(replay_scenes.ending)))


def write_viewer(path: Path) -> None:
    """Writes the page of a site. With `?match=KEY`, it shows the match in matches/KEY.js."""
    with atomic_write(path) as file:
        file.write(empty_page("load_linked.js", script_sources="'self' file:").encode())


def viewer_script(
    replay: Path, aliases: Sequence[str] | None = None, *, logs: bool = False
) -> bytes:
    """Returns a match as a script, because a page on disk cannot load JSON."""
    replay_scenes = ReplayScenes(replay, aliases)
    viewer_data = ViewerData(replay_scenes.builder, logs=logs)
    parts = (
        viewer_data.head(),
        list(_chunks(viewer_data, replay_scenes)),
        # A tournament draws the seed from the real names, so it could give them away.
        viewer_data.ending(replay_scenes.ending) | ({"seed": ""} if aliases else {}),
    )
    return _SCRIPT_START + msgspec.json.encode(parts) + _SCRIPT_END


class _Head(msgspec.Struct):
    names: list[str]


class ViewerScript:
    """Reads what `viewer_script` returned. Damaged data raises `ValueError`."""

    def __init__(self, script: bytes) -> None:
        text = script.removeprefix(_SCRIPT_START).removesuffix(_SCRIPT_END)
        head, self._chunks, _ = msgspec.json.decode(text, type=tuple[_Head, list[Chunk], object])
        self.names = head.names

    def fault_texts(self) -> set[str]:
        return {text for chunk in self._chunks for text in fault_texts(chunk)}


def empty_page(loader: str, extra_policy: str = "", script_sources: str = "") -> str:
    """Returns the viewer without a match. The script `loader` in static/ loads and shows one.

    `extra_policy` adds to the content security policy, and `script_sources` says where further
    scripts may come from. The page has no closing tags, so data can be appended to it.
    """
    policy = page_policy(loader, extra_policy, script_sources)
    return _static("page.html").format(policy=policy, style=_style(), script=_script(loader))


def page_policy(loader: str, extra_policy: str = "", script_sources: str = "") -> str:
    """The content security policy of `empty_page`, for a server that also sends it as a header."""
    return (
        f"default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src {policy_hash(_style())}; "
        f"script-src {policy_hash(_script(loader))} {script_sources}; {extra_policy}"
    )


def _script(loader: str) -> str:
    return "\n".join([*(_static(f"{name}.js") for name in _SCRIPTS.split()), _static(loader)])


def _style() -> str:
    return "\n".join(_static(f"{name}.css") for name in _STYLES)


def _chunks(viewer_data: ViewerData, replay_scenes: ReplayScenes) -> Iterator[Chunk]:
    for step in replay_scenes.steps():
        if chunk := viewer_data.add(step):
            yield chunk
    if chunk := viewer_data.flush():
        yield chunk


def _static(name: str) -> str:
    return (files("arena.viewer") / "static" / name).read_text("utf-8")


def policy_hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _json_element(part: str, value: object) -> bytes:
    # Without a "<", no name can end the element or open a comment.
    text = msgspec.json.encode(value).replace(b"<", rb"\u003c")
    return b'<script type="application/json" data-part="%b">%b</script>\n' % (part.encode(), text)
