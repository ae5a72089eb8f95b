// Talks to the arena, or to a server.
//
//     node client.js [HOST [PORT [NAME]]]
"use strict";
const net = require("node:net");
const readline = require("node:readline");
const { LOADOUT, SLOTS, plan } = require("./bot");

const host = process.argv[2] || process.env.ARENA_HOST || "127.0.0.1";
const port = Number(process.argv[3] || process.env.ARENA_PORT || 54321);
const baseName = process.argv[4] || process.env.ARENA_NAME || "javascript";

const socket = net.connect({ host, port, noDelay: true });
const send = (...messages) => socket.write(messages.map((m) => JSON.stringify(m) + "\n").join(""));

let name = baseName;
let attempts = 0;
let isAccepted = false;

function sendHandshake() {
  if (++attempts > 1) name = `${baseName.slice(0, 14)}-${attempts}`;
  send({ message: "connect", revision: 1, name });
}

function hear(message) {
  if ("error" in message) {
    console.error(`server: ${message.error}`);
    if (isAccepted) return;
    if (attempts < 9) sendHandshake(); // the name may be taken
    else process.exit(1);
  } else if (message.message === "connect") {
    isAccepted = true;
    send({ message: "loadout", "primary-weapon": LOADOUT[0], "secondary-weapon": LOADOUT[1] });
  } else if (message.message === "gamestate" && message.turn > 0) {
    if (message.players[0].name !== name) return;
    const actions = plan(message.map.data, message.players);
    // "done" ends a short turn at once. skyport-logic answers it with a harmless error.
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

socket.on("connect", sendHandshake).on("error", fail);
readline
  .createInterface({ input: socket })
  .on("line", (line) => hear(JSON.parse(line)))
  .on("error", fail);
