"""Reads the files of an archive one after another. It writes nothing to disk."""

import bz2
import contextlib
import gzip
import io
import lzma
import stat
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from arena.core import limits
from arena.core.errors import InputError
from arena.unpacking.file_names import decode_name, guess_code_page, inside_path

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_LIBARCHIVE_FORMATS = {b"7z\xbc\xaf": "7z", b"Rar!": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_UTF8_NAME, _ENCRYPTED, _UNICODE_PATH_FIELD = 0x800, 0x1, 0x7075
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, OverflowError, RecursionError),
)
_CHUNK_BYTES = limits.MB
_HEADER_BYTES = 2 * limits.MB
_PASSWORD = "its archive has a password. Pack it without one."

# The name, mode and data of each entry. A folder or a link has no data.
_Entries = Generator[tuple[str, int, Iterator[bytes] | None], None, None]


class Member(NamedTuple):
    name: PurePosixPath  # relative, and without `..`
    stream: IO[bytes]  # it can be read only until the next member is asked for
    mode: int


def read_members(
    archive: Path | bytes,
    most_bytes: int = limits.ARCHIVE_BYTES,
    most_entries: int = limits.ARCHIVE_ENTRIES,
    code_page: str | None = None,
) -> Iterator[Member]:
    """The plain files, without folders and links. The first bytes tell the format.

    Any fault of the archive is an `InputError`, also while a stream is read. So is an archive
    that unpacks to more than `most_bytes`.
    """
    budget = _Budget(most_bytes)
    with (
        archive.open("rb") if isinstance(archive, Path) else io.BytesIO(archive) as file,
        _explained(),
        contextlib.closing(_entries(file, budget, code_page)) as entries,
    ):
        for count, (name, mode, chunks) in enumerate(entries, 1):
            if count > most_entries:
                raise InputError(f"its archive has more than {most_entries:,} files and folders.")
            if chunks is not None:
                yield Member(inside_path(name), io.BufferedReader(_ChunkStream(chunks)), mode)


class _Budget:
    def __init__(self, most_bytes: int) -> None:
        self._left = self._most = most_bytes

    def spend(self, size: int) -> None:
        self._left -= max(size, 0)
        if self._left < 0:
            raise InputError(f"it unpacks to more than {self._most // limits.MB:,} MB.")


def _entries(file: IO[bytes], budget: _Budget, code_page: str | None) -> _Entries:
    start = file.read(tarfile.BLOCKSIZE)
    file.seek(0)
    if start[257:262] == b"ustar" and not start.startswith(b"PK\x03\x04"):
        return _tar_entries(file, budget)
    for magic, decompress in _DECOMPRESSORS.items():
        if start.startswith(magic):
            return _tar_entries(decompress(file), budget)
    for magic, kind in _LIBARCHIVE_FORMATS.items():
        if start.startswith(magic):
            return _libarchive_entries(file, budget, kind)
    return _zip_entries(file, budget, code_page)


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except NotImplementedError:
        raise InputError("its archive is packed in an unusual way. Choose Deflate.") from None
    except _DAMAGE:
        raise InputError("it is not an archive, or a damaged one. Pack it again.") from None


class _ChunkStream(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _explained():
            rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size


def _zip_entries(file: IO[bytes], budget: _Budget, code_page: str | None) -> _Entries:
    with zipfile.ZipFile(file) as archive:
        unmarked = {
            member: member.orig_filename.encode("cp437")
            for member in archive.infolist()
            if not member.flag_bits & _UTF8_NAME
        }
        guessed = code_page or guess_code_page(list(unmarked.values()))
        for member in archive.infolist():
            name, mode = member.filename, member.external_attr >> 16
            if raw := unmarked.get(member):
                name = decode_name(raw if code_page else _unicode_path(member, raw), guessed)
            is_file = not (name.endswith(("/", "\\")) or stat.S_ISLNK(mode))
            yield name, mode, _zip_chunks(archive, member, budget) if is_file else None


def _unicode_path(member: zipfile.ZipInfo, raw: bytes) -> bytes:
    """WinRAR and 7-Zip store the name a second time, as UTF-8, after a checksum of the first."""
    extra = member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH_FIELD and field[1:5] == struct.pack("<I", zlib.crc32(raw)):
            return field[5:] or raw
    return raw


def _zip_chunks(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, budget: _Budget
) -> Iterator[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise InputError(_PASSWORD)
    # With other methods, zipfile does not limit how much one read unpacks.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            budget.spend(len(chunk))
            yield chunk


class _TarFile:
    """Limits the reads, because tarfile reads a header of any stated size into memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.tell = file, file.tell
        self.header_room: int | None = _HEADER_BYTES  # None while a member's data is read

    def read(self, size: int) -> bytes:
        if self.header_room is not None:  # a newer Python reads a long header in pieces
            self.header_room -= size
        if not 0 <= size <= 2 * _CHUNK_BYTES or (self.header_room or 0) < 0:
            raise tarfile.ReadError
        return self._file.read(size)

    def seek(self, position: int) -> int:
        if position < self.tell():
            raise tarfile.ReadError
        return self._file.seek(position)

    def seekable(self) -> bool:
        return True


def _tar_entries(file: IO[bytes], budget: _Budget) -> _Entries:
    limited: Any = _TarFile(file)
    with tarfile.open(fileobj=limited, mode="r:", encoding="utf-8") as archive:
        for member in archive:
            # A member that is skipped must be unpacked too, to reach the next one.
            budget.spend(member.offset_data - member.offset + member.size)
            name = decode_name(member.name.encode(errors="surrogateescape"))
            stream = archive.extractfile(member) if member.isfile() else None
            limited.header_room = None
            yield name, member.mode, _chunks(stream) if stream else None
            limited.header_room = _HEADER_BYTES


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    while chunk := stream.read(_CHUNK_BYTES):
        yield chunk


def _libarchive_entries(file: IO[bytes], budget: _Budget, kind: str) -> _Entries:
    try:
        import libarchive
    except (ImportError, OSError, AttributeError, TypeError):  # the C library may be missing
        remedy = "Pack it as a .zip, or install libarchive on the machine that runs the arena."
        raise InputError(f"it is a {kind} archive, which cannot be read here. {remedy}") from None

    @contextlib.contextmanager
    def explained() -> Iterator[None]:
        try:
            yield
        except libarchive.ArchiveError as error:
            if "encrypt" in str(error.msg).lower():
                raise InputError(_PASSWORD) from None
            raise InputError(f"its {kind} archive cannot be read. Pack it as a .zip.") from None

    def chunks(entry: Any) -> Iterator[bytes]:
        with explained():
            for chunk in entry.get_blocks(64 * limits.KB):
                budget.spend(len(chunk))
                yield chunk

    with explained(), libarchive.stream_reader(file) as archive:
        for entry in archive:
            name = entry.pathname or ""
            data = chunks(entry)
            is_file = entry.isreg and not entry.islnk
            name = decode_name(name) if isinstance(name, bytes) else name
            yield name, entry.mode, data if is_file else None
            for _ in data:  # what was skipped is unpacked too, so it must count
                pass
