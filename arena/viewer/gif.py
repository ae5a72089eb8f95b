"""Makes an animated GIF of a replay, one picture at a time."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
from msgspec.structs import replace
from PIL import GifImagePlugin, Image, ImageColor

from arena.core.drawing.artist import Scene
from arena.core.drawing.shapes import Colour
from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.text import counted
from arena.viewer.frame_renderer import FrameRenderer
from arena.viewer.palette import Theme
from arena.viewer.scene_builder import ReplayScenes

_CLEAR = 255  # the colour index that leaves a pixel as it was
_HOLD_SECONDS = 2  # added to the last picture, before the loop starts again
# Smoothed edges and translucent shapes need each colour mixed with these, in these shares.
_MIXES = {"floor": (0.25, 0.5, 0.7, 0.85), "ink": (0.35, 0.7), "white": (0.5,), "grass": (0.6,)}


def write_gif(
    rerun: ReplayScenes,
    out: Path,
    *,
    rounds: range | None = None,
    seat: int | None = None,
    framerate: float | None = None,
    brief: bool = False,
    theme: Theme = "light",
    pixels: int = 720,
    on_round: Callable[[int], None] = lambda _: None,
) -> None:
    """A `brief` GIF has one picture for each round, in place of all its scenes."""
    show, played = rerun.show, rerun.ending.rounds
    if rounds and rounds.start > played:
        raise InputError(f"this match has only {counted(played, 'round')}. Choose from those.")
    if seat is not None and not all(show.artist.size):
        raise InputError("this game has no drawing, so there is no view of one seat.")
    with atomic_write(out) as file, rerun.damage():
        poster = FrameRenderer(show, theme, seat, pixels)
        scenes = _scenes(rerun, rounds or range(played + 1), brief, on_round)
        pictures = (poster.picture(scene, title) for scene, title in scenes)
        _encode(pictures, file, _colour_table(poster.colours), framerate or show.artist.pace)


def _scenes(
    rerun: ReplayScenes, rounds: range, brief: bool, on_round: Callable[[int], None]
) -> Iterator[tuple[Scene, str]]:
    """Each with its title. The last shows how things stand after these rounds."""
    shown = None
    for act in rerun.acts():
        on_round(act.round)
        if act.round >= rounds.stop:
            yield replace(act.scenes[0], caption=""), f"After round {rounds[-1]}"
            return
        if not act.replies:
            winners = [player.rank == 1 for player in rerun.ending.players]
            names = [name for name, won in zip(rerun.show.names, winners, strict=True) if won]
            caption = f"First place: {', '.join(names)}"
            yield replace(act.scenes[0], caption=caption), f"After round {act.round}"
        elif act.round in rounds and not (brief and act.round in (0, shown)):
            shown = act.round
            for scene in act.scenes[: 1 if brief else None]:
                yield scene, f"Round {act.round}" if act.round else "Set-up"


def _colour_table(colours: dict[Colour, str]) -> Image.Image:
    """One for the whole GIF, so that nothing flickers, and what stands still need not be stored."""
    pure = np.array([ImageColor.getrgb(colour) for colour in dict.fromkeys(colours.values())])
    mixed = [
        pure * (1 - share) + np.array(ImageColor.getrgb(colours[name])) * share
        for name, shares in _MIXES.items()
        for share in shares
    ]
    # Pillow matches colours to within four levels, so a near neighbour could displace a pure one.
    kept = list(pure)
    for colour in np.concatenate(mixed):
        if abs(np.array(kept) - colour).max(axis=1).min() > 7:
            kept.append(colour)
    table = Image.new("P", (1, 1))
    table.putpalette(np.array(kept[:_CLEAR]).round().astype(np.uint8).tobytes())
    return table


def _encode(
    pictures: Iterable[Image.Image], file: BinaryIO, table: Image.Image, framerate: float
) -> None:
    """Pillow's own `save` would keep every picture until the end."""
    before = None
    for number, picture in enumerate(pictures):
        indexed = picture.quantize(palette=table, dither=Image.Dither.NONE)
        now = np.asarray(indexed)
        if before is None:
            indexed.putpalette(bytes(table.getpalette() or ()).ljust(3 * 256, b"\0"))
            file.writelines(GifImagePlugin.getheader(indexed, info={"loop": 0})[0])
        else:
            indexed = Image.fromarray(np.where(now == before, np.uint8(_CLEAR), now))
        # A GIF counts in hundredths of a second. Rounding the sum keeps the rate true.
        delay = round(100 * (number + 1) / framerate) - round(100 * number / framerate)
        _append(file, indexed, 10 * delay)
        before = now
    _append(file, Image.new("L", (1, 1), _CLEAR), 1000 * _HOLD_SECONDS)
    file.write(b";")


def _append(file: BinaryIO, indexed: Image.Image, milliseconds: int) -> None:
    blocks = GifImagePlugin.getdata(indexed, duration=milliseconds, transparency=_CLEAR, disposal=1)
    file.writelines(blocks)
    blocks.clear()  # Pillow holds the list in a cycle, which only a rare full collection frees
