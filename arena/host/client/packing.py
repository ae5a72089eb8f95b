"""Turns a file, a folder or an archive into the one file that is uploaded."""

import io
import stat
import zipfile
from pathlib import Path
from typing import NamedTuple

from arena.core.errors import InputError
from arena.unpacking.file_names import plain_name
from arena.unpacking.find_bot import with_imports
from arena.unpacking.notebooks import notebook_code
from arena.unpacking.unpack import Files, ReadOptions, read_files, read_folder


class Package(NamedTuple):
    name: str
    data: bytes
    contents: list[str]  # empty if the file is sent as it is


def pack(bot: Path) -> Package:
    """The same files always give the same bytes, and so the same hash on the receipt."""
    if not bot.exists():
        raise InputError("there is no such file or folder.", bot)
    name = plain_name(bot.absolute().name if bot.is_file() else bot.resolve().name)
    try:
        files = _folder_files(bot) if bot.is_dir() else _with_helpers(bot)
    except InputError as error:
        raise error.in_file(bot) from None
    if not any(file.data for file in files.values()):
        raise InputError("it is empty.", bot)
    if len(files) == 1 and bot.is_file():
        return Package(name, next(iter(files.values())).data, [])
    return Package(f"{name.removesuffix('.py')}.zip", _zipped(files), sorted(map(str, files)))


def _folder_files(folder: Path) -> Files:
    try:
        # A JavaScript bot cannot download its packages, so it keeps them if they fit.
        return read_folder(folder, options=ReadOptions(node_modules=True))
    except InputError:
        return read_folder(folder)


def _with_helpers(file: Path) -> Files:
    files = read_files(file.parent, [file])
    [content] = files.values()
    code = notebook_code(file.name, content.data) if file.suffix.lower() == ".ipynb" else None
    return files | read_files(file.parent, with_imports(file, lambda _: True, code)[1:])


def _zipped(files: Files) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, file in sorted(files.items()):
            member = zipfile.ZipInfo(str(name))
            member.create_system = 3  # Unix, whose modes follow
            member.external_attr = (stat.S_IFREG | (0o755 if file.is_executable else 0o644)) << 16
            archive.writestr(member, file.data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
