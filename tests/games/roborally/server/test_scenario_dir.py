"""Loading the scenario folder of a server."""

from pathlib import Path

from arena.games.roborally.box import BOX
from arena.games.roborally.server.scenario_dir import load_scenarios, scenario_files


def test_a_bad_or_repeated_scenario_is_skipped_with_its_place():
    text = next(iter(BOX.maps.values())).read_text("utf-8")
    Path("a.TXT").write_text(text, "utf-16")
    Path("b.txt").write_text(text, "utf-8")
    Path("c.txt").write_text(text.replace("SP1", "XX1"), "utf-8")
    Path(".hidden.txt").write_text("no scenario")
    warnings = []
    assert len(load_scenarios(scenario_files(Path()), warnings.append)) == 1
    repeated, bad = warnings
    assert "b.txt: another scenario is called" in repeated
    assert "c.txt, line " in bad
