"""Opens what a team handed in until the bot is found, and decides which files stay with it."""

import contextlib
import dataclasses
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from arena.core.bots.manifest import MANIFEST
from arena.core.errors import InputError
from arena.core.registry import GameBox
from arena.unpacking.file_names import is_archive, plain_name
from arena.unpacking.find_bot import (
    Candidate,
    choose,
    find_candidates,
    imported_words,
    only_handout,
    with_imports,
)
from arena.unpacking.known_files import HANDOUT, OWN, KnownFiles, fingerprint
from arena.unpacking.notebooks import notebook_code
from arena.unpacking.unpack import (
    File,
    Files,
    ReadOptions,
    read_archive,
    read_files,
    read_submission,
    write_files,
)

# Learning platforms wrap the student's archive in a folder, or in an archive of their own.
_NESTED_ARCHIVES = 2
_ARCHIVES_OPENED = 4  # side by side
_CHOICE = re.compile(r"(.*?)(?::([^:/]*))?", re.DOTALL)


@dataclasses.dataclass(frozen=True)
class UnpackedBot:
    files: Files
    main: PurePosixPath
    shown: str  # the main file, by the name under which it was handed in
    pick: str | None = None
    passed_over: dict[str, str] = dataclasses.field(default_factory=dict)  # with the reasons


class _Contents(NamedTuple):
    files: Files
    converted: dict[PurePosixPath, PurePosixPath]
    candidates: list[Candidate]
    passed_over: dict[str, str]
    choice: str


def unpack_bot(
    path: Path,
    box: GameBox,
    known: KnownFiles | None = None,
    choice: str = "",
    is_helper: Callable[[Path], bool] = lambda _: True,
) -> UnpackedBot:
    """`choice` names the file that must play, as in `final.py` or `final.py:2`.

    A lone notebook gets the modules beside it that it imports and `is_helper` accepts.
    """
    known = known or KnownFiles()
    file, pick = split_choice(choice)
    if file == plain_name(path.name) and is_archive(file):
        file = ""
    bot, is_python = _bot_in(_open(read_submission(path), box, known, file, ReadOptions()), pick)
    if is_python and path.is_file() and not is_archive(path.name):
        modules = with_imports(path, is_helper, bot.files[bot.main].data)[1:]
        return dataclasses.replace(bot, files=read_files(path.parent, modules) | bot.files)
    if not is_python:
        # A JavaScript bot cannot download its packages, so it keeps them if they fit.
        with contextlib.suppress(InputError):
            options = ReadOptions(node_modules=True)
            return _bot_in(_open(read_submission(path, options), box, known, file, options), pick)[
                0
            ]
    return bot


def split_choice(choice: str) -> tuple[str, str | None]:
    parts = _CHOICE.fullmatch(plain_name(choice).replace("\\", "/"))
    assert parts
    return parts[1], parts[2] or None


def bot_fingerprints(path: Path, box: GameBox, known: KnownFiles) -> set[bytes]:
    """Of all the bots in a submission, and of the files that they use."""
    try:
        contents = _open(read_submission(path), box, known, "", ReadOptions())
    except InputError:
        return set()
    names = {name for one in contents.candidates for name in one.uses}
    return {fingerprint(contents.files[name].data) for name in names}


@contextlib.contextmanager
def written(files: Files) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="arena-entry-") as scratch:
        write_files(files, Path(scratch))
        yield Path(scratch)


def below(files: Files, top: PurePosixPath) -> Files:
    return {name.relative_to(top): file for name, file in files.items() if name.is_relative_to(top)}


