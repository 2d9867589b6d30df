// From settings to two learners playing the same problem, and their scores.
"use strict";

/**
 * @typedef {Options & {name: string}} Side
 * @typedef {{problem: string, size: number, horizon: number, noise: number}} Shape
 * @typedef {Shape & {episodes: number, seed: number, sides: Side[]}} Setup
 */

/** @param {Shape} shape @param {number} seed */
function drawProblem({ problem, size, horizon, noise }, seed) {
  if (problem === "chain") return chain(size, horizon, noise);
  if (problem === "bandit") return bandit(size, noise);
  const layout = new Stream(seed, "layout");
  const secret = () => Math.floor(size * layout.uniform());
  return lock(size, horizon, noise, range(horizon).map(() => range(4).map(secret)));
}

class Race {
  /**
   * @param {Setup} setup
   * @param {boolean} traced Whether to follow the news of the prize.
   * @param {Entry | null} entry One to keep a diary of, if this problem has it.
   */
  constructor(setup, traced = false, entry = null) {
    this.setup = setup;
    this.traced = traced;
    this.problem = drawProblem(setup, setup.seed);
    this.reachable = reachable(this.problem);
    this.oracle = plan(this.problem, largest);
    this.random = plan(this.problem, (row) => sum(row) / row.length);
    this.entry = entry && entry.a < this.oracle.Q[entry.h]?.[entry.s]?.length ? entry : null;
    this.runners = setup.sides.map((side) => {
      const { problem } = this;
      const make = () => (side.name === "LeanQ" ? new LeanQ(problem) : new Variant(problem, side));
      return new Runner(problem, make, setup.seed, { traced, entry: this.entry });
    });
    this.played = 0;
  }

  step() {
    for (const runner of this.runners) runner.step();
    this.played += 1;
  }

  /** The score of the first k episodes. @param {Runner} runner @param {number} k */
  score(runner, k = this.played) {
    const mean = runner.totals[k] / k;
    return (100 * (mean - this.random.value)) / (this.oracle.value - this.random.value);
  }
}
