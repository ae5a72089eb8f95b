"""Loads one Python bot and calls it. It is used in a bot process and with `--in-process`."""

import os
import random
import sys
from pathlib import Path
from typing import Any

from arena.core import limits
from arena.core.errors import Fault
from arena.core.text import one_line
from arena.transports.python.bot_files import BotFiles
from arena.transports.python.bot_importer import BotFinder, enter_project, import_bot
from arena.transports.python.child_processes import PathEntry
from arena.transports.python.default_driver import find_driver
from arena.transports.python.driver import Driver
from arena.transports.python.messages import Load, Response, picked
from arena.transports.python.tracebacks import describe


class BotRunner:
    """Call `take_over_process`, or put `finder` and the bot's folder first on the import paths."""

    def __init__(self, load: Load) -> None:
        self._load = load
        original = Path(os.fsdecode(load.path))
        project = original.parents[load.depth]
        files = BotFiles(project, Path(os.fsdecode(load.copy)) if load.copy else project)
        self.path = files.in_copy(original)
        self.driver_type = find_driver(load.driver)
        modules, package = self.driver_type.modules, self.driver_type.package
        self.bot: Any = None  # once loaded
        self.finder = BotFinder(self.path.parent, modules, package, load.seed, files)

    def take_over_process(self) -> None:
        """Give the bot this whole process."""
        self.finder.install()
        sys.path.insert(0, PathEntry.of(self.finder))
        sys.argv = [str(self.path)]
        if numpy_random := sys.modules.get("numpy.random"):  # else the finder seeds it on import
            numpy_random.seed(self._load.seed)

    def load(self) -> Response[list[str]]:
        random.seed(self._load.seed)
        try:
            if self._load.depth:
                enter_project(self.path, self.path.parents[self._load.depth])
            players = getattr(import_bot(self.path), "players", [])
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            return Response(faults=(describe(error, "crash"),))
        if not isinstance(players, list | tuple) or any(isinstance(p, type) for p in players):
            cause = "`players` must be a list of objects, as in: players = [MyBot()]"
            return Response(faults=(Fault("crash", cause),))
        entries = [type(player).__name__ for player in players]
        index = picked(self._load.pick, entries)
        if index is not None:
            self.bot = players[index]
            is_driver = isinstance(self.bot, Driver)  # a trained policy is its own driver
            self.driver = self.bot if is_driver else self.driver_type(self.bot, self.path.stem)
            return Response(entries, name=one_line(self.driver.name, limits.NAME_CHARS))
        return Response(entries)

    def answer(self, request: Any) -> Response[Any]:
        driver = self.driver
        response: Response[Any] = Response()
        try:
            response.answer = driver.answer(request)
        except KeyboardInterrupt:
            driver.faults.clear()
            raise
        except BaseException as error:
            driver.faults.append(describe(error, "crash" if type(error) is SystemExit else "error"))
        if driver.faults:
            response.faults = tuple(driver.faults)
            driver.faults.clear()
        if driver.name:
            response.name, driver.name = one_line(driver.name, limits.NAME_CHARS), ""
        return response
