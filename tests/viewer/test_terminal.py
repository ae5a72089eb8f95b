import io

import pytest
from rich.console import Console
from rich.text import Text

from arena.core.replay.file_format import read_replay
from arena.viewer import terminal
from arena.viewer.scene_builder import SceneBuilder
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "samples"


def watch(game, monkeypatch, name="ada", **console):
    """What the last of three steps printed, the waits, and the show."""
    waits = []
    monkeypatch.setattr(terminal.time, "sleep", waits.append)
    monkeypatch.setattr(terminal.time, "monotonic", lambda: 100.0)
    header, records = read_replay(SAMPLES / f"{game}-v1.arena")
    builder = SceneBuilder(header, [name] * len(header.seats))
    file = io.StringIO()
    screen = terminal.TerminalView(
        builder, Console(file=file, _environ={"TERM": "xterm"}, **console), 4
    )
    for step in list(records)[:3]:
        start = file.tell()
        screen(step)
    printed = file.getvalue()[start:]
    screen.close()
    return printed, waits, builder


@pytest.mark.parametrize("game", ["robotrace", "roborally", "skyport"])
def test_a_pipe_gets_the_board_and_the_scores_at_once(game, monkeypatch):
    printed, waits, builder = watch(game, monkeypatch, width=300)
    for line, cells in zip(printed.splitlines()[1:], builder.artist.sketch(), strict=False):
        assert line.startswith("".join(cell.text for cell in cells).rstrip())
    for seat, panel in enumerate(builder.artist.still().panels):
        assert f"{seat + 1} ada {builder.score_name} {panel.score}" in printed
    assert "\x1b" not in printed
    assert not waits


def test_a_terminal_is_redrawn_in_place_at_the_framerate(monkeypatch):
    printed, waits, _ = watch("robotrace", monkeypatch, force_terminal=True, width=200, height=60)
    assert "\x1b[1A" in printed
    assert "enlarge" not in printed
    assert waits == [0, 0.25, 0.25]


def test_a_small_window_keeps_the_scores_and_says_what_it_needs(monkeypatch):
    printed, _, _ = watch("skyport", monkeypatch, force_terminal=True, width=50, height=8)
    lines = Text.from_ansi(printed.lstrip("\r")).plain.splitlines()
    assert "enlarge the window" in lines[0]
    assert "ada" in lines[1]
    assert len(lines) <= 8


def test_a_name_stays_text(monkeypatch):
    printed, _, _ = watch("robotrace", monkeypatch, "[red]\x1b[2J:x:", width=200)
    assert r"[red]\x1b[2J:x:" in printed
