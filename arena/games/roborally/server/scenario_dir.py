"""Finds the scenarios that a server offers."""

from collections.abc import Callable, Iterable
from pathlib import Path

from arena.core.errors import InputError
from arena.core.files.text_reader import read_text
from arena.games.roborally.formats.scenario import Scenario, parse_scenario


def scenario_files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*.[tT][xX][tT]")) if path.is_file()]


def load_scenarios(files: Iterable[Path], warn: Callable[[str], None]) -> dict[str, Scenario]:
    """Return the scenarios by name, and warn about each file that cannot be used."""
    scenarios: dict[str, Scenario] = {}
    for path in files:
        try:
            scenario = parse_scenario(read_text(path))
            if scenario.name in scenarios:
                raise InputError(f"another scenario is called '{scenario.name}'. Rename one.")
            scenarios[scenario.name] = scenario
        except InputError as error:
            warn(f"a scenario is skipped: {error.in_file(path)}")
    return scenarios
