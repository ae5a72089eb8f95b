"""Plays the dialogues that were recorded from the original server, over TCP."""

import json
import shutil

import pytest

from tests.conformance.recorded import case_files
from tests.serving import serve


def unread(client):
    """All that has come by the time the server answers a line that means nothing."""
    client.send("THAT_IS_ALL")
    return client.until("UNKNOWN_MESSAGE | THAT_IS_ALL")[:-1]


def flags_for(server, cases, folder):
    scenarios, replays = folder / "boards", folder / "old"
    scenarios.mkdir()
    replays.mkdir()
    for name in server["scenarios"]:
        shutil.copy(cases / name, scenarios)
    for name, text in server["replays"].items():
        (replays / name).write_text(text, "utf-8")
    passwords = ("-x", server["password"], "-m", server["admin"])
    return ("--dialect", "jar", "-s", scenarios, "-r", replays, *passwords, server["welcome"])


@pytest.mark.parametrize(
    "path", case_files("roborally", "lobby*.jsonl"), ids=lambda path: path.stem
)
def test_lobby_dialogue(path, tmp_path):
    lines = path.read_text("utf-8-sig").split("\n")
    steps = [json.loads(line) for line in lines if line.strip()]
    clients = {}
    with serve("roborally", *flags_for(steps[0]["server"], path.parent, tmp_path)) as server:
        for number, step in enumerate(steps, 1):
            actor, where = step["client"], f"line {number}: {step['send'] or step.get('action')}"
            if step["send"] is not None:
                clients[actor].send(step["send"])
            elif step["action"] == "connect":
                clients[actor] = server.connect()
            else:
                clients.pop(actor).close()
            for name, expected in step["expect"].items():
                for line in expected:
                    assert clients[name].read() == line, f"{where}, to {name}"
            for name in step.get("closed", ()):
                assert clients.pop(name).read() is None, f"{where}, to {name}"
            for name, client in clients.items():
                assert unread(client) == [], f"{where}, to {name}"
