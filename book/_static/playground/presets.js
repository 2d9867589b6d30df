// What `?preset=` can name. These addresses are in use, so each must keep its race.
"use strict";

const SURE_CHAIN = { noise: 0, shade: "news", b: "RandomizedQ-Backward" };

/** With the entry whose ensembles it shows. @type {Record<string, [Settings, Entry?]>} */
const PRESETS = {
  together: [{}],
  lean: [{ a: "LeanQ" }],
  news: [{ ...SURE_CHAIN, size: 5, horizon: 5, episodes: 100, seed: 11, speed: 5 }],
  backward: [{ ...SURE_CHAIN, size: 12, horizon: 12, episodes: 300, speed: 20 }],
  stages: [{ problem: "lock", speed: 10 }, { h: 4, s: 3, a: 1 }],
  update: [{ problem: "lock", speed: 20, b: "RandomizedQ-Update" }, { h: 3, s: 3, a: 4 }],
  init: [
    { problem: "lock", speed: 20, shade: "optimism", b: "RandomizedQ-Init" },
    { h: 2, s: 3, a: 0 },
  ],
  ensemble: [
    { problem: "bandit", speed: 20, shade: "values", a: "ReversedQ", "a-j": 1 },
    { h: 0, s: 0, a: 1 },
  ],
  stuck: [
    { problem: "bandit", episodes: 1000, seed: 4, speed: 50, shade: "values" },
    { h: 0, s: 0, a: 1 },
  ],
};
