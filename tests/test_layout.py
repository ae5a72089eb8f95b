"""Names and paths that a moved file would break without an import error."""

import dataclasses
import graphlib
import importlib.util
import pkgutil
import tomllib
from pathlib import Path

import grimp
import pytest

import arena
from arena.core.registry import bundled_folder, find_game, game_names
from arena.transports.process import fork_client
from arena.transports.python.default_driver import find_driver
from arena.transports.python.tracebacks import is_arena_file
from arena.transports.sandbox import bwrap
from arena.transports.workspace.seat_dir import BOT_PROCESS_MODULE
from tests.support import ROOT


@pytest.mark.parametrize("game", game_names())
def test_every_module_that_a_game_names_can_be_imported(game):
    box = find_game(game)
    values = [getattr(box, field.name) for field in dataclasses.fields(box)]
    names = [value for value in values if isinstance(value, str)]
    for name in (*names, *find_driver(box.driver_source).modules.values()):
        assert pkgutil.resolve_name(name)


@pytest.mark.parametrize("module", [fork_client._SERVER_MODULE, BOT_PROCESS_MODULE])
def test_a_module_that_starts_a_process_exists(module):
    """If the fork server is not found, matches still work, but each starts more slowly."""
    spec = importlib.util.find_spec(module)
    assert spec
    assert 'if __name__ == "__main__":' in Path(spec.origin).read_text("utf-8")


def test_the_supervisor_exists():
    """The tests of the sandbox would take a missing one for a machine without a sandbox."""
    assert bwrap._SUPERVISOR.is_file()


def test_tracebacks_tell_the_arenas_files_from_the_bots():
    package = Path(arena.__file__).parent
    assert is_arena_file(arena.__file__)
    assert not is_arena_file(str(package.parent / "bot.py"))
    assert not is_arena_file(str(package / "bundled" / "bots" / "bot.py"))


@pytest.mark.parametrize("name", ["bots", "configs"])
def test_bundled_folders_are_found_in_a_checkout(name):
    assert bundled_folder(name).samefile(ROOT / name)


def test_ruffs_exceptions_name_files_that_exist():
    ruff = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["ruff"]
    assert [name for name in ruff["lint"]["per-file-ignores"] if not any(ROOT.glob(name))] == []


def test_no_import_circle_passes_through_a_package():
    """import-linter finds all circles except those between an `__init__.py` and its children."""
    graph = grimp.build_graph("arena", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "arena" in graphlib.TopologicalSorter(imports).static_order()  # raises on a circle
