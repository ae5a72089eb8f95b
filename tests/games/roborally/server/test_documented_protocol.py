"""Checks each message, error and flag against magross/RoboRally's protocol document."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.games.roborally.server.documented_client import (
    COURSES,
    Client,
    fill_game,
    listed,
    of_type,
    parts,
    start,
    write_scenarios,
)
from tests.serving import serve
from tests.support import arena_command

NOT_ALLOWED = "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE"
CARD = r"\(\d+, [A-Z_123]+\)"
STATUS = (
    r"ROBOT_STATUS \| (Ann|Ben) \| \d+ \| 10 \| (true|false) \| [01] \| \(\d,\d\) \| "
    r"\((\d,\d|null,null)\) \| (NORTH|EAST|SOUTH|WEST) \| (true|false) \| (true|false)"
)
# The least and the most parameters of each command.
LOBBY = {
    "SEND_SERVER_MESSAGE": (1, 1),
    "SEND_PRIVATE_MESSAGE": (2, 2),
    "ECHO": (1, 1),
    "LIST_GAME_PLAYERS": (1, 1),
    "LIST_GAMES": (0, 0),
    "LIST_REPLAYS": (0, 0),
    "LIST_SCENARIOS": (0, 0),
    "GET_GAME": (1, 1),
    "GET_REPLAY": (1, 1),
    "GET_SCENARIO": (1, 1),
}
ENTERING = {"CREATE_GAME": (2, 2), "JOIN_GAME": (1, 1)}
PLAYING = {"SEND_GAME_MESSAGE": (1, 1), "GAME_CHOICE": (2, 2)}
STATES = {
    "connected": {"INTRODUCE": (1, 2)},
    "introduced": {"REGISTER": (1, 1), "LIST_PLAYERS": (0, 0)},
    "registered": {"LIST_PLAYERS": (0, 0), **LOBBY, **ENTERING},
    "joined": {"LIST_PLAYERS": (0, 0), **LOBBY, **PLAYING},
    "creator": {"LIST_PLAYERS": (0, 0), **LOBBY, **PLAYING, "START_GAME": (0, 0)},
}


@pytest.fixture(scope="module")
def default_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documented")
    write_scenarios(folder / "scenario")
    with serve("roborally", folder=folder) as server:
        server.folder = folder
        yield server


@pytest.fixture
def server(default_server):
    yield default_server
    default_server.hang_up()
    last = default_server.connect(Client).register("Last")
    last.await_empty_server()
    last.send("CLOSE_CONNECTION")
    last.rest()


@pytest.fixture
def ann(server):
    return server.connect(Client).register("Ann")


@pytest.fixture
def ben(server):
    return server.connect(Client).register("Ben")


@pytest.fixture
def cy(server):
    return server.connect(Client).register("Cy")


def test_greeting_introduction_and_registration(server, ann):
    new = server.connect(Client)
    assert [new.read(), new.read()] == ["WELCOME | Welcome!", "AWAITING_REGISTRATION"]
    assert new.ask("DANCE | now") == "UNKNOWN_MESSAGE | DANCE"
    assert new.ask("INTRODUCE | Client X | needless") == "INTRODUCTION_SUCCESSFUL"
    assert new.ask("LIST_PLAYERS") == "PLAYERS | Ann"
    assert new.ask("REGISTER | Ann") == "NAME_ALREADY_IN_USE"
    assert new.ask("REGISTER|  Marvin \r") == "REGISTRATION_SUCCESSFUL"
    assert new.ask("LIST_PLAYERS") == "PLAYERS | Ann | Marvin"
    assert ann.news() == []


@pytest.mark.parametrize("state", STATES)
def test_each_command_has_its_states_and_its_number_of_parameters(server, state):
    client = server.connect(Client)
    if state == "connected":
        client.until("AWAITING_REGISTRATION")
    elif state == "introduced":
        client.introduce()
    elif state == "joined":
        fill_game("Cells", "G", server.connect(Client).register("Ben"), client.register("Ann"))
    else:
        client.register("Ann")
        if state == "creator":
            fill_game("Cells", "G", client)
    allowed = {**STATES[state], "CLOSE_CONNECTION": (0, 0)}
    for command, (least, most) in allowed.items():
        for sent in {least - 1, most + 3} - {-1}:
            wrong = f"INCORRECT_NUMBER_OF_PARAMETERS | {least} | {most} | {sent}"
            assert client.ask(command + " | x" * sent) == wrong, command
    for commands in STATES.values():
        for command in commands.keys() - allowed.keys():
            answer = client.ask(command + " | x" * commands[command][0])
            assert answer == f"{NOT_ALLOWED} | {command}"
    client.send("CLOSE_CONNECTION")
    assert client.rest()[-1] == "CONNECTION_CLOSED | As requested by client."


def test_closing_leaves_the_game_and_frees_the_name(server, ann, ben):
    fill_game("Cells", "G", ann, ben)
    ben.send("CLOSE_CONNECTION")
    ben.rest()
    assert ann.news() == ["PLAYER_LEFT | Ben"]
    server.connect(Client).register("Ben")


def test_chat_reaches_whom_it_is_for(ann, ben, cy):
    fill_game("Cells", "G", ann, ben)
    ben.news(), cy.news()
    for sent, heard, receivers in [
        ("SEND_SERVER_MESSAGE | Grüß euch", "SERVER_CHAT_MESSAGE | Ann | Grüß euch", [ben, cy]),
        ("SEND_GAME_MESSAGE | Go", "GAME_CHAT_MESSAGE | Ann | Go", [ben]),
        ("SEND_PRIVATE_MESSAGE | Cy | Psst", "PRIVATE_CHAT_MESSAGE | Ann | Cy | Psst", [cy]),
        ("ECHO | Echooo", "PRIVATE_CHAT_MESSAGE | Ann | Ann | Echooo", []),
        ("SEND_PRIVATE_MESSAGE | Zed | Psst", "PLAYER_NOT_FOUND", []),
    ]:
        assert ann.tell(sent) == [heard]
        for other in (ben, cy):
            assert other.news() == ([heard] if other in receivers else [])


def test_scenarios_are_listed_and_described(ann):
    [answer] = ann.tell("LIST_SCENARIOS")
    assert parts(answer)[0] == "SCENARIO"
    assert set(COURSES) <= set(listed(answer))
    [answer] = ann.tell("GET_SCENARIO | Showroom")
    assert parts(answer) == [
        *("SCENARIO", "Showroom", "4", "3", "EASY", "SHORT", "1", "2", "Tests", "For two."),
        "SP1 SP2 CP1 CR1[(W L)__(W L)]",
        "Cwns Gl R _[_(W PU24)__]",
        "En P U _",
        "",
    ]


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        ("GET_SCENARIO | Nix", "SCENARIO_NOT_FOUND | Nix"),
        ("CREATE_GAME | Nix | G", "SCENARIO_NOT_FOUND | Nix"),
        ("GET_REPLAY | Nix", "REPLAY_NOT_FOUND | Nix"),
        ("GET_GAME | Nix", "GAME_NOT_FOUND | Nix"),
        ("JOIN_GAME | Nix", "GAME_NOT_FOUND | Nix"),
        ("LIST_GAME_PLAYERS | Nix", "GAME_NOT_FOUND | Nix"),
    ],
)
def test_what_is_not_there_is_named(ann, sent, answer):
    assert ann.tell(sent) == [answer]


def test_games_are_created_joined_and_started(ann, ben, cy):
    assert cy.list("GAMES") == []
    fill_game("Cells", "G", ann)
    assert ben.news() == cy.news() == ["GAME_CREATED | G"]
    assert cy.tell("LIST_GAMES") == ["GAMES | G"]
    assert cy.tell("CREATE_GAME | Corner | G") == ["NAME_ALREADY_IN_USE | G"]
    assert cy.tell("GET_GAME | G") == ["GAME | Cells | 1 | 2 | false"]
    assert ben.tell("JOIN_GAME | G") == ann.news() == ["PLAYER_JOINED | Ben"]
    assert cy.tell("LIST_GAME_PLAYERS | G") == ["GAME_PLAYERS | Ann | Ben"]
    assert cy.tell("JOIN_GAME | G") == ["JOINING_FAILED | G"]

    [scenario] = cy.tell("GET_SCENARIO | Cells")
    ann.send("START_GAME")
    for player in (ann, ben):
        started, order, status, *_, prompt = player.until("CHOOSE")
        assert started == "GAME_STARTED | G"
        assert order in ("GAME_PLAYERS | Ann | Ben", "GAME_PLAYERS | Ben | Ann")
        assert status == scenario.replace("SCENARIO", "GAME_STATUS")
        assert prompt == "CHOOSE | SPAWN_DIRECTION | 1 | NORTH | EAST | SOUTH | WEST"
    assert ann.tell("START_GAME") == ["GAME_IS_ALREADY_RUNNING"]
    assert cy.news() == []
    assert cy.tell("GET_GAME | G") == ["GAME | Cells | 2 | 2 | true"]


def test_a_running_game_with_room_takes_nobody(ann, ben):
    start("Cells", "G", ann)
    ann.prompt()
    assert ben.tell("JOIN_GAME | G") == ["JOINING_FAILED | G"]


def first_hand(player):
    start("Cells", "G", player)
    player.answer(player.prompt())
    _, kind, picks, *hand = parts(player.prompt())
    assert (kind, picks, len(hand)) == ("PROGRAMMING", "5", 9)
    return hand


def test_picks_are_chosen_and_executed_in_their_order(ann):
    hand = first_hand(ann)
    assert ann.tell("GAME_CHOICE | DANCING | 0") == ["UNKNOWN_CHOICE"]
    assert ann.tell("GAME_CHOICE | SPAWN_DIRECTION | 0") == ["NOT_WAITING_FOR_THIS_CHOICE"]
    program = [hand[index] for index in (0, 8, 3, 4, 5)]
    assert ann.tell("GAME_CHOICE | PROGRAMMING | 0,8,3,4,5") == [
        " | ".join(["CHOSEN | Ann | PROGRAMMING", *program]),
        "CHOOSE | ANNOUNCE_POWER_DOWN | 1 | true | false",
    ]
    turn = ann.tell("GAME_CHOICE | ANNOUNCE_POWER_DOWN | 1")
    assert of_type("EXECUTE_PROGRAM_CARD", turn) == [[card] for card in program]


@pytest.mark.parametrize("choice", ["0,0,1,2,3", "0,1,2,3,9", "0,1", "0,1,2,3,4,5", "a,b,c,d,e"])
def test_an_invalid_choice_is_replaced_by_a_random_one(ann, choice):
    hand = first_hand(ann)
    lines = ann.tell(f"GAME_CHOICE | PROGRAMMING | {choice}")
    assert lines[0] == "ILLEGAL_CHOICE"
    [[_, _, *program]] = of_type("CHOSEN", lines)
    assert len(program) == len(set(program) & set(hand)) == 5


def test_silence_is_a_timeout_and_a_random_choice(ann):
    fill_game("Cells", "G", ann)
    ann.set_timeouts(20)
    ann.send("START_GAME")
    ann.prompt()
    assert ann.read() == "TIMEOUT | Ann | SPAWN_DIRECTION"
    assert re.fullmatch(r"CHOSEN \| Ann \| SPAWN_DIRECTION \| (NORTH|EAST|SOUTH|WEST)", ann.read())
    assert ann.read() == "NEW_TURN | 1"


def test_programs_are_asked_for_at_once_and_power_downs_in_turn(ann, ben):
    start("Cells", "G", ann, ben)
    order = listed(ann.until("GAME_PLAYERS")[-1])
    first, second = (ann, ben) if order == ["Ann", "Ben"] else (ben, ann)
    for _ in ("SPAWN_DIRECTION", "PROGRAMMING"):
        for player, prompt in [(player, player.prompt()) for player in (first, second)]:
            player.answer(prompt)
    prompt = first.prompt()
    assert not of_type("CHOOSE", second.news())
    first.answer(prompt, power_down=True)
    second.answer(second.prompt())
    flags = {name: rest[-2:] for name, *rest in of_type("ROBOT_STATUS", first.until("NEW_TURN"))}
    assert flags == {first.name: ["true", "false"], second.name: ["false", "false"]}

    # Turn 2 is slept through, so turn 3 opens with the question whether to sleep on.
    second.answer(second.prompt())
    second.answer(second.prompt())
    flags = {name: rest[-2:] for name, *rest in of_type("ROBOT_STATUS", first.until("NEW_TURN"))}
    assert flags[first.name] == ["false", "true"]
    assert first.read() == "CHOOSE | REMAIN_POWERED_DOWN | 1 | true | false"


def play_out(scenario, game, *players):
    """The lines that each saw, from the start to the end of the game."""
    start(scenario, game, *players)
    for player in players:
        player.until("GAME_STARTED")
        del player.heard[:-1]
    with ThreadPoolExecutor() as pool:
        list(pool.map(Client.play, players))
    return [player.heard.copy() for player in players]


def test_a_whole_game_runs_in_the_documented_order(ann, ben):
    choices = "(CHOOSE |CHOSEN |NOT_WAITING_FOR_THIS_CHOICE )*"
    phase = "NEW_PHASE (EXECUTE_PROGRAM_CARD )*(PLAYER_DESTROYED |PLAYER_ARRIVED |ROBOT_STATUS )*"
    turn = f"NEW_TURN {choices}EXECUTING_PROGRAM_CARDS ({phase}){{5}}"
    game = f"GAME_STARTED GAME_PLAYERS GAME_STATUS {choices}({turn})+GAME_OVER"
    for lines in play_out("Split", "G", ann, ben):
        assert re.fullmatch(game, " ".join(parts(line)[0] for line in lines))
        [[winner, loser]] = of_type("GAME_PLAYERS", lines)
        assert of_type("PLAYER_ARRIVED", lines) == of_type("GAME_OVER", lines) == [[winner]]
        assert of_type("PLAYER_DESTROYED", lines) == [[loser]]
        turns = [int(number) for [number] in of_type("NEW_TURN", lines)]
        assert turns == list(range(1, len(turns) + 1))
        assert of_type("NEW_PHASE", lines) == [[digit] for digit in "12345"] * len(turns)
        assert {name for name, *_ in of_type("CHOSEN", lines)} == {"Ann", "Ben"}
        assert all(re.fullmatch(CARD, card) for [card] in of_type("EXECUTE_PROGRAM_CARD", lines))
        statuses = [line for line in lines if line.startswith("ROBOT_STATUS")]
        assert statuses
        assert [line for line in statuses if not re.fullmatch(STATUS, line)] == []
    assert "GAME_CREATED | Again" in ben.tell("CREATE_GAME | Cells | Again")


def test_a_finished_game_ranks_arrivals_and_leaves_a_replay(server, ann, ben):
    lines, _ = play_out("Corner", "Final", ann, ben)
    assert listed(lines[-1]) == [name for [name] in of_type("PLAYER_ARRIVED", lines)]
    assert sorted(listed(lines[-1])) == ["Ann", "Ben"]
    [answer] = ann.tell("LIST_REPLAYS")
    assert parts(answer)[0] == "REPLAYS"
    [name] = [name for name in listed(answer) if name.startswith("Final")]
    assert re.fullmatch(r"Final \(\d\d\.\d\d\.\d+ \d\d\D\d\d\D\d\d\)", name)
    [data] = ann.tell(f"GET_REPLAY | {name}")
    assert data.startswith("REPLAYS | ")
    replayed = [line.strip() for line in data.removeprefix("REPLAYS | ").split("||")]
    assert {parts(line)[0] for line in replayed} <= Client.known
    for kind in ("GAME_STATUS", "EXECUTE_PROGRAM_CARD", "ROBOT_STATUS", "GAME_OVER"):
        assert of_type(kind, replayed) == of_type(kind, lines)
    assert list((server.folder / "replay").glob("Final*"))


@pytest.mark.parametrize(
    "flags", ["-c -x -m -r -s -a", "--connections --password --admin --replay --scenario --ai"]
)
def test_the_flags_take_effect(flags):
    write_scenarios("courses")
    Path("rivals").mkdir()
    Path("rivals/rival.py").write_text("players = []")
    values = [2, " Sesame ", " Boss ", "played", "courses", "rivals"]
    words = [word for pair in zip(flags.split(), values, strict=True) for word in pair]
    with serve("roborally", "Good", *words, "--statistics", "morning") as server:
        ann, stranger, third = (server.connect(Client) for _ in range(3))
        assert "AWAITING_REGISTRATION" not in third.rest()
        assert stranger.until("AWAITING_REGISTRATION")[0] == "WELCOME | Good morning"
        ann.register("Ann", "Sesame")

        # The document gives no commands for an admin or for the AI folder. These are the jar's.
        ann.known |= {"ADMIN_PRIVILEGES_GRANTED", "AIS"}
        assert ann.tell("REQUEST_ADMIN_PRIVILEGES | Boss") == ["ADMIN_PRIVILEGES_GRANTED"]
        assert "rival" in ann.list("SUMMONABLE_AIS")

        assert stranger.ask("INTRODUCE | X | sesame") == "SERVER_ACCESS_DENIED"
        play_out("Corner", "Solo", ann)
        assert len(ann.list("REPLAYS")) == 1
    [statistics] = Path("played").glob("Stati*")
    assert statistics.read_text("utf-8").startswith("1. Ann")


def test_help_names_every_flag():
    done = arena_command("serve", "roborally", "-h")
    assert done.returncode == 0
    flags = "-c --connections -x --password -m --admin -p --port -r --replay -s --scenario -a --ai"
    assert {*flags.split(), "--statistics", "8888"} <= set(re.findall(r"[\w-]+", done.stdout))
