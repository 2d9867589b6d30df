// The fork, from the doubled start and from the tight one.
"use strict";

/** The first action is a door, which becomes the state. Each step pays its number. */
const FORK = /** @type {Problem} */ ({
  H: 5,
  states: ["Bad", "Good"],
  actions: ["Bad door", "Good door"],
  prize: 1,
  marks: [],
  outcomes(h, s, a) {
    const door = h === 0 ? a : s;
    return [{ next: door, chance: 1, reward: door }];
  },
});

/**
 * Both doors' Q, and how often the bad one was taken, by episode (from 0).
 * @param {boolean} init @param {number} episodes
 */
function takeFork(init, episodes, seed = 0) {
  const runner = new Runner(FORK, () => baseline(FORK, { init }), seed);
  return watch(runner, episodes, ({ learner: { Q, N } }) => {
    const [bad, good] = Q[0][0];
    return { bad, good, wasted: N[0][0][0] };
  });
}

SCENES.fork = () => {
  const most = 60;
  const [doubled, tight] = [false, true].map((init) => takeFork(init, most));

  /** @param {string} name @param {typeof doubled} run @returns {Panel} */
  function doors(name, run) {
    const height = 210;
    const across = { name: "Episode", ticks: [0, 20, 40, most], most };
    const up = { name: "Q", ticks: [4, 5, 6, 8, 10], least: 3.2, most: doubled[0].good };
    return {
      title: `${name}, from ${run[0].good}`,
      height,
      draw(played, width) {
        const plot = new Plot(width, height, across, up);
        const past = run.slice(0, played + 1);
        const taken = range(played + 1).filter((k) => k > 0 && run[k].wasted > run[k - 1].wasted);
        return [
          ...plot.axes,
          plot.stairs(past.map(({ good }) => good), "good"),
          plot.stairs(past.map(({ bad }) => bad), "dashed"),
          ...taken.map((k) => plot.line([[k, up.least], [k, up.least + 0.5]], "thick taken")),
        ];
      },
    };
  }

  const times = (/** @type {number} */ n) => (n === 1 ? "once" : `${n} times`);
  const moments = doubled.map(({ wasted }, k) => ({
    words: k === 0 ? "Each learner starts both doors level." : `By episode ${k}, RandomizedQ has ` +
      `taken the bad door ${times(wasted)}, and Init ${times(tight[k].wasted)}.`,
    seconds: k < 4 ? 0.9 : 0.14,
  }));
  return {
    caption: `The good door is worth ${plan(FORK, largest).value}. Watch its line. From the ` +
      "doubled start it must fall, and each time it falls below the bad door's, the learner " +
      "goes back there. From Init's start it never falls, so one try of the bad door is enough.",
    key: [["stroke", "", "good door"], ["stroke dashed", "", "bad door"], [
      "",
      "|",
      "bad door taken",
    ]],
    panels: [doors("RandomizedQ", doubled), doors("With Init", tight)],
    moments,
  };
};
