"""docs/python-api.md is the list of what is public. A name that stands there may never go."""

import ast
import inspect
import pkgutil
import re

import pytest

import arena
from arena.viewer.palette import palette
from tests.support import ROOT

PAGE = (ROOT / "docs/python-api.md").read_text("utf-8")
PUBLIC = {
    module: re.findall(r"`(\w+)`", names)
    for module, names in re.findall(r"^\| `(arena[\w.]*)` \|(.*?)\|", PAGE, re.M)
}
# The kit passes these on whole, under the short names that bots import.
COURSE_MODULES = re.findall(r"`(arena\.games\.robotrace\.course\.\w+)`", PAGE)
SAMPLES = ("bots/**/*.py", "configs/**/*.py", "examples/**/*.py", "arena/games/*/kits/**/*.py")


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def private_imports(source):
    known = {*PUBLIC, *(f"{module}.{name}" for module in PUBLIC for name in PUBLIC[module])}
    known |= {f"{module}.*" for module in COURSE_MODULES}
    return [name for name in imports(source) if name.split(".")[0] == "arena" and name not in known]


def test_the_public_modules_are_these():
    games = ("robotrace", "roborally", "skyport")
    assert set(PUBLIC) == {
        *("arena", "arena.rl", "arena.authoring", "arena.authoring.shapes", "arena.contract"),
        *(f"arena.games.{game}.practice" for game in games),
        *("arena.games.robotrace.wrapper", "arena.games.robotrace.variants"),
        *("arena.games.roborally.bot", "arena.games.skyport.bot"),
    }


@pytest.mark.parametrize("name", PUBLIC)
def test_a_module_exports_just_what_the_page_lists(name):
    module = pkgutil.resolve_name(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name])
    assert [listed for listed in PUBLIC[name] if not hasattr(module, listed)] == []


@pytest.mark.parametrize("name", ["run", "verify"])
def test_the_page_gives_the_parameters_of(name):
    [written] = re.findall(rf"^\| `{name}\((.*?)\)`", PAGE, re.M)
    assert re.findall(r"\w+", written) == list(inspect.signature(getattr(arena, name)).parameters)


def test_the_colours_that_the_page_lists_exist():
    [table] = re.findall(r"^\| Colours for .*?\n\n", PAGE, re.M | re.S)
    assert {"ink", "red"} <= set(re.findall(r"`(\w+)`", table)) <= set(palette("light", 0))


def test_a_private_import_is_noticed():
    source = "import arena.core\nfrom arena import rl, run\nfrom arena.rl import policy_seat"
    assert private_imports(source) == ["arena.core", "arena.rl.policy_seat"]


@pytest.mark.parametrize("pattern", SAMPLES)
def test_the_code_that_people_copy_imports_nothing_private(pattern):
    found = {path: private_imports(path.read_text("utf-8")) for path in ROOT.glob(pattern)}
    assert found
    assert {path: names for path, names in found.items() if names} == {}
