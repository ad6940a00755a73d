// zoom-plus in JavaScript. Try: bwmj conform --algorithm zoom-plus -- node examples/zoom_plus.js
// With --round-by-round after that, it plays one round at a time.
"use strict";

function kl(p, q) {
  const term = (x, y, difference) => (x > 0 ? x * Math.log1p(difference / y) : 0);
  return term(p, q, p - q) + term(1 - p, 1 - q, q - p);
}

// The q furthest from p towards `end`, 0 or 1, with kl(p, q) ≤ budget.
function klBound(p, budget, end) {
  let inside = p;
  for (let step = 0; step < 40; step++) {
    const middle = (inside + end) / 2;
    if (kl(p, middle) <= budget) inside = middle;
    else end = middle;
  }
  return end;
}

// Yields each play, and is resumed with that play's total.
function* zoomPlus(horizon, { at_zero: atZero, at_one: atOne }) {
  const slope = atZero - atOne;
  const payoff = (action) => atZero - slope * action;
  const index = (cell) => payoff(cell.left) * cell.upper;
  let scales = 1;
  while (2 ** scales < horizon) scales++;

  // The bound of the samples in [start, stop]. Shifts would cut a count to 32 bits.
  function bound(start, stop, end) {
    let rounds = 0, total = 0, step = 1;
    for (const cell of cells) {
      if (start <= cell.right && cell.right <= stop) {
        rounds += cell.rounds;
        total += cell.total;
      }
    }
    while (rounds >= 16 * step) step *= 2;
    const count = rounds - (rounds % step);
    const level = Math.max(0.5, Math.log(horizon / (count * scales)));
    return klBound(Math.min(total / rounds, 1), level / count, end);
  }

  const cells = [{ left: 0, right: 1, lower: 0, upper: 1, rounds: 0, total: 0 }];
  for (;;) {
    let cell = cells.reduce((best, other) => (index(other) > index(best) ? other : best));
    const { left, right, lower, upper } = cell;
    const lostToWidth = slope * (right - left) * lower;
    if (right - left > 1 / horizon && 4 * lostToWidth > payoff(left) * (upper - lower)) {
      cell.left = (left + right) / 2;
      cell = { left, right: cell.left, lower: 0, upper, rounds: 0, total: 0 };
      cells.push(cell);
    }
    const action = cell.right, width = action - left;
    const rounds = Math.max(1, Math.floor(cell.rounds / 4));
    cell.total += yield { action, rounds };
    cell.rounds += rounds;
    cell.lower = Math.max(cell.lower, bound(action, action, 0));
    for (const span of [0, 2, 16]) {
      cell.upper = Math.min(cell.upper, bound(action, action + span * width, 1));
    }
  }
}

// The same plays, each cut into single rounds.
function* roundByRound(blocks) {
  for (let total; ; ) {
    const { action, rounds } = blocks.next(total).value;
    total = 0;
    for (let round = 0; round < rounds; round++) total += yield { action, rounds: 1 };
  }
}

const paced = process.argv.includes("--round-by-round") ? roundByRound : (blocks) => blocks;
let learner;
require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const message = JSON.parse(line);
  if (message.type === "stop") return;
  if (message.type === "start") learner = paced(zoomPlus(message.horizon, message.payoff));
  console.log(JSON.stringify({ type: "play", ...learner.next(message.total).value }));
});
