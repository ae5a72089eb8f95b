"""A wire client with habits: `client.py PORT HABIT...`."""

import os
import socket
import sys
import time

port, *habits = sys.argv[1:]
wire = socket.create_connection(("127.0.0.1", int(os.environ.get(port, port)))).makefile("rw")


def send(text):
    print(text, file=wire, flush=True)


joined = turn = 0
for text in wire:
    print(text, end="", flush=True)
    kind, *parts = [part.strip() for part in text.split("|")]
    if kind == "AWAITING_REGISTRATION" and "mute" not in habits:
        send("INTRODUCE | test | a password of its own\nREGISTER | Marvin")
    elif kind == "REGISTRATION_SUCCESSFUL":
        if "creates" in habits:
            send("CREATE_GAME | Its Own Scenario | Its Own Game")
        elif "joins" in habits:
            send("JOIN_GAME | Its Own Game")
        elif "lists" in habits:
            send("LIST_GAMES")
    elif kind == "GAMES" or (kind == "GAME_CREATED" and "waits" in habits):
        send(f"JOIN_GAME | {parts[0]}")
    elif kind == "PLAYER_JOINED":
        joined += 1
        if joined == 2 and "starts" in habits:
            send("START_GAME")
    elif kind == "NEW_TURN":
        turn = int(parts[0])
    elif kind == "CHOOSE" and parts[0].isupper():
        picks = ",".join(map(str, range(int(parts[1])))) if "POWER" not in parts[0] else "1"
        if parts[0] == "PROGRAMMING" and turn == 1:
            time.sleep(1.5 if "slow" in habits else 600 if "hangs" in habits else 0)
            if "exits" in habits:
                sys.exit("out of ideas")
            if "skips" in habits:
                continue
            if "leaves" in habits:
                send("LEAVE_GAME")
            picks = "nonsense" if "babbles" in habits else "4,3,2,1,0"
        send(f"GAME_CHOI{'S' if 'misspells' in habits else 'C'}E | {parts[0]} | {picks}")
