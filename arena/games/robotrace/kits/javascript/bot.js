// Remembers the walls, and follows the shortest path to a pot.
"use strict";

const DIRECTIONS = Object.entries({
  up: [0, 1],
  down: [0, -1],
  left: [-1, 0],
  right: [1, 0],
  up_left: [-1, 1],
  up_right: [1, 1],
  down_left: [-1, -1],
  down_right: [1, -1],
});
const STEPS_PER_ROUND = 2; // two steps cost 1 + 2 gold; a third costs 3 more

const walls = []; // [y][x]; unseen fields count as open

// Start here. Return the directions of this round's steps. `status` has x, y, health, gold,
// goldPotRemainingRounds and map[y][x], where . is empty, # a wall, & a mine, $ a pot,
// _ out of sight, and a letter a robot.
function move(status) {
  status.map.forEach((row, y) => {
    walls[y] = [...row].map((field, x) => (field === "_" ? walls[y]?.[x] : field === "#"));
  });
  const path = pathToPot(status);
  // Do not pay for steps if the pot will move before the robot arrives.
  if (path.length > STEPS_PER_ROUND * status.goldPotRemainingRounds) return [];
  return path.slice(0, STEPS_PER_ROUND);
}

// Breadth-first search, around walls and the robots and mines in sight.
function pathToPot({ map, x, y }) {
  const seen = map.map(() => []);
  const queue = [{ x, y, path: [] }];
  for (const here of queue) {
    if (map[here.y][here.x] === "$") return here.path;
    for (const [direction, [dx, dy]] of DIRECTIONS) {
      const [toX, toY] = [here.x + dx, here.y + dy];
      if (["_", ".", "$"].includes(map[toY]?.[toX]) && !walls[toY][toX] && !seen[toY][toX]) {
        seen[toY][toX] = true;
        queue.push({ x: toX, y: toY, path: [...here.path, direction] });
      }
    }
  }
  return [];
}

module.exports = { move };
