"""A program named `copy`. Its second argument chooses how it behaves."""

import json
import socket
import sys
import time

port, behaviour = int(sys.argv[1]), sys.argv[2]
sock = socket.create_connection(("127.0.0.1", port))


def say(kind, **fields):
    sock.sendall(json.dumps({"message": kind, **fields}).encode() + b"\n")


sock.sendall(
    b"{message: connect, revision: '1', name: %b,}\r\n"
    % (b"''" if behaviour == "nameless" else b"twin")
)
if behaviour != "unarmed":
    say("loadout", **{"primary-weapon": "droid", "secondary-weapon": "laser"})
turns = 0
for message in map(json.loads, sock.makefile()):
    if message.get("turn") == 0:
        print(*sorted(player["name"] for player in message["players"]), flush=True)
    elif message.get("turn") and message["players"][0]["name"] == "twin":
        turns += 1
        if behaviour == "quits":
            sys.exit("enough")
        if behaviour == "late" and turns == 1:
            time.sleep(0.75)
            say("action", type="upgrade", weapon="laser")
        elif behaviour == "garbles":
            say("action", type="dance")
            say("done")
        elif behaviour != "silent":
            say("action", type="mine")
            say("done")
