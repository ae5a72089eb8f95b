// Talks to the arena. Standard output is for answers: print debug output with console.error.
"use strict";
const readline = require("node:readline");
const { move } = require("./bot");

let status = { map: [] };

// A record's layout is fixed, so it needs no YAML library. This reads the map and the
// top-level values. It skips `goldPots`, `others` and `params`.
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
