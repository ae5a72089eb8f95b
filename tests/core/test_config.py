from pathlib import Path

import pytest

from arena.core.config import SettingOverride, build_settings, read_config
from arena.core.errors import InputError
from arena.games.robotrace.model.settings import RaceSettings
from tests.support import ROOT

SAMPLE = (ROOT / "tests" / "samples" / "robotrace-v1.yaml").read_text("utf-8")
MEANT = RaceSettings(
    rounds=2000,
    map="duel",
    timeout=1.5,
    initial_gold_pot_amount=250,
    gold_decrease=False,
    mine_mode="damage",
    allow_jumps=True,
)


def read(content, name="my.yaml"):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return build_settings(RaceSettings, read_config(path, "robotrace", RaceSettings))


def refusal(content):
    with pytest.raises(InputError) as caught:
        read(content)
    return str(caught.value)


def test_version_1_is_still_read():
    assert read(SAMPLE) == MEANT


AS_SAVED = {
    "mark": SAMPLE.encode("utf-8-sig"),
    "notepad": SAMPLE.replace("\n", "\r\n").encode("utf-16"),
    "code page": f"# f\xfcr \u20ac\n{SAMPLE}".encode("cp1252"),
    "tabs": SAMPLE.replace(": ", ":\t").replace("\nmap", "\n\tmap"),
    "stray blanks": SAMPLE.replace("\ngold", " \n\n  gold").replace(": ", " :\xa0"),
    "markdown": f"```yaml\n{SAMPLE}```\n",
    "documents": f"---\n{SAMPLE}---\n",
    "curly quotes": SAMPLE.replace("damage", " \u201cdamage\u201d  # or \u201cwall\u201d"),
    "capitals": SAMPLE.upper().replace("DUEL", "duel"),
    "full width": SAMPLE.replace("2000", "\uff12000").replace("robot", "\uff52obot"),
    "version 1.0": SAMPLE.replace("version: 1", "version: 1.0"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_config_as_people_save_it(form):
    assert read(AS_SAVED[form]) == MEANT


def test_a_config_that_sets_nothing_gives_the_defaults():
    assert read("# rounds: 5\n") == read(" \n") == RaceSettings()


def test_the_later_override_wins():
    assert (
        build_settings(
            RaceSettings, [SettingOverride("rounds", 5), SettingOverride("number", "010")]
        ).rounds
        == 10
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("visibilty: 3", "no setting 'visibilty'. The nearest is 'visibility'"),
        ("goldPerRund: 3", "The nearest is 'goldPerRound'"),
        ("gold_per_rund: 3", "The nearest is 'gold_per_round'"),
        ("seed: 3", "Give it as --seed"),
        ("rounds: many", "rounds cannot be 'many': it should be a valid integer"),
        ("rounds: 2.5", "rounds cannot be '2.5'"),
        ("rounds: 2.000", "rounds cannot be '2.000': write it in digits alone"),
        ("minPotAmount: -2,000", "write it in digits alone"),
        ("rounds: 0", "greater than or equal to 1"),
        ("rounds: true", "rounds cannot be 'true'"),
        ("rounds: [1]", "rounds cannot be ['1']"),
        ("rounds:", "rounds cannot be empty"),
        ("density: 0.5", "less than or equal to 0.4"),
        ("timeout: 1,000", "thousands or decimals. Write 1000 or 1."),
        ("timeout: 1.000,5", "with a decimal point and no comma"),
        ("density: nan", "density cannot be 'nan'"),
        ("timeout: inf", "timeout cannot be 'inf'"),
        ("timeout: .inf", "timeout cannot be '.inf'"),
        ("goldDecreaseTime: NaN", "goldDecreaseTime cannot be 'NaN'"),
        ("goldDecrease: maybe", "valid boolean"),
        ("mine_mode: boom", "'wall', 'damage' or 'scramble'"),
        ("max_health: 5", "'max_health' is already set in line 1"),
        ("maxHealth: 5", "'maxHealth' is already set in line 1"),
        ("version: 2", "reads version 1, not 2. Upgrade the arena"),
        ("version: one", "version cannot be 'one'"),
        ("game: skyport", "this is for 'skyport', not for robotrace"),
        ("game:", "game cannot be empty"),
        ("rounds = 5", "not valid YAML"),
        ("map: maps/lost.dat", "there is no map 'maps/lost.dat'"),
        pytest.param("map: " + "x" * 5000 + ".dat", "there is no map", id="long name"),
    ],
)
def test_a_bad_line_is_refused_with_its_place(line, message):
    said = refusal(f"max_health: 90\n\n{line}\n")
    assert said.startswith("my.yaml, line 3: ")
    assert message in said


@pytest.mark.parametrize("value", [True, float("nan"), float("inf")])
def test_a_script_cannot_pass_what_a_file_cannot(value):
    with pytest.raises(InputError, match="timeout cannot be"):
        build_settings(RaceSettings, [SettingOverride("timeout", value)])


@pytest.mark.parametrize("written", ["maps/my.dat", "maps\\my.dat", "\u201cmaps\\my.dat\u201d"])
def test_a_map_is_looked_for_beside_the_config_first(written):
    for folder in (Path("maps"), Path("course", "maps")):
        folder.mkdir(parents=True)
        (folder / "my.dat").write_text("..")
    assert Path(read(f"map: {written}", "course/my.yaml").map) == Path("course/maps/my.dat")
    assert Path(read(f"map: {written}", "other/my.yaml").map) == Path("maps/my.dat")


@pytest.mark.parametrize(("typed", "meant"), [("2,5", 2.5), ("0,125", 0.125), ("12,50", 12.5)])
def test_a_decimal_comma_is_read(typed, meant):
    assert read(f"timeout: {typed}").timeout == meant


def test_a_config_merges_its_templates():
    text = "a: &a {rounds: 5, maxHealth: 7}\nb: &b\n  rounds: 6\n  timeout: 2\n<<: [*a, *b]\n"
    assert read(f"max_health: 9\n{text}") == RaceSettings(rounds=5, max_health=9, timeout=2)
