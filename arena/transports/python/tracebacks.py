"""Describes an exception for the bot's author: their own frames, and what to do about it."""

import importlib
import os
import sys
from pathlib import Path
from types import ModuleType

from arena.core import limits
from arena.core.errors import BotError, Fault, FaultKind
from arena.core.text import last_lines, one_line
from arena.transports.python.bot_files import BotLoader

_PACKAGE = Path(__file__).parents[2]
_DISTRIBUTIONS = {
    "cv2": "opencv-python",
    "PIL": "pillow",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
}


def describe(error: BaseException, kind: FaultKind = "error") -> Fault:
    import traceback

    if isinstance(error, BotError):  # from a program behind a wrapper
        return error.fault
    report = traceback.TracebackException.from_exception(error)
    frames = [frame for frame in report.stack if not _is_import_machinery(frame.filename)]
    while frames and is_arena_file(frames[0].filename):
        del frames[0]
    while frames and Path(frames[-1].filename).is_relative_to(_PACKAGE / "transports"):
        del frames[-1]
    report.stack = traceback.StackSummary.from_list(frames)
    detail = "".join(report.format())

    message = str(report)
    cause = f"{type(error).__name__}: {message}" if message else type(error).__name__
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        cause = f"the package '{error.name}' is not installed"
        detail += f"If '{error.name}' is a file of yours, put it beside the bot.\n"
        detail += "If a game supplies it, this bot is for another game. Otherwise:\n"
        detail += f"    {_install_command(_DISTRIBUTIONS.get(error.name, error.name))}"
    elif isinstance(error, ImportError) and error.name and error.path and is_arena_file(error.path):
        module = error.name.rpartition(".")[2]
        cause = cause.partition(" from ")[0] + f" from '{module}'"
        detail += f"The arena supplies '{module}' itself and ignores a copy beside the bot.\n"
        detail += "If you added to that file, move the additions to a file of another name."
    elif frames and (file := _ignored_file(error, Path(frames[0].filename).parent)):
        cause = f"rename your file {file.name}, because the name '{file.stem}' is taken"
        detail += f"Python has another module called '{file.stem}', and the bot got that one."
    elif isinstance(error, FileNotFoundError):
        detail += "A bot runs in a copy of its own folder, so keep its data in or below that."
    elif cause == "BdbQuit":
        detail += "A debugger needs the terminal: run the match with --in-process."
    cause = one_line(cause, limits.CAUSE_CHARS - 60)
    if isinstance(error, SyntaxError) and error.filename:
        cause = f"{type(error).__name__}: {error.msg}{_place(error.filename, error.lineno)}"
    elif frames:
        bot_folder = Path(frames[0].filename).parent
        last = [frame for frame in frames if Path(frame.filename).parent == bot_folder][-1]
        cause += _place(last.filename, last.lineno)
    return Fault(
        kind, one_line(cause, limits.CAUSE_CHARS), last_lines(detail, limits.TRACEBACK_CHARS)
    )


def is_arena_file(filename: str) -> bool:
    path = Path(filename)
    return path.is_relative_to(_PACKAGE) and not path.is_relative_to(_PACKAGE / "bundled")


def _is_import_machinery(filename: str) -> bool:
    is_ours = Path(filename).parent == Path(__file__).parent
    return is_ours or filename.startswith("<frozen import") or filename == importlib.__file__


def _ignored_file(error: BaseException, folder: Path) -> Path | None:
    """The bot's file with the same name as the module in which something was not found."""
    module: object = None
    if isinstance(error, ImportError):
        module = sys.modules.get(error.name or "")
    elif isinstance(error, AttributeError):
        module = error.obj
    if not isinstance(module, ModuleType) or isinstance(module.__loader__, BotLoader):
        return None
    file = folder / f"{module.__name__}.py"
    return file if os.path.isfile(file) else None  # noqa: PTH113


def _place(filename: str, line: int | None) -> str:
    return f" ({Path(filename).name}, line {line})"


def _install_command(distribution: str) -> str:
    if Path(sys.prefix, "pipx_metadata.json").exists():
        return f"pipx inject course-arena {distribution}"
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip install {distribution}"
