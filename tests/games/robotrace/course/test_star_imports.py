"""What `import *` gives for each of APBC's modules."""

import pytest


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("game_utils", "Direction Enum GameParameters Map MoveStatus Status Tile deque random"),
        ("player_base", "Player"),
        ("shortestpaths", "AllShortestPaths D MoveStatus Tile TileStatus copy deque np random"),
        ("simulator", "Direction Map Simulator Status nameFromPlayerId sys time traceback"),
    ],
)
def test_a_star_import_gives_apbcs_names_and_keeps_the_bots_own(module, names):
    own = dict.fromkeys(("Path", "Field", "terrain", "Observation", "Iterable"), "mine")
    scope = dict(own)
    exec(f"from arena.games.robotrace.course.{module} import *", scope)
    assert scope.keys() >= set(names.split()) and scope.items() >= own.items()
