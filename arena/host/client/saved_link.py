"""Remembers a student's link, in a file that only this user can read."""

import os
from pathlib import Path

import typer

from arena.core.files.atomic_write import atomic_write


def link_file() -> Path:
    return Path(typer.get_app_dir("arena")) / "link"


def saved_link() -> str | None:
    try:
        return link_file().read_text("utf-8", errors="replace").strip() or None
    except FileNotFoundError:
        return None


def save_link(link: str) -> None:
    path = link_file()
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with atomic_write(path) as file:
        os.chmod(file.name, 0o600)  # noqa: PTH101 (while it is still empty)
        file.write(f"{link}\n".encode())
