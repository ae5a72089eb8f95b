"""links.csv, for a mail merge. It is the only place that has the tokens themselves."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from arena.core.files.atomic_write import atomic_write
from arena.host.records import Person
from arena.host.refusals import refusing_a_full_disk
from arena.host.storage.folder import sync_folder

_TOKEN = re.compile(rb"/login/([\w-]+)")


def read_tokens(path: Path) -> list[str]:
    """Also finds them after a spreadsheet has saved the file with other separators or in UTF-16."""
    data = path.read_bytes() if path.exists() else b""
    return [token.decode() for token in _TOKEN.findall(data.replace(b"\0", b""))]


def write_links(path: Path, links: Iterable[tuple[Person, str]]) -> None:
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["name", "email", "team", "role", "link"])
    for person, link in links:
        table.writerow(
            [*map(_as_text, (person.name, person.email, person.team)), person.role, link]
        )
    data = text.getvalue().encode()
    if not path.exists() or path.read_bytes() != data:  # so a server can start on a full disk
        with refusing_a_full_disk(), atomic_write(path) as file:
            file.write(data)
        sync_folder(path.parent)
    path.chmod(0o600)  # until here, the mode of its folder has kept it private


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
