// The small problems that several scenes play, and how they run a learner.
"use strict";

/**
 * A learner at the paper's settings: RandomizedQ, unless some of its options are changed.
 * @param {Problem} problem @param {Partial<Options>} changes
 */
function baseline(problem, changes = {}) {
  const usual = { ensemble: PAPER.ensemble, kappa: PAPER.kappa, eta: null };
  return new Variant(problem, {
    backward: false,
    update: false,
    init: false,
    ...usual,
    ...changes,
  });
}

/**
 * What `look` sees at the start, and after each episode.
 * @template T @param {Runner<Variant>} runner @param {number} episodes
 * @param {(runner: Runner<Variant>) => T} look
 */
function watch(runner, episodes, look) {
  const seen = [look(runner)];
  while (seen.length <= episodes) {
    runner.step();
    seen.push(look(runner));
  }
  return seen;
}

/**
 * A problem that stays in its first state, and pays only at its last step.
 * @param {number} H @param {number} S Which sets the prior count, 1 / S.
 * @param {number[][]} pays By action, its rewards, which are equally likely.
 * @returns {Problem}
 */
function paidAtTheEnd(H, S, pays) {
  return {
    H,
    states: range(S).map(String),
    actions: range(pays.length).map(String),
    prize: largest(pays.flat()),
    marks: [],
    outcomes(h, _, a) {
      const rewards = h === H - 1 ? pays[a] : [0];
      return rewards.map((reward) => ({ next: 0, chance: 1 / rewards.length, reward }));
    },
  };
}

/** The last of five steps pays the toss of a coin. The sizes are the lock's. */
const COIN = paidAtTheEnd(5, 4, [[0, 1]]);
const COIN_ENTRY = { h: COIN.H - 1, s: 0, a: 0 };

/** The diary of the coin's entry. @param {Partial<Options>} changes @param {number} visits */
function tossCoin(changes, visits, seed = 0) {
  const runner = new Runner(COIN, () => baseline(COIN, changes), seed, { entry: COIN_ENTRY });
  range(visits).forEach(() => runner.step());
  return runner.diary?.visits ?? [];
}

const CORRIDOR_STEPS = 10;

/**
 * How much of the corridor's prize shows in the fast value, by episode (from 0) and step.
 * @param {boolean} backward @param {number} actions @param {number} episodes
 */
function corridorNews(backward, actions, episodes, seed = 0) {
  const corridor = paidAtTheEnd(CORRIDOR_STEPS, 1, range(actions).map(() => [1]));
  const runner = new Runner(corridor, () => baseline(corridor, { backward }), seed, {
    traced: true,
  });
  return watch(
    runner,
    episodes,
    ({ learner, twin }) =>
      range(corridor.H).map((h) => learner.value(h, 0) - (twin?.learner ?? learner).value(h, 0)),
  );
}

/** The episode after which step 1 has heard of the prize. @param {number[][]} news */
function arrival(news) {
  return news.findIndex(([first]) => first > 0);
}

/** How strongly to shade a share of the prize, so that the least shows. @param {number} share */
function newsShade(share) {
  return share > 0 ? 0.12 + 0.88 * Math.min(share, 1) ** 0.4 : 0;
}
