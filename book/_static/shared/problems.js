// The three problems, and their exact values. Steps count from 0, as in the package.
"use strict";

/**
 * @typedef {{next: number, chance: number, reward: number}} Outcome
 * @typedef {{column: number, from: number, pays: string}} Mark A prize, on offer from a step on.
 *
 * @typedef {object} Problem Every episode starts in state 0.
 * @property {number} H
 * @property {string[]} states Their names.
 * @property {string[]} actions Their names.
 * @property {number} prize The largest reward.
 * @property {Mark[]} marks What a board shows of the rewards.
 * @property {(h: number, s: number, a: number) => Outcome[]} outcomes
 */

/** 0, 1, ..., n - 1. @param {number} n */
function range(n) {
  return Array.from({ length: n }, (_, i) => i);
}

/** @param {number} S @param {number} H @param {number} slip @returns {Problem} */
function chain(S, H, slip) {
  return {
    H,
    states: range(S).map((s) => `State ${s}`),
    actions: ["Left", "Right"],
    prize: 1,
    marks: [{ column: 0, from: 0, pays: "0.05" }, { column: S - 1, from: 0, pays: "1" }],
    outcomes(_, s, a) {
      const reward = s === S - 1 ? 1 : s === 0 ? 0.05 : 0;
      const neighbours = [Math.max(s - 1, 0), Math.min(s + 1, S - 1)];
      return [
        { next: neighbours[a], chance: 1 - slip, reward },
        { next: neighbours[1 - a], chance: slip, reward },
      ];
    },
  };
}

/**
 * @param {number} A @param {number} H @param {number} failure
 * @param {number[][]} combination By step and state, the action that stays on the lock.
 * @returns {Problem}
 */
function lock(A, H, failure, combination) {
  const [START, LOCK_1, LOCK_2, SINK] = range(4);
  const sunk = { next: SINK, reward: 1 / (8 * H) };
  return {
    H,
    states: ["Start", "Lock 1", "Lock 2", "Sink"],
    actions: range(A).map((a) => `Action ${a}`),
    prize: 1,
    marks: [
      { column: LOCK_1, from: H - 1, pays: "0.25" },
      { column: LOCK_2, from: H - 1, pays: "1" },
    ],
    outcomes(h, s, a) {
      const last = h === H - 1;
      let next = last || a === combination[h][s] ? s : SINK;
      if (s === START) next = a <= (A - 1) / 2 ? LOCK_1 : LOCK_2;
      if (next === SINK) return [{ ...sunk, chance: 1 }];
      if (last) return [{ next, chance: 1, reward: [0, 0.25, 1][s] }];
      return [{ next, chance: 1 - failure, reward: 0 }, { ...sunk, chance: failure }];
    },
  };
}

/**
 * The last arm is a fair coin that pays 0.5 ± spread. The others pay a sure 0.4, or less.
 * As in the book, the two states are the coin's faces, which makes n0 = 1/2.
 * @param {number} A @param {number} spread @returns {Problem}
 */
function bandit(A, spread) {
  const faces = range(A).map((a) => {
    const sure = (0.4 * (a + 1)) / (A - 1);
    return a === A - 1 ? [0.5 - spread, 0.5 + spread] : [sure, sure];
  });
  const pays = faces.map((both) =>
    [...new Set(both.map((x) => Number(x.toFixed(2))))].join(" or ")
  );
  return {
    H: 1,
    states: ["Start", "Heads"],
    actions: range(A).map((a) => (a === A - 1 ? "Coin" : A === 2 ? "Sure" : `Sure ${a}`)),
    prize: 0.5 + spread,
    marks: range(A).map((a) => ({ column: a, from: 0, pays: pays[a] })),
    outcomes: (_h, _s, a) => faces[a].map((reward, next) => ({ next, chance: 0.5, reward })),
  };
}

/**
 * Exact values, by backward induction.
 * @param {Problem} problem
 * @param {(row: number[]) => number} worth A state's value, given those of its actions.
 */
function plan({ H, states, actions, outcomes }, worth) {
  /** @type {number[][][]} */
  const Q = [];
  let V = states.map(() => 0);
  for (let h = H - 1; h >= 0; h--) {
    Q[h] = states.map((_, s) =>
      actions.map((_, a) => sum(outcomes(h, s, a).map((o) => o.chance * (o.reward + V[o.next]))))
    );
    V = Q[h].map(worth);
  }
  return { Q, value: V[0] };
}

/** By step, the states that some policy can be in. @param {Problem} problem */
function reachable({ H, actions, outcomes }) {
  const found = [new Set([0])];
  for (let h = 0; h < H - 1; h++) {
    const all = [...found[h]].flatMap((s) => actions.flatMap((_, a) => outcomes(h, s, a)));
    found.push(new Set(all.filter((o) => o.chance > 0).map((o) => o.next)));
  }
  return found;
}

/**
 * An entry for each step, state and action.
 * @template T @param {Problem} problem @param {(h: number) => T} entry
 */
function table({ H, states, actions }, entry) {
  return range(H).map((h) => states.map(() => actions.map(() => entry(h))));
}

/** @param {number[]} row */
function sum(row) {
  return row.reduce((total, x) => total + x, 0);
}

/** The lowest index of the largest value. @param {number[]} row */
function argmax(row) {
  let best = 0;
  for (let i = 1; i < row.length; i++) if (row[i] > row[best]) best = i;
  return best;
}

/** @param {number[]} row */
function largest(row) {
  return row[argmax(row)];
}
