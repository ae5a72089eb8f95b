// Steers round walls and pits and rides belts, but knows nothing of gears, lasers or other robots.
// A robot is {x, y, facing, progress, health}, and an action is a card's, such as "MOVE_2".
"use strict";

const TURNS = { ROTATE_RIGHT: 1, TURN_AROUND: 2, ROTATE_LEFT: 3 };
const MOVES = { BACK: 1, MOVE_1: 1, MOVE_2: 2, MOVE_3: 3 };

// Start here: the indices of the cards to play. This tries every order of them.
function program(board, me, actions, picks) {
  const distances = board.distancesTo(me.progress + 1);
  function cost(robot) {
    if (!robot) return Infinity;
    return robot.progress > me.progress ? -1 : distances[robot.y][robot.x];
  }
  function search(robot, picked) {
    if (picked.length === picks) return { picked, cost: cost(robot) };
    return [...actions.keys()]
      .filter((n) => !picked.includes(n))
      .map((n) => search(robot && play(board, robot, actions[n]), [...picked, n]))
      .reduce((best, result) => (result.cost < best.cost ? result : best));
  }
  return search(me, []).picked;
}

// The robot after one card and the belts, or null if it is destroyed.
function play(board, robot, action) {
  if (action in TURNS) robot = { ...robot, facing: (robot.facing + TURNS[action]) % 4 };
  const direction = action === "BACK" ? (robot.facing + 2) % 4 : robot.facing;
  for (let n = 0; robot && n < (MOVES[action] ?? 0); n++) robot = step(board, robot, direction);
  for (const onlyExpress of [true, false]) {
    const field = robot && board.fields[robot.y][robot.x];
    if (field && field.belt >= 0 && (field.express || !onlyExpress)) {
      robot = step(board, robot, field.belt);
    }
  }
  return robot;
}

function step(board, robot, direction) {
  const to = board.step(robot, direction);
  const scores = to && board.fields[to.y][to.x].checkpoint === robot.progress + 1;
  return to && { ...robot, ...to, progress: robot.progress + (scores ? 1 : 0) };
}

// Whether to sit out the next turn for a full repair.
const powerDown = (me) => me.health <= 5;

module.exports = { program, powerDown };
