// Talks to the arena. Standard output is for answers: print your own notes with console.error.
"use strict";
const readline = require("node:readline");
const { move } = require("./bot");

let status = { map: [] };

// A record's layout is fixed, so it needs no YAML library. This keeps the map and the outer
// values. Pots' amounts, `others` and `params` lie deeper.
readline.createInterface({ input: process.stdin }).on("line", (line) => {
  if (line === "...") {
    const answer = status.command === "move" ? { moves: move(status) } : {};
    console.log(`${JSON.stringify(answer)}\n...`);
    status = { map: [] };
  } else if (line.startsWith('    - "')) {
    status.map.push(line.split('"')[1]);
  } else {
    const [, key, value] = line.match(/^ {0,2}(\w+): (.+)/) ?? [];
    if (key) status[key] = key === "command" ? value : Number(value);
  }
});
