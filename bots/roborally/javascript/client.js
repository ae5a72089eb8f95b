// A RoboRally client for the documented dialect, on a plain socket. It needs no packages.
//
//     node client.js [HOST [PORT]]
//
// It joins the first open game. If there is none, it creates one, and starts it once ARENA_PLAYERS
// (2 by default) are in. It steers round walls and pits, but knows nothing of belts or lasers.
"use strict";
const net = require("node:net");
const readline = require("node:readline");

const env = process.env;
const host = process.argv[2] || env.ARENA_HOST || "127.0.0.1";
const port = Number(process.argv[3] || env.ARENA_PORT || 8888);
const wantedPlayers = Number(env.ARENA_PLAYERS || 2);

// --- The board

const DIRECTIONS = ["NORTH", "EAST", "SOUTH", "WEST"];
const STEPS = [[0, -1], [1, 0], [0, 1], [-1, 0]];
const TURNS = { ROTATE_RIGHT: 1, TURN_AROUND: 2, ROTATE_LEFT: 3 };
const MOVES = { BACK: 1, MOVE_1: 1, MOVE_2: 2, MOVE_3: 3 };

let board = []; // rows of fields
let me = null; // {x, y, facing, progress, health}

// A field is its centre, then perhaps four borders: "CP1", "(Cs CR3)", "En[_(W PU24)__]".
function parseRow(row) {
  return [...row.matchAll(/(\([^)]*\)|[^\s[]+)(?:\[([^\]]*)\])?/g)].map(([, centre, sides]) => ({
    pit: /\bP\b/.test(centre),
    checkpoint: Number(centre.match(/CP(\d+)/)?.[1]),
    start: Number(centre.match(/SP(\d+)/)?.[1]),
    walls: (sides ?? "____").match(/\([^)]*\)|PU\d*|\S/g).map((side) => /[WS]/.test(side)),
  }));
}

function find(isWanted) {
  const y = board.findIndex((row) => row.some(isWanted));
  return { x: board[y].findIndex(isWanted), y };
}

// Where one step leads: to the same field at a wall, and to null in a pit or off the board.
function step({ x, y }, way) {
  const to = { x: x + STEPS[way][0], y: y + STEPS[way][1] };
  const field = board[to.y]?.[to.x];
  if (board[y][x].walls[way] || field?.walls[(way + 2) % 4]) return { x, y };
  return field && !field.pit ? to : null;
}

// The steps from each field to a checkpoint, breadth first.
function distancesTo(checkpoint) {
  const distances = board.map((row) => row.map((f) => (f.checkpoint === checkpoint ? 0 : 999)));
  const queue = [find((field) => field.checkpoint === checkpoint)];
  for (const from of queue) {
    for (const to of [0, 1, 2, 3].map((way) => step(from, way))) {
      if (to && distances[to.y][to.x] === 999) {
        distances[to.y][to.x] = distances[from.y][from.x] + 1;
        queue.push(to);
      }
    }
  }
  return distances;
}

// --- The choices

function play(robot, action) {
  if (action in TURNS) return { ...robot, facing: (robot.facing + TURNS[action]) % 4 };
  const way = action === "BACK" ? (robot.facing + 2) % 4 : robot.facing;
  for (let n = 0; robot && n < MOVES[action]; n++) {
    const to = step(robot, way);
    const scores = to && board[to.y][to.x].checkpoint === robot.progress + 1;
    robot = to && { ...robot, ...to, progress: robot.progress + (scores ? 1 : 0) };
  }
  return robot;
}

// Tries every order of the cards, and returns the indices of the best one.
function program(cards, picks) {
  const actions = cards.map((card) => card.match(/[A-Z]\w+/)[0]);
  const distances = distancesTo(me.progress + 1);
  function search(robot, picked) {
    if (picked.length === picks) {
      const scored = robot && robot.progress > me.progress;
      return { picked, cost: !robot ? 9999 : scored ? -1 : distances[robot.y][robot.x] };
    }
    return actions
      .map((action, n) => picked.includes(n) || search(robot && play(robot, action), [...picked, n]))
      .filter((result) => result !== true)
      .reduce((best, result) => (result.cost < best.cost ? result : best));
  }
  return search(me, []).picked;
}

function choose(kind, picks, options) {
  if (kind === "PROGRAMMING") return program(options, picks);
  if (kind === "ANNOUNCE_POWER_DOWN") return [options.indexOf(String(me.health <= 5))];
  if (kind === "REMAIN_POWERED_DOWN") return [options.indexOf("false")];
  return [0];
}

// --- The conversation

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
    send("INTRODUCE", "JavaScript sample", ...(env.ARENA_PASSWORD ? [env.ARENA_PASSWORD] : []));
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
  GAME_CREATED: (game) => game === ownGame && send("GET_GAME", ownGame),
  PLAYER_JOINED: () => ownGame && send("GET_GAME", ownGame),
  GAME(scenario, players, most, running) {
    if (running === "false" && players >= Math.min(wantedPlayers, most)) send("START_GAME");
  },
  GAME_PLAYERS: (...names) => (seat = names.indexOf(name)),
  GAME_STATUS(...parts) {
    board = parts.slice(9).filter(Boolean).map(parseRow);
    me = { ...find((field) => field.start === seat + 1), facing: 0, progress: 0, health: 10 };
  },
  ROBOT_STATUS(who, health, most, destroyed, progress, archive, position, facing) {
    if (who !== name) return;
    // A destroyed robot comes back at its archive, unless another stands there.
    const [x, y] = point(destroyed === "true" ? archive : position);
    me = { x, y, facing: DIRECTIONS.indexOf(facing), progress: +progress, health: +health || 8 };
  },
  CHOSEN(who, kind, option) {
    if (who === name && kind === "SPAWN_DIRECTION") me.facing = DIRECTIONS.indexOf(option);
  },
  CHOOSE(kind, picks, ...options) {
    // The server settles a choice that has only one outcome.
    if (picks === "0" || options.length === 1) return;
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
