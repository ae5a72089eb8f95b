"""Skyport's protocol from both sides, without a socket. An input is one side's lines."""

import json
import re
import runpy

from arena.core.errors import InputError
from arena.games.skyport.adapters.driver import SkyportDriver
from arena.games.skyport.box import BOX
from arena.games.skyport.client.session import SkyportSession
from arena.games.skyport.model.messages import Actions
from arena.games.skyport.wire.seat_protocol import SeatProtocol
from fuzz.target import TESTS, Target, as_sent, is_harmless

_MAP = "size 3\nS\nG R\nE C G\nO G\nS\n"
# This bot runs the rules to look ahead, so it fails on a request that makes no sense.
(_GREEDY,) = runpy.run_path(str(BOX.bots["greedy"]))["players"]


def _recorded(direction: bytes) -> bytes:
    text = (TESTS / "conformance/cases/skyport/bot-transcript.txt").read_bytes()
    return b"\n".join(re.findall(rb"^[\d.]+ %b (.*)" % direction, text, re.MULTILINE))


def _feed_server(data: bytes) -> bool:
    sent: list[bytes] = []
    protocol = SeatProtocol(sent.append)
    state = BOX.start(BOX.game.settings_type(), _MAP, 2, 0)
    state.play({})
    for line in data.split(b"\n"):
        if not (requests := state.requests()):
            break
        ((seat, turn),) = requests.items()
        if not protocol.turn:
            protocol.open_turn(turn)
        protocol.on_line(line)
        if not protocol.turn:
            state.play({seat: as_sent(protocol.close_turn(), Actions)})
    for line in sent:
        assert line.count(b"\n") == 1 and is_harmless(json.loads(line).get("error", ""))
    return protocol.loadout is not None


def _client_lines() -> list[bytes]:
    strict = _recorded(b"<")
    return [strict, strict.replace(b'"', b"'"), re.sub(rb'"([a-z-]+)"', rb"\1", strict)]


def _feed_client(data: bytes) -> bool:
    session, driver = SkyportSession("ada", "", 1), SkyportDriver(_GREEDY, "greedy")
    for line in data.split(b"\n"):
        try:
            session.on_line(line)
        except (ConnectionError, InputError):
            return False
        if session.request is not None:
            session.answer(driver.answer(as_sent(session.request, driver.request_type)))
    session.leave()
    return True


TARGETS = {
    "skyport-server": Target(_feed_server, _client_lines),
    "skyport-client": Target(_feed_client, lambda: [_recorded(b">")]),
}