def _open(
    files: Files, box: GameBox, known: KnownFiles, choice: str, options: ReadOptions, depth: int = 0
) -> _Contents:
    """Looks into an archive among the files, unless the team's bot lies beside it."""
    packages = {name: file for name, file in files.items() if "node_modules" in name.parts}
    own = {name: file for name, file in files.items() if name not in packages}
    archives = [name for name in own if is_archive(name.name)]
    converted, unreadable = _convert(own)
    with written(own) as top:
        candidates = find_candidates(top, own, converted, box, known)
    sure = [one for one in candidates if not one.is_doubtful]
    archives = [name for name in archives if known.spread(own[name].data) != HANDOUT]
    unused = set(archives).difference(*(one.uses for one in candidates))
    unopened = {str(name): "it is an archive beside the bot" for name in sorted(unused)}
    outer = _Contents(own | packages, converted, candidates, unopened, choice)
    if chosen := [name for name in archives if _is_named(str(name), choice)]:
        archives, choice = chosen, ""
    elif any(
        _is_named(one.shown, choice) if choice else one.spread[0] == OWN and not one.is_converted
        for one in sure
    ):
        return outer
    inner, errors = {}, unreadable
    if len(archives) <= _ARCHIVES_OPENED and depth < _NESTED_ARCHIVES:
        for name in archives:
            try:
                contents = read_archive(own[name].data, options)
                inner[name] = _open(contents, box, known, choice, options, depth + 1)
            except InputError as error:
                errors.append(InputError(f"{name}: {error.problem}"))
        archives = [name for name, found in inner.items() if found.candidates]
    if len(archives) == 1 and archives[0] in inner:
        found = inner[archives[0]]
        reason = f"the bot in {archives[0]} comes first"
        return found._replace(passed_over=found.passed_over | {one.shown: reason for one in sure})
    if len(archives) > 1 and not sure:
        listed = ", ".join(map(str, sorted(archives)[:3]))
        raise InputError(f"it holds {len(archives)} archives ({listed}). Hand in only one.")
    if errors and all(one.spread[0] == HANDOUT for one in sure):
        raise errors[0]
    return outer


def _convert(files: Files) -> tuple[dict[PurePosixPath, PurePosixPath], list[InputError]]:
    """Adds a Python file for each notebook and each `.py.txt`, and returns where each came from."""
    converted, errors = {}, []
    for name, file in sorted(files.items()):
        if not (found := re.fullmatch(r"(?i)(.+?)(\.py\.txt|(?:\.py)?\.ipynb)", name.name)):
            continue
        is_text = name.suffix.lower() == ".txt"
        module = name.with_name(f"{found[1]}.py")
        while module in files:
            module = module.with_name(f"{module.stem}_.py")
        try:
            files[module] = File(file.data if is_text else notebook_code(str(name), file.data))
            converted[module] = name
        except InputError as error:
            errors.append(error)
    return converted, errors


def _is_named(name: str, choice: str) -> bool:
    return bool(choice) and f"/{name}".endswith(f"/{choice.removeprefix('./')}")


def _bot_in(contents: _Contents, pick: str | None) -> tuple[UnpackedBot, bool]:
    files, converted, candidates, passed_over, choice = contents
    if not candidates:
        remedy = f"a Python file that ends with `players = [MyBot()]`, or a {MANIFEST}"
        raise InputError(f"it holds no bot. Hand in {remedy}, as it is or in a .zip.")
    if choice:
        named = [one for one in candidates if one.shown == choice]
        named = named or [one for one in candidates if _is_named(one.shown, choice)]
        if len(named) != 1:
            listed = ", ".join(one.shown for one in (named or candidates)[:5])
            raise InputError(f"the course file chooses {choice}, but its bots are: {listed}.")
        [bot] = named
        others = (one.shown for one in candidates if one is not bot)
        reasons = dict.fromkeys(others, "the course file chooses another")
    else:
        bot, reasons = choose(candidates, files)
        if bot.spread[0] == HANDOUT:
            raise only_handout()
    imports = set().union(
        *(imported_words(file.data) for name, file in files.items() if name.suffix == ".py")
    )
    unused = {name for name in converted if name != bot.name and name.stem not in imports}
    # A notebook's outputs change with each run, so only its code counts for the hash.
    unused |= {source for name, source in converted.items() if name not in unused}
    files = {name: file for name, file in files.items() if name not in unused}
    top = _project_folder(files, imports) if bot.is_python else bot.name.parent
    files, main = below(files, top), bot.name.relative_to(top)
    if bot.is_manifest:
        manifest, main = files.pop(main), PurePosixPath(MANIFEST)
        files[main] = manifest
    return UnpackedBot(files, main, bot.shown, pick, passed_over | reasons), bot.is_python


def _project_folder(files: Files, imports: set[str]) -> PurePosixPath:
    """The lowest folder that holds everything, so that repacking keeps the same hash."""
    top = next(
        folder
        for folder in next(iter(files)).parents
        if all(name.is_relative_to(folder) for name in files)
    )
    # A package that imports itself by its name must keep that name.
    while top.name in imports and top / f"{top.name}.py" not in files:
        top = top.parent
    return top
