"""Lines that a server sends to a joining client."""

from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.wire.dialects import DOCUMENTED
from arena.games.roborally.wire.event_encoder import EventEncoder

OFFICE = parse_scenario(BOX.maps["sorting-office"].read_text())
GREETING = (
    b"WELCOME | Hi\nAWAITING_REGISTRATION\nINTRODUCTION_SUCCESSFUL\nREGISTRATION_SUCCESSFUL\n"
)
OPENING = (
    GREETING
    + b"PLAYER_JOINED | Ann\n"
    + EventEncoder(DOCUMENTED, ["Ann"], encodes_leaving=True).start_lines("G", OFFICE)
)
ANY_DIRECTION = b"CHOOSE | SPAWN_DIRECTION | 1 | NORTH | EAST | SOUTH | WEST\n"
