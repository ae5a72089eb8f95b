"""A wire client that behaves as its arguments say: `client.py PORT BEHAVIOUR...`."""

import os
import socket
import sys
import time

port, *behaviours = sys.argv[1:]
wire = socket.create_connection(("127.0.0.1", int(os.environ.get(port, port)))).makefile("rw")


def send(text):
    print(text, file=wire, flush=True)


joined = turn = 0
for text in wire:
    print(text, end="", flush=True)
    kind, *parts = [part.strip() for part in text.split("|")]
    if kind == "AWAITING_REGISTRATION" and "silent" not in behaviours:
        send("INTRODUCE | test | a password of its own\nREGISTER | Marvin")
    elif kind == "REGISTRATION_SUCCESSFUL":
        if "creates" in behaviours:
            send("CREATE_GAME | Its Own Scenario | Its Own Game")
        elif "joins" in behaviours:
            send("JOIN_GAME | Its Own Game")
        elif "lists" in behaviours:
            send("LIST_GAMES")
    elif kind == "GAMES" or (kind == "GAME_CREATED" and "waits" in behaviours):
        send(f"JOIN_GAME | {parts[0]}")
    elif kind == "PLAYER_JOINED":
        joined += 1
        if joined == 2 and "starts" in behaviours:
            send("START_GAME")
    elif kind == "NEW_TURN":
        turn = int(parts[0])
    elif kind == "CHOOSE" and parts[0].isupper():
        picks = ",".join(map(str, range(int(parts[1])))) if "POWER" not in parts[0] else "1"
        if parts[0] == "PROGRAMMING" and turn == 1:
            time.sleep(1.5 if "slow" in behaviours else 600 if "hangs" in behaviours else 0)
            if "exits" in behaviours:
                sys.exit("out of ideas")
            if "skips" in behaviours:
                continue
            if "leaves" in behaviours:
                send("LEAVE_GAME")
            picks = "nonsense" if "garbage" in behaviours else "4,3,2,1,0"
        send(f"GAME_CHOI{'S' if 'misspells' in behaviours else 'C'}E | {parts[0]} | {picks}")
