// What a reader can set. The build supplies PAPER, from reversedq/paper.py.
"use strict";

/**
 * @typedef {Record<string, string | number>} Settings By their names in the address.
 *
 * @typedef {object} Field One of some choices, or else a number within the range of some stops.
 * @property {string} label
 * @property {Record<string, string>} [choices] Each one's label.
 * @property {(number | string)[]} [stops] Where a slider rests. A word among them is allowed too.
 * @property {boolean} [whole]
 * @property {boolean} [idle] Whether the chosen learner has no use for it.
 * @property {(value: number | string) => string} [show]
 */

const SIDES = ["a", "b"];
const SWITCHES = ["Backward", "Update", "Init"];
const LEARNERS = [
  "RandomizedQ",
  "RandomizedQ-Backward",
  "RandomizedQ-Update",
  "RandomizedQ-Init",
  "RandomizedQ-Backward-Update",
  "RandomizedQ-Backward-Init",
  "RandomizedQ-Update-Init",
  "ReversedQ",
  "LeanQ",
];

/** @param {string} label @param {number} least @param {number} most @returns {Field} */
function counter(label, least, most) {
  return { label, whole: true, stops: range(most - least + 1).map((i) => least + i) };
}

const CHANCES = [0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4];

/** @type {Record<string, {usual: Settings, fields: Record<string, Field>}>} */
const PROBLEMS = {
  chain: {
    usual: PAPER.chain.settings,
    fields: {
      size: counter("States", 2, 40),
      horizon: counter("Steps", 2, 100),
      noise: { label: "Slip", stops: CHANCES },
    },
  },
  lock: {
    usual: PAPER.lock.settings,
    fields: {
      size: counter("Actions", 2, 9),
      horizon: counter("Steps", 2, 16),
      noise: { label: "Failure", stops: CHANCES },
    },
  },
  bandit: {
    usual: { size: 2, horizon: 1, noise: 0.5, episodes: 2000 },
    fields: {
      size: counter("Arms", 2, 6),
      noise: { label: "Spread", stops: range(11).map((i) => i / 20) },
    },
  },
};

/** Everything that can be set on this problem. @param {Settings} settings */
function fieldsOf(settings) {
  const eta = usualEta(Number(settings.horizon));
  const kappas = [0.01, 0.03, 0.1, 0.3, 0.5, 1, 2, 3, 4, 6, 10];
  const etas = [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1];
  /** @type {Record<string, Field>} */
  const fields = {
    problem: { label: "Problem", choices: { chain: "Chain", lock: "Lock", bandit: "Bandit" } },
    ...PROBLEMS[settings.problem].fields,
    episodes: {
      label: "Episodes",
      whole: true,
      stops: [10, 20, 50, 100, 200, 300, 500, 800, 1000, 1200, 2000, 3000, 5000, 10000, 24000],
    },
    seed: { label: "Seed", whole: true, stops: [0, 999999] },
    speed: {
      label: "Speed",
      stops: [1, 2, 5, 10, 20, 50, 100, 200, 500, "full"],
      show: (speed) => (speed === "full" ? speed : `${speed}/s`),
    },
    shade: {
      label: "Shade",
      choices: { visits: "Visits", values: "Values", optimism: "Optimism", news: "Prize news" },
    },
  };
  for (const side of SIDES) {
    fields[side] = { label: "Learner", choices: Object.fromEntries(LEARNERS.map((n) => [n, n])) };
    const idle = settings[side] === "LeanQ";
    fields[`${side}-j`] = { ...counter("J", 1, 40), idle };
    fields[`${side}-kappa`] = { label: "κ", stops: kappas, idle };
    fields[`${side}-eta`] = {
      label: "η",
      idle,
      stops: [...etas.filter((x) => x < eta), "usual", ...etas.filter((x) => x > eta)],
      show: (value) => (value === "usual" ? eta.toFixed(2) : String(value)),
    };
  }
  return fields;
}

/** @type {Settings} */
const DEFAULTS = {
  problem: "chain",
  ...PROBLEMS.chain.usual,
  seed: 0,
  speed: 100,
  shade: "visits",
  a: "RandomizedQ",
  b: "ReversedQ",
  ...Object.fromEntries(SIDES.flatMap((side) => [
    [`${side}-j`, PAPER.ensemble],
    [`${side}-kappa`, PAPER.kappa],
    [`${side}-eta`, "usual"],
  ])),
};

/**
 * The settings after some changes. Another problem brings its own sizes.
 * @param {Settings} settings @param {Settings} changes @returns {Settings}
 */
function changed(settings, changes) {
  const moved = "problem" in changes && changes.problem !== settings.problem;
  return { ...settings, ...(moved && PROBLEMS[changes.problem].usual), ...changes };
}

/** @param {Settings} settings @returns {Setup} */
function setupOf(settings) {
  const number = (/** @type {string} */ key) => Number(settings[key]);
  const sides = SIDES.map((side) => {
    const name = String(settings[side]);
    const [backward, update, init] = SWITCHES.map((each) =>
      name === "ReversedQ" || name.includes(each)
    );
    const [ensemble, kappa] = [number(`${side}-j`), number(`${side}-kappa`)];
    const eta = settings[`${side}-eta`] === "usual" ? null : number(`${side}-eta`);
    return { name, backward, update, init, ensemble, kappa, eta };
  });
  const [size, horizon, noise] = ["size", "horizon", "noise"].map(number);
  const [episodes, seed] = ["episodes", "seed"].map(number);
  return { problem: String(settings.problem), size, horizon, noise, episodes, seed, sides };
}

/**
 * The paper's score for a side, if the paper ran that learner with these very settings.
 * @param {Settings} settings @param {string} side
 * @returns {{mean: number, ci95: number, seeds: number} | undefined}
 */
function published(settings, side) {
  if (settings.problem !== "chain" && settings.problem !== "lock") return undefined;
  const experiment = PAPER[settings.problem];
  const theirs = changed(DEFAULTS, { problem: settings.problem });
  const keys = [...Object.keys(experiment.settings), `${side}-j`, `${side}-kappa`, `${side}-eta`];
  if (keys.some((key) => settings[key] !== theirs[key])) return undefined;
  return experiment.scores.find(({ learner }) => learner === settings[side]);
}
