"""Lends an in-process bot what a worker has to itself: modules, folders, output and chance."""

import os
import random
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

from arena.transports.python.host import Host
from arena.transports.workspace import Desk


class Scope:
    """Entering and leaving both exchange the interpreter's globals for the ones kept here."""

    def __init__(self, host: Host, desk: Desk, printer: TextIO) -> None:
        self._finder = host.finder
        self._homes = (host.path.parent, desk.folder)
        self._seed = desk.seed
        self._folder = str(desk.folder)
        self._temp: str | None = str(desk.temp)
        self._variables: dict[str, str | None] = dict(desk.variables)
        self._system: dict[str, Any] = {
            "stdout": printer,
            "stderr": printer,
            "argv": [str(host.path)],
            "path": [str(host.path.parent), *sys.path],
            "meta_path": [host.finder, *sys.meta_path],
            "dont_write_bytecode": True,
        }
        self._random = random.getstate()
        self._numpy: Any = None
        self._modules: dict[str, ModuleType] = {}
        self._foreign: set[str] = set()

    def __enter__(self) -> None:
        if len(self._foreign) != len(sys.modules):
            self._foreign = set(sys.modules)
        self._exchange()
        sys.modules.update(self._modules)

    def __exit__(self, *_: object) -> None:
        if len(sys.modules) != len(self._foreign) + len(self._modules):
            for name in sys.modules.keys() - self._foreign:
                if self._is_the_bots(name):
                    self._modules[name] = sys.modules[name]
        for name in self._modules:
            sys.modules.pop(name, None)
        self._exchange()

    def _exchange(self) -> None:
        system = vars(sys)
        theirs = {name: system[name] for name in self._system}
        system.update(self._system)
        self._system = theirs

        folder = os.getcwd()  # noqa: PTH109
        os.chdir(self._folder)
        self._folder = folder
        tempfile.tempdir, self._temp = self._temp, tempfile.tempdir
        for name, value in self._variables.items():
            self._variables[name] = os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value

        state = random.getstate()
        random.setstate(self._random)
        self._random = state
        if numpy := sys.modules.get("numpy.random"):
            self._exchange_numpy(numpy)

    def _exchange_numpy(self, numpy: Any) -> None:
        generator, state = self._numpy or (numpy.RandomState(self._seed)._bit_generator, None)
        self._numpy = numpy.get_bit_generator(), numpy.get_state(legacy=False)
        numpy.set_bit_generator(generator)
        # Normal variates come in pairs, and the spare one is kept outside the generator.
        if state and state["has_gauss"]:
            numpy.set_state(state)

    def _is_the_bots(self, name: str) -> bool:
        if self._finder.provides(name):
            return True
        attributes = getattr(sys.modules[name], "__dict__", {})
        place = attributes.get("__file__") or next(iter(attributes.get("__path__") or ()), None)
        if not isinstance(place, str) or name.partition(".")[0] == "arena":
            return False
        path = Path(place).absolute()
        # A virtual environment may lie inside the bot's folder.
        installed = (Path(sys.prefix), Path(sys.base_prefix))
        return any(
            path.is_relative_to(home)
            and not any(path.is_relative_to(p) and p.is_relative_to(home) for p in installed)
            for home in self._homes
        )
