// One learner playing one problem, and what it has earned.
"use strict";

/** @template {Variant | LeanQ} [Learner=Variant | LeanQ] */
class Runner {
  /**
   * @param {Problem} problem
   * @param {() => Learner} make Gives a new learner.
   * @param {number} seed Runners with the same seed draw from the same streams.
   * @param {{traced?: boolean, entry?: Entry | null}} watch Whether to follow the news of the
   *   prize, and an entry to keep a diary of.
   */
  constructor(problem, make, seed, { traced = false, entry = null } = {}) {
    const fresh = () => ({ learner: make(), rates: new Stream(seed, "learner") });
    const { learner, rates } = fresh();
    this.problem = problem;
    this.learner = learner;
    this.rates = rates;
    this.world = new Stream(seed, "world");
    /** The reward of the first k episodes together, by k. */
    this.totals = [0];
    /** @type {Episode | null} */
    this.latest = null;
    /** The same learner, on the same episodes and rates, but never paid the prize. */
    this.twin = traced ? fresh() : null;
    this.diary = entry && learner instanceof Variant ? new Diary(learner, entry) : null;
  }

  /** Play one episode greedily, and then learn from it. */
  step() {
    const { H, outcomes, prize } = this.problem;
    /** @type {Episode} */
    const episode = { states: [0], actions: [], rewards: [] };
    for (let h = 0; h < H; h++) {
      const s = episode.states[h];
      const a = argmax(this.learner.Q[h][s]);
      const possible = outcomes(h, s, a);
      let u = this.world.uniform();
      const { next, reward } = possible.find(({ chance }) => (u -= chance) < 0) ?? possible[0];
      episode.states.push(next);
      episode.actions.push(a);
      episode.rewards.push(reward);
    }
    this.learner.learn(episode, this.rates);
    this.diary?.record();
    if (this.twin) {
      const rewards = episode.rewards.map((reward) => (reward === prize ? 0 : reward));
      this.twin.learner.learn({ ...episode, rewards }, this.twin.rates);
    }
    this.totals.push(this.totals[this.totals.length - 1] + sum(episode.rewards));
    this.latest = episode;
  }

  /** How far the prize has moved Q. @param {number} h @param {number} s @param {number} a */
  news(h, s, a) {
    return this.twin ? Math.abs(this.learner.Q[h][s][a] - this.twin.learner.Q[h][s][a]) : 0;
  }
}
