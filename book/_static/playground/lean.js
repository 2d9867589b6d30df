// LeanQ, not pooled. The package's lean_q.py explains its tables. Tests hold the two equal.
"use strict";

class LeanQ {
  /** @param {Problem} problem */
  constructor(problem) {
    const { H, states, actions } = problem;
    this.Q = table(problem, (h) => 2 * (H - h)); // beyond reach, so that untried actions go first
    this.N = table(problem, () => 0);
    this.usual = table(problem, () => 0);
    this.share = table(problem, () => 0);
    this.rest = table(problem, () => 0);
    this.stray = table(problem, () => 0);
    this.V = range(H + 1).map(() => states.map(() => 0));
    this.U = range(H + 1).map((h) => states.map(() => H - h));
    this.errors = range(H).map(() => [0, 0]);
    this.age = 1;
    this.pace = 1 / (H * states.length * actions.length);
  }

  /** What the learner expects to earn from a state on. @param {number} h @param {number} s */
  value(h, s) {
    return this.V[h][s];
  }

  /** @param {Episode} episode */
  learn({ states, actions, rewards }) {
    for (let h = actions.length - 1; h >= 0; h--) {
      this.average(h, states[h], actions[h], rewards[h], states[h + 1]);
      this.rank(h, states[h]);
    }
    this.age += this.pace;
  }

  /**
   * Average in the target, but leave the usual next state's value to be looked up afresh.
   * @param {number} h @param {number} s @param {number} a @param {number} r @param {number} next
   */
  average(h, s, a, r, next) {
    const [N, usual, share, rest, stray] = this.rows(h, s);
    const [V, U, root] = [this.V[h + 1], this.U[h + 1], Math.sqrt(this.Q.length - h)];
    const [n, old] = [N[a], usual[a]];
    const rate = root / (root + n);
    const error = r + V[next] - (rest[a] + share[a] * V[old]);
    if (n > 0 && Math.abs(error) > 1e-9) { // a sure action says nothing of the others' noise
      this.errors[h][0] += error ** 2 / n;
      this.errors[h][1] += 1 / n;
    }
    if (next !== old && (1 - rate) * share[a] < rate) {
      rest[a] += share[a] * V[old];
      [usual[a], share[a], stray[a]] = [next, 0, U[old]];
    } else if (next !== old) {
      stray[a] = U[next];
    }
    const hit = next === usual[a];
    rest[a] += rate * (r + (hit ? 0 : V[next]) - rest[a]);
    share[a] += rate * (Number(hit) - share[a]);
    N[a] += 1;
  }

  /**
   * Rank a state's tried actions anew. Hope lies further on, or in doubt of few tries.
   * @param {number} h @param {number} s
   */
  rank(h, s) {
    const { Q, V, U, errors, age } = this;
    const [N, usual, share, rest, stray] = this.rows(h, s);
    const [left, visits, noise] = [Q.length - h, sum(N), errors[h][0] / Math.max(errors[h][1], 1)];
    let [best, brightest] = [0, 0];
    N.forEach((tries, a) => {
      if (tries === 0) return;
      const value = rest[a] + share[a] * V[h + 1][usual[a]];
      const ahead = share[a] * U[h + 1][usual[a]] + (1 - share[a]) * stray[a];
      const room = left - value;
      const hope = Math.min(age * Math.max(ahead, room / (32 * tries ** 2)), room);
      const bonus = 0.4 * Math.sqrt((noise / tries) * Math.sqrt(visits / tries));
      Q[h][s][a] = value + hope + bonus;
      best = Math.max(best, value);
      brightest = Math.max(brightest, value + hope);
    });
    V[h][s] = best;
    U[h][s] = Math.max(brightest - best, N.includes(0) ? 0.7 * (left - best) : 0) / age;
  }

  /** @param {number} h @param {number} s */
  rows(h, s) {
    return [this.N, this.usual, this.share, this.rest, this.stray].map((each) => each[h][s]);
  }
}
