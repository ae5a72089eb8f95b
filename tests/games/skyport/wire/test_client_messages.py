"""Reading and writing handshakes, loadouts and actions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.games.skyport.model.messages import (
    Droid,
    Laser,
    Loadout,
    MalformedAction,
    Mine,
    Mortar,
    Move,
    Upgrade,
)
from arena.games.skyport.wire.client_messages import (
    action_message,
    read_action,
    read_loadout,
    read_name,
)
from arena.games.skyport.wire.lines import ProtocolError
from tests.games.skyport.wire.strategies import VALUES, quick


@quick
@given(st.sampled_from(["move", "upgrade", "laser", "mortar", "droid"]) | VALUES, VALUES)
def test_any_action_fits_a_replay(kind, value):
    fields = dict.fromkeys(["direction", "weapon", "coordinates", "sequence"], value)
    action = read_action({"type": kind, **fields})
    assert action == Droid(()) or (0 < len(action.reason) <= 200 and action.reason.isprintable())


def test_actions_survive_the_wire():
    for action in (
        Move("up"),
        Mine(),
        Upgrade("droid"),
        Laser("left-up"),
        Mortar((-2, 1)),
        Droid(()),
    ):
        assert read_action(action_message(action)) == action


def test_the_documents_spellings_are_taken():
    assert read_action({"type": "droid", "sequence": ["rightUp"]}) == Droid(("right-up",))
    assert read_action({"type": "mortar", "coordinates": " 1, -1"}) == Mortar((1, -1))
    weapons = {"primary-weapon": "mortar-1", "secondary-weapon": "droid"}
    assert read_loadout(weapons) == Loadout("mortar", "droid")


def test_a_long_droid_list_is_checked_to_its_end():
    assert len(read_action({"type": "droid", "sequence": ["up"] * 500}).sequence) == 100
    assert isinstance(
        read_action({"type": "droid", "sequence": ["up"] * 500 + ["x"]}), MalformedAction
    )


@pytest.mark.parametrize(
    "name", [None, 7, "", " ", "x" * 17, "a\nb", "\x1b[2J", "\ud800"], ids=ascii
)
def test_bad_names_are_refused(name):
    with pytest.raises(ProtocolError):
        read_name({"name": name})
