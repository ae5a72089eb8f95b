"""Tools in a home folder run in the sandbox, and the rest of that folder stays hidden."""

import contextlib
import os

import pytest

from arena.core.errors import BotError
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.visible_paths import toolchain
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir
from tests.support import require_sandbox
from tests.transports.matches import script
from tests.transports.sandbox.test_sandbox import run, shell

RUST, MAVEN = ".rustup/toolchains/stable", ".sdkman/candidates/maven"
TOOLS = {"cargo": RUST, "node": ".nvm/versions/node/v22", "mvn": f"{MAVEN}/3", "ghc": "conda"}
HIDDEN = [
    *(".cargo/credentials.toml", ".cargo/bin/mine", ".nvm/versions/node/v22/etc/npmrc"),
    *(f"{MAVEN}/3/conf/settings.xml", "conda/conda-meta/state", "conda/.condarc", "notes"),
]


@pytest.fixture
def home(tmp_path, monkeypatch):
    require_sandbox()
    home = tmp_path / "home"
    for name in HIDDEN:
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text("secret")
    for tool, prefix in TOOLS.items():
        script(home / prefix / "bin" / tool, f"echo {tool}")
    script(home / "bin/own-tool", "")
    script(home / ".cargo/bin/rustup", f"echo {home / RUST}/bin/rustc")
    (home / ".cargo/bin/rustc").symlink_to("rustup")
    (home / MAVEN / "current").symlink_to("3")
    prefixes = [".cargo", TOOLS["node"], f"{MAVEN}/current", "conda", ""]
    path = ":".join(str(home / prefix / "bin") for prefix in prefixes)
    monkeypatch.setenv("PATH", path, prepend=os.pathsep)
    monkeypatch.setenv("HOME", str(home))
    toolchain.cache_clear()
    yield home
    toolchain.cache_clear()


def test_tools_run_and_their_neighbours_are_hidden(home, tmp_path):
    (tmp_path / "bot").mkdir()
    with contextlib.closing(MatchDir(SandboxLimits())) as match_dir:
        seat_dir = SeatDir(match_dir, tmp_path / "bot", 1)
        assert shell(seat_dir, "; ".join(TOOLS)).split() == list(TOOLS)
        assert shell(seat_dir, f"cd {home}; ls -d conda {' '.join(HIDDEN)}") == "conda"
        with pytest.raises(BotError, match="a place that the sandbox does not show"):
            run(seat_dir, "own-tool")
