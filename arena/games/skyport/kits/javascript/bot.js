// Walks towards the nearest opponent, and fires as soon as its mortar or laser can hit one.
// A hex is [j, k], and tiles[j][k] is its letter.
"use strict";

const LOADOUT = ["laser", "mortar"];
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

// Start here: up to three actions. This searches outwards for the nearest hex to attack from.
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

module.exports = { LOADOUT, SLOTS, plan };
