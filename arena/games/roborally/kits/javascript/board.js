// The walls, pits, belts and checkpoints of a course. A direction is an index into DIRECTIONS.
"use strict";

const DIRECTIONS = ["NORTH", "EAST", "SOUTH", "WEST"];
const STEPS = [[0, -1], [1, 0], [0, 1], [-1, 0]];
const FAR = 999;

// A field is its centre, then perhaps four borders: "CP1", "(Cs CR3)", "En[_(W PU24)__]".
function parseRow(row) {
  return [...row.matchAll(/(\([^)]*\)|[^\s[]+)(?:\[([^\]]*)\])?/g)].map(([, centre, sides]) => ({
    pit: /\bP\b/.test(centre),
    belt: "nesw".indexOf(centre.match(/\b(?:C|E|CU|DC)([nesw])/)?.[1]), // its direction, or -1
    express: /\bE[nesw]/.test(centre),
    checkpoint: Number(centre.match(/CP(\d+)/)?.[1]),
    start: Number(centre.match(/SP(\d+)/)?.[1]),
    walls: (sides ?? "____").match(/\([^)]*\)|PU\d*|\S/g).map((side) => /[WS]/.test(side)),
  }));
}

class Board {
  constructor(rows) {
    this.fields = rows.map(parseRow); // [y][x]
  }

  find(isWanted) {
    const y = this.fields.findIndex((row) => row.some(isWanted));
    return { x: this.fields[y].findIndex(isWanted), y };
  }

  // Where one step leads: to the same field at a wall, and to null in a pit or off the board.
  step({ x, y }, direction) {
    const to = { x: x + STEPS[direction][0], y: y + STEPS[direction][1] };
    const field = this.fields[to.y]?.[to.x];
    if (this.fields[y][x].walls[direction] || field?.walls[(direction + 2) % 4]) return { x, y };
    return field && !field.pit ? to : null;
  }

  // The steps from each field to a checkpoint, breadth first.
  distancesTo(checkpoint) {
    const isGoal = (field) => field.checkpoint === checkpoint;
    const distances = this.fields.map((row) => row.map((field) => (isGoal(field) ? 0 : FAR)));
    const queue = [this.find(isGoal)];
    for (const from of queue) {
      for (const to of [0, 1, 2, 3].map((direction) => this.step(from, direction))) {
        if (to && distances[to.y][to.x] === FAR) {
          distances[to.y][to.x] = distances[from.y][from.x] + 1;
          queue.push(to);
        }
      }
    }
    return distances;
  }
}

module.exports = { Board, DIRECTIONS };
