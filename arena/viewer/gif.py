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

_TRANSPARENT = 255  # the colour index that leaves a pixel as it was
_END_PAUSE_SECONDS = 2  # added to the last picture, before the loop starts again
# Smoothed edges and translucent shapes need each colour mixed with these, in these shares.
_BLENDS = {"floor": (0.25, 0.5, 0.7, 0.85), "ink": (0.35, 0.7), "white": (0.5,), "grass": (0.6,)}


def write_gif(
    replay: ReplayScenes,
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
    builder, played = replay.builder, replay.ending.rounds
    if rounds and rounds.start > played:
        raise InputError(f"this match has only {counted(played, 'round')}. Choose from those.")
    if seat is not None and not all(builder.artist.size):
        raise InputError("this game has no drawing, so there is no view of one seat.")
    with atomic_write(out) as file, replay.refuse_if_damaged():
        renderer = FrameRenderer(builder, theme, seat, pixels)
        scenes = _scenes(replay, rounds or range(played + 1), brief, on_round)
        pictures = (renderer.picture(scene, title) for scene, title in scenes)
        _encode(pictures, file, _colour_table(renderer.colours), framerate or builder.artist.pace)


def _scenes(
    replay: ReplayScenes, rounds: range, brief: bool, on_round: Callable[[int], None]
) -> Iterator[tuple[Scene, str]]:
    """Yields each scene with its title. The last one shows the state after these rounds."""
    shown_round = None
    for step in replay.steps():
        on_round(step.round)
        if step.round >= rounds.stop:
            yield replace(step.scenes[0], caption=""), f"After round {rounds[-1]}"
            return
        if not step.replies:
            players = zip(replay.builder.names, replay.ending.players, strict=True)
            winners = ", ".join(name for name, player in players if player.rank == 1)
            scene = replace(step.scenes[0], caption=f"First place: {winners}")
            yield scene, f"After round {step.round}"
        elif step.round in rounds and not (brief and step.round in (0, shown_round)):
            shown_round = step.round
            for scene in step.scenes[: 1 if brief else None]:
                yield scene, f"Round {step.round}" if step.round else "Set-up"


def _colour_table(colours: dict[Colour, str]) -> Image.Image:
    """All frames share one table, so nothing flickers and unchanged pixels need not be stored."""
    pure = np.array([ImageColor.getrgb(colour) for colour in dict.fromkeys(colours.values())])
    mixed = [
        pure * (1 - share) + np.array(ImageColor.getrgb(colours[name])) * share
        for name, shares in _BLENDS.items()
        for share in shares
    ]
    # Pillow matches colours to within four levels, so a similar blend could replace a pure colour.
    kept = list(pure)
    for colour in np.concatenate(mixed):
        if abs(np.array(kept) - colour).max(axis=1).min() > 7:
            kept.append(colour)
    table = Image.new("P", (1, 1))
    table.putpalette(np.array(kept[:_TRANSPARENT]).round().astype(np.uint8).tobytes())
    return table


def _encode(
    pictures: Iterable[Image.Image], file: BinaryIO, table: Image.Image, framerate: float
) -> None:
    """Writes frame by frame, because Pillow's `save` keeps every picture in memory."""
    before = None
    for number, picture in enumerate(pictures):
        indexed = picture.quantize(palette=table, dither=Image.Dither.NONE)
        now = np.asarray(indexed)
        if before is None:
            indexed.putpalette(bytes(table.getpalette() or ()).ljust(3 * 256, b"\0"))
            file.writelines(GifImagePlugin.getheader(indexed, info={"loop": 0})[0])
        else:
            indexed = Image.fromarray(np.where(now == before, np.uint8(_TRANSPARENT), now))
        # A GIF counts in hundredths of a second. Rounding the total keeps the rate exact.
        delay = round(100 * (number + 1) / framerate) - round(100 * number / framerate)
        _write_frame(file, indexed, 10 * delay)
        before = now
    _write_frame(file, Image.new("L", (1, 1), _TRANSPARENT), 1000 * _END_PAUSE_SECONDS)
    file.write(b";")


def _write_frame(file: BinaryIO, indexed: Image.Image, milliseconds: int) -> None:
    blocks = GifImagePlugin.getdata(
        indexed, duration=milliseconds, transparency=_TRANSPARENT, disposal=1
    )
    file.writelines(blocks)
    blocks.clear()  # Pillow keeps this list in a reference cycle, so it would be freed late.
