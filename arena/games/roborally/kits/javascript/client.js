// Talks to the arena, or to a server.
//
//     node client.js [HOST [PORT]]
//
// It joins the first open game. If there is none, it creates one, and starts it once ARENA_PLAYERS
// (2 by default) are in.
"use strict";
const net = require("node:net");
const readline = require("node:readline");
const { Board, DIRECTIONS } = require("./board");
const { program, powerDown } = require("./bot");

const env = process.env;
const host = process.argv[2] || env.ARENA_HOST || "127.0.0.1";
const port = Number(process.argv[3] || env.ARENA_PORT || 8888);
const wantedPlayers = Number(env.ARENA_PLAYERS || 2);

let board = null;
let me = null;

function choose(kind, picks, options) {
  if (kind === "PROGRAMMING") {
    return program(board, me, options.map((card) => card.match(/[A-Z]\w+/)[0]), picks);
  }
  if (kind === "ANNOUNCE_POWER_DOWN") return [options.indexOf(String(powerDown(me)))];
  if (kind === "REMAIN_POWERED_DOWN") return [options.indexOf("false")];
  return [0];
}

const socket = net.connect({ host, port, noDelay: true });
const send = (...parts) => socket.write(parts.join(" | ") + "\n");
const point = (text) => (text.match(/\d+/g) ?? []).map(Number);

let name = env.ARENA_NAME || "javascript";
let registered = false;
let games = []; // those still to try
let ownGame = null;
let seat = 0;
let over = false;

function fail(problem) {
  console.error(problem);
  process.exit(1);
}

function tryNextGame() {
  if (games.length) send("JOIN_GAME", games.shift());
  else send("LIST_SCENARIOS");
}

const handlers = {
  AWAITING_REGISTRATION() {
    send("INTRODUCE", "JavaScript kit", ...(env.ARENA_PASSWORD ? [env.ARENA_PASSWORD] : []));
  },
  SERVER_ACCESS_DENIED: () => fail("The password was refused. Set ARENA_PASSWORD."),
  INTRODUCTION_SUCCESSFUL: () => send("REGISTER", name),
  NAME_ALREADY_IN_USE() {
    if (registered) fail(`There is already a game called ${ownGame}.`);
    send("REGISTER", (name += "+"));
  },
  REGISTRATION_SUCCESSFUL() {
    registered = true;
    if (env.ARENA_GAME) send("JOIN_GAME", env.ARENA_GAME);
    else send("LIST_GAMES");
  },
  GAMES(...names) {
    games = names.filter(Boolean);
    tryNextGame();
  },
  JOINING_FAILED: tryNextGame,
  GAME_NOT_FOUND: tryNextGame,
  SCENARIO: (first) => send("CREATE_GAME", first, (ownGame = `${name}'s game`)),
  SCENARIOS: (first) => handlers.SCENARIO(first),
  GAME_CREATED: (game) => game === ownGame && send("GET_GAME", ownGame),
  PLAYER_JOINED: () => ownGame && send("GET_GAME", ownGame),
  GAME(scenario, players, most, running) {
    if (running === "false" && players >= Math.min(wantedPlayers, most)) send("START_GAME");
  },
  GAME_PLAYERS: (...names) => (seat = names.indexOf(name)),
  GAME_STATUS(...parts) {
    board = new Board(parts.slice(9).filter(Boolean));
    const start = board.find((field) => field.start === seat + 1);
    me = { ...start, facing: 0, progress: 0, health: 10 };
  },
  ROBOT_STATUS(who, ...parts) {
    if (who !== name) return;
    // Counted from the end, since the jar dialect has one more part in front.
    const [health, , destroyed, progress, archive, position, facing] = parts.slice(-9);
    // A destroyed robot comes back at its archive, unless another stands there.
    const [x, y] = point(destroyed === "true" ? archive : position);
    me = { x, y, facing: DIRECTIONS.indexOf(facing), progress: +progress, health: +health || 8 };
  },
  CHOSEN(who, kind, option) {
    if (who === name && kind === "SPAWN_DIRECTION") me.facing = DIRECTIONS.indexOf(option);
  },
  CHOOSE(kind, picks, ...options) {
    // The server settles a choice that has only one outcome. The jar dialect also shows the
    // prompts of others, which have no number here.
    if (!(picks > 0) || options.length === 1) return;
    send("GAME_CHOICE", kind, choose(kind, Number(picks), options).join(","));
  },
  GAME_OVER(...arrivals) {
    over = true;
    console.log(`Game over. Arrived: ${arrivals.join(", ") || "nobody"}`);
    send("CLOSE_CONNECTION");
  },
};

const lines = readline.createInterface({ input: socket });
lines.on("line", (line) => {
  const [type, ...parts] = line.split("|").map((part) => part.trim());
  handlers[type]?.(...parts);
});
for (const source of [lines, socket]) {
  source.on("error", (error) => over || fail(`${host} port ${port}: ${error.message}`));
}
socket.on("close", () => over || fail("The server closed the connection."));
