// The members of both ensembles spread out and close in, as a coin's tosses come.
"use strict";

SCENES.members = () => {
  const most = 300;
  const visits = tossCoin({ update: true, init: true }, most); // they start at 1, and never reset
  const firstLoss = visits.findIndex(({ slow }) => Math.min(...slow) < 0.999);

  // Like the axis, the clock stretches the early visits.
  const shown = [...new Set(range(61).map((i) => Math.round((most + 1) ** (i / 60)) - 1))];
  const moments = shown.map((n) => {
    const width = largest(visits[n].slow) - Math.min(...visits[n].slow);
    let words = `Visit ${n}: the slow members lie within ${rounded(width, 2)} of each other.`;
    if (n < firstLoss) words = "Until the first loss, every member stays at 1.";
    if (n === firstLoss) words = "The first loss: each member takes a different share of it.";
    return { words, seconds: n === firstLoss ? 2 : Math.max(0.12, 1.4 / (n + 2)) };
  });

  /** @param {string} title @param {"fast" | "slow"} kind @returns {Panel} */
  function ensemble(title, kind) {
    const height = 200;
    const across = { name: "Visits", ticks: [0, 1, 3, 10, 30, 100, most], most, stretched: true };
    return {
      title,
      height,
      draw(at, width) {
        const plot = new Plot(width, height, across, {
          name: "Value",
          ticks: [0, 0.5, 1],
          most: 1,
        });
        const past = visits.slice(0, shown[at] + 1).map((visit) => visit[kind]);
        return [
          ...plot.axes,
          plot.level(0.5, "truth"),
          ...plot.members(past, 0, kind),
          plot.line(past.map((members, n) => [n, largest(members)]), `thick ${kind}`),
          ...past[shown[at]].map((value) => plot.dot(shown[at], value, kind, 2.5)),
        ];
      },
    };
  }

  return {
    caption: `The ${PAPER.ensemble} members of each ensemble see the same tosses. Watch them fan ` +
      "out at the first loss, and then close in. The slow ones settle near the truth, while the " +
      "fast ones swing as a pack. The axis stretches early visits.",
    key: [
      ["stroke member", "", "a member"],
      ["stroke", "", "the largest, which the learner believes"],
      ["stroke truth", "", "truth"],
    ],
    panels: [ensemble("Fast", "fast"), ensemble("Slow", "slow")],
    moments,
  };
};
