"""The snapshots that the first release made, so that its result folders replay nothing.

It kept only the bot's own folder, with any virtual environment or node_modules in it, and read
all names in zip archives as code page 437.
"""

from pathlib import Path, PurePosixPath

from arena.core.bots.manifest import MANIFEST
from arena.core.errors import InputError
from arena.tournament.submissions.snapshots import Source
from arena.unpacking.find_bot import MANIFEST_NAMES
from arena.unpacking.unpack import ReadOptions, read_archive, read_submission
from arena.unpacking.unpacked_bot import UnpackedBot, below

_OPTIONS = ReadOptions(environments=True, node_modules=True, code_page="cp437")
_CODE_SUFFIXES = (".py", ".yaml", ".yml", ".jar")


def first_release_sources(path: Path, bot: UnpackedBot) -> dict[str | None, Source]:
    """For the bot that plays now (the key is None), and for each file that is passed over."""
    try:
        files = read_submission(path, _OPTIONS)
        for _ in range(2):
            archives = [name for name in files if name.suffix.lower() == ".zip"]
            if len(archives) == 1 and not any(n.suffix.lower() in _CODE_SUFFIXES for n in files):
                files = read_archive(files[archives[0]].data, _OPTIONS)
    except InputError:
        return {}
    # A name may have been decoded differently, so the content can identify the file too.
    same = [name for name, file in files.items() if file == bot.files[bot.main]]
    same.sort(key=lambda name: str(name) != bot.shown)
    names: dict[str | None, PurePosixPath] = {None: same[0]} if same else {}
    names |= {shown: PurePosixPath(shown) for shown in bot.passed_over}
    sources = {}
    for key, name in names.items():
        if name in files and ":" not in name.name:
            kept, main = below(files, name.parent), name.name
            if main.lower() in MANIFEST_NAMES:
                kept[PurePosixPath(MANIFEST)], main = kept.pop(PurePosixPath(main)), MANIFEST
            sources[key] = Source(kept, main, bot.pick)
    return sources
