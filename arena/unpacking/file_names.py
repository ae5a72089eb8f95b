"""Decodes the names in an archive, and knows the endings of archives and notebooks."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

from arena.core.errors import InputError

_ARCHIVE = r"\.(?:zip|7z|rar|tar|tgz|tbz2?|txz|tzst|tar(?:[ _-]?\(?\d+\)?)?\.(?:gz|bz2|xz|zst))"
_ARCHIVE_ENDING = re.compile(rf"(?i){_ARCHIVE}\Z")
_PACKED_ENDING = re.compile(rf"(?i)(?<=.)(?:\.py)?(?:{_ARCHIVE}|\.ipynb|\.py\.txt)+\Z")
_DRIVE = re.compile(r"[A-Za-z]:")
# In the order in which they are tried, each with the letters that it is used for.
_CODE_PAGES = (
    *(("cp437", "LATIN"), ("cp1252", "LATIN"), ("cp850", "LATIN"), ("cp852", "LATIN")),
    ("cp866", "CYRILLIC"),
    ("cp932", ("HIRAGANA", "KATAKANA", "CJK")),
    ("gbk", "CJK"),
)


def is_archive(name: str) -> bool:
    return bool(_ARCHIVE_ENDING.search(name))


def is_packed(name: str) -> bool:
    """Whether the name is that of an archive, a notebook, or a Python file saved as text."""
    return bool(_PACKED_ENDING.search(name))


def without_packing(name: str) -> str:
    """`ada.tar.gz`, `ada.ipynb` and `ada.py.txt` become `ada`. Other names stay as they are."""
    return _PACKED_ENDING.sub("", name)


def plain_name(name: str) -> str:
    """The name as valid Unicode, with each accent joined to its letter (macOS separates them)."""
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())


def decode_name(raw: bytes, code_page: str | None = None) -> str:
    """macOS and Linux write UTF-8 without saying so, and Windows writes its local code page."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode(code_page or guess_code_page([raw]), errors="replace")


def guess_code_page(names: Sequence[bytes]) -> str:
    """The first code page in which the names that are not UTF-8 look like words."""
    joined = b"/".join(raw for raw in names if raw.decode(errors="ignore").encode() != raw)
    # Japanese kana look like an accented letter and an ASCII character, so they are tried first.
    if re.search("[\u3041-\u30fc]{2}", joined.decode("cp932", errors="replace")):
        return "cp932"
    for code_page, letters in _CODE_PAGES:
        runs = re.findall(r"[^\x00-\x7f]+", joined.decode(code_page, errors="replace"))
        if letters == "LATIN" and any(len(run) > 3 for run in runs):
            continue
        if all(unicodedata.name(one, "").startswith(letters) for one in set("".join(runs))):
            return code_page
    return "cp437"  # the zip format's own


def inside_path(name: str) -> PurePosixPath:
    """Refuses a name that leads out of the archive. PowerShell may write backslashes."""
    path = PurePosixPath(plain_name(name).replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or any(map(_DRIVE.match, path.parts)):
        raise InputError(f"its archive names a place outside itself: {path}")
    if not path.parts or "\0" in name:
        raise InputError("its archive has a file without a usable name. Pack it again.")
    return path
