// A Skyport client on a plain socket, for either dialect. It needs no packages.
//
//     node client.js [HOST [PORT [NAME]]]
//
// It walks towards the nearest opponent, and fires as soon as its mortar or laser can hit one.
// It never mines or upgrades: that is the first thing to add.
"use strict";
const net = require("node:net");
const readline = require("node:readline");

const host = process.argv[2] || process.env.ARENA_HOST || "127.0.0.1";
const port = Number(process.argv[3] || process.env.ARENA_PORT || 54321);
const baseName = process.argv[4] || "javascript";

// --- The board. A hex is [j, k], and tiles[j][k] is its letter.

const DIRECTIONS = Object.entries({
  up: [-1, -1],
  down: [1, 1],
  "left-up": [0, -1],
  "left-down": [1, 0],
  "right-up": [-1, 0],
  "right-down": [0, 1],
});
const SLOTS = 3;
const LASER_RANGE = 5;
const MORTAR_RANGE = 2;

const hexOf = (player) => player.position.split(",").map(Number); // "3, 4" or "3,4"
const plus = ([j, k], [dj, dk]) => [j + dj, k + dk];
const minus = ([j, k], [dj, dk]) => [j - dj, k - dk];
const length = ([dj, dk]) => Math.max(Math.abs(dj), Math.abs(dk), Math.abs(dj - dk));
const tileAt = (tiles, [j, k]) => tiles[j]?.[k] ?? "O"; // the edge acts like rock

// --- The plan for one turn

// An attack from `here` that hits one of the targets, if there is any.
function attack(tiles, here, targets) {
  if (tileAt(tiles, here) === "S") return null;
  for (const target of targets) {
    // A shell on a neighbour would splash the one who fires it.
    const offset = minus(target, here);
    if (length(offset) === MORTAR_RANGE) return { type: "mortar", coordinates: offset.join(",") };
  }
  for (const [direction, offset] of DIRECTIONS) {
    let hex = here;
    for (let steps = 0; steps < LASER_RANGE; steps++) {
      hex = plus(hex, offset);
      if (tileAt(tiles, hex) === "O") break;
      if (targets.some((target) => length(minus(target, hex)) === 0)) {
        return { type: "laser", direction };
      }
    }
  }
  return null;
}

// Searches outwards for the nearest hex to attack from.
function plan(tiles, [me, ...others]) {
  const targets = others
    .filter((player) => player.health > 0)
    .map(hexOf)
    .filter((hex) => tileAt(tiles, hex) !== "S");
  const seen = new Set([me, ...others].map((player) => String(hexOf(player))));
  const queue = [{ here: hexOf(me), moves: [] }];
  for (const { here, moves } of queue) {
    const shot = attack(tiles, here, targets);
    if (shot) return [...moves, shot].slice(0, SLOTS);
    for (const [direction, offset] of DIRECTIONS) {
      const next = plus(here, offset);
      if ("GREC".includes(tileAt(tiles, next)) && !seen.has(String(next))) {
        seen.add(String(next));
        queue.push({ here: next, moves: [...moves, { type: "move", direction }] });
      }
    }
  }
  // Nobody can be hit. Any valid action avoids the penalty for idling.
  return queue[1]?.moves ?? [{ type: "laser", direction: "up" }];
}

// --- The conversation

const socket = net.connect({ host, port, noDelay: true });
const send = (...messages) => socket.write(messages.map((m) => JSON.stringify(m) + "\n").join(""));

let name = baseName;
let attempts = 0;
let isAccepted = false;

function shakeHands() {
  if (++attempts > 1) name = `${baseName.slice(0, 14)}-${attempts}`;
  send({ message: "connect", revision: 1, name });
}

function hear(message) {
  if ("error" in message) {
    console.error(`server: ${message.error}`);
    if (isAccepted) return;
    if (attempts < 9) shakeHands(); // the name may be taken
    else process.exit(1);
  } else if (message.message === "connect") {
    isAccepted = true;
    send({ message: "loadout", "primary-weapon": "laser", "secondary-weapon": "mortar" });
  } else if (message.message === "gamestate" && message.turn > 0) {
    if (message.players[0].name !== name) return;
    const actions = plan(message.map.data, message.players);
    // "done" ends a short turn at once. The original server answers it with a harmless error.
    const ending = actions.length < SLOTS ? [{ message: "done", turn: message.turn }] : [];
    send(...actions.map((action) => ({ message: "action", ...action })), ...ending);
  }
}

function fail(error) {
  // A server that closes with our last lines unread resets the connection.
  if (isAccepted && ["ECONNRESET", "EPIPE"].includes(error.code)) process.exit(0);
  console.error(`${host} port ${port}: ${error.message}`);
  process.exit(1);
}

socket.on("connect", shakeHands).on("error", fail);
readline
  .createInterface({ input: socket })
  .on("line", (line) => hear(JSON.parse(line)))
  .on("error", fail);
