import gzip
import io
import random
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from arena.core import limits
from arena.core.errors import InputError
from arena.unpacking.archives import read_members
from arena.unpacking.file_names import without_packing
from arena.unpacking.unpack import read_archive, write_files

FORMATS = ["zip", "tar", "gz", "bz2", "xz", "7zip"]


def pack(kind, members):
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
    elif kind == "7zip":
        with pytest.importorskip("libarchive").custom_writer(buffer.write, kind) as archive:
            for name, data in members.items():
                archive.add_file_from_memory(name, len(data), data)
    else:
        with tarfile.open(fileobj=buffer, mode=f"w:{kind}") as archive:
            for name, data in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def contents(archive):
    return {str(name): file.data for name, file in read_archive(archive).items()}


@pytest.mark.parametrize("kind", FORMATS)
def test_tools_are_left_out_before_the_limits_count(kind, monkeypatch):
    monkeypatch.setattr(limits, "SUBMISSION_BYTES", 1000)
    large = ["env3/lib/x", "p/node_modules/x", ".git/x", "p/Scripts/x", "conda/x"]
    markers = ["env3/pyvenv.cfg", "p/pyvenv.cfg", "conda/conda-meta/history"]
    members = dict.fromkeys(large + markers, bytes(2000)) | {"p/bot.py": b"mine"}
    assert contents(pack(kind, members)) == {"p/bot.py": b"mine"}
    with pytest.raises(InputError, match="larger than"):
        contents(pack(kind, {"data": bytes(2000)}))


@pytest.mark.parametrize("kind", FORMATS)
def test_reading_stops_at_the_limit_and_at_damage(kind):
    archive = pack(kind, {"a": random.Random(1).randbytes(50_000)})
    with pytest.raises(InputError, match="unpacks to more"):
        [member.stream.read() for member in read_members(archive, 40_000)]
    with pytest.raises(InputError, match="Pack it"):
        contents(archive[:20_000])


def test_a_huge_tar_header_is_not_read():
    header = tarfile.TarInfo("a")
    header.pax_headers = {"comment": "x" * 3 * limits.MB}
    with pytest.raises(InputError, match="damaged"):
        contents(gzip.compress(header.tobuf() + bytes(1024)))


def test_the_first_entry_of_a_dropbox_archive_is_harmless():
    assert contents(pack("zip", {"/": b"", "bot.py": b"x"})) == {"bot.py": b"x"}


@pytest.mark.parametrize(
    ("name", "code_page"),
    [("größe", "cp437"), ("größe", "cp1252"), ("søren", "cp850"), ("данные", "cp866"),
     ("ソース表", "cp932")],
)  # fmt: skip
def test_names_in_old_code_pages_are_decoded(name, code_page):
    raw = name.encode(code_page)
    archive = pack("zip", {"X" * len(raw): b""}).replace(b"X" * len(raw), raw)
    assert list(contents(archive)) == [name]


def test_rar_without_its_library_is_named_with_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "libarchive", None)
    with pytest.raises(InputError, match=r"RAR archive.*Pack it as a \.zip"):
        contents(b"Rar!\x1a\x07\x00")


def test_no_name_leads_outside_the_target():
    dice = random.Random(13)
    pieces = ["..", ".", "/", "/", "\\", "C:", "a", "b", "ö", " ", "~", "\n", "x" * 200]
    accepted = 0
    for number in range(400):
        names = ["".join(dice.choices(pieces, k=dice.randint(1, 6))) for _ in range(2)]
        target = Path(str(number), "one", "target").absolute()
        try:
            files = read_archive(pack(dice.choice(["zip", "tar"]), dict.fromkeys(names, b"x")))
        except InputError:
            continue
        assert all((target / name).resolve().is_relative_to(target.resolve()) for name in files)
        write_files(files, target)
        assert sum(path.is_file() for path in target.rglob("*")) == len(files)
        accepted += 1
    assert 50 < accepted < 350


def test_a_name_loses_only_its_packing():
    packed = ["a.b.ZIP", "a.b.tar.gz", "a.b.tgz", "a.b.ipynb", "a.b.py.txt", "a.b.7z", "a.b"]
    assert set(map(without_packing, packed)) == {"a.b"}
