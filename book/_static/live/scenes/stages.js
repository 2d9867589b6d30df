// One entry of RandomizedQ through its first stages: wait, publish, reset.
"use strict";

SCENES.stages = () => {
  const stages = 7;
  const most = sum(range(stages).map((q) => stageLength(COIN.H, q)));
  const visits = tossCoin({}, most);
  const start = visits[0].published;
  const ends = range(most + 1).filter((n) => visits[n].reset);

  const moments = visits.flatMap(({ published, reset }, n) => {
    const stage = 1 + ends.filter((end) => end < n).length;
    const early = stage <= 2; // the first two are slow enough to read
    const wait = {
      n,
      act: "wait",
      words: `Wait. In stage ${stage} the members learn, and the published value stands still.`,
      seconds: early ? 0.45 : 0.08,
    };
    if (!reset) return [wait];
    const publish = {
      n,
      act: "publish",
      words: `Publish. Stage ${stage} ends, and its largest member is ${rounded(published, 2)}.`,
      seconds: early ? 2 : 0.5,
    };
    const words = `Reset. Every member goes back to ${start}.`;
    return n === most ? [wait, publish] : [wait, publish, { ...publish, act: "reset", words }];
  });

  const height = 240;
  /** @type {Panel["draw"]} */
  function draw(at, width) {
    const { n, act } = moments[at];
    const across = { name: "Visits", ticks: [0, ...ends], most };
    const plot = new Plot(width, height, across, { name: "Value", ticks: [0, 1, 2], most: start });
    const ended = ends.filter((end) => end < n || (end === n && act !== "wait"));
    const begun = [0, ...ends.filter((end) => end < n)];
    const members = begun.flatMap((first, q) => {
      const learned = visits.slice(first + 1, Math.min(n, ends[q]) + 1).map(({ slow }) => slow);
      return plot.members([visits[0].slow, ...learned], first, "slow");
    });
    const published = visits.slice(0, n + 1).map((visit) => visit.published);
    if (act === "wait" && n > 0) published[n] = published[n - 1];
    const now = visits[act === "reset" ? 0 : n].slow;
    return [
      ...plot.axes,
      plot.level(0.5, "truth"),
      ...members,
      plot.stairs(published, "thick published"),
      ...now.map((value) => plot.dot(n, value, "slow", 3)),
      ...ended.map((end) => plot.dot(end, visits[end].published, "published", 4.5)),
    ];
  }

  return {
    caption: "Watch the published value. It waits while the slow members learn. When a stage " +
      `ends it takes the largest of them (a dot), and they are all reset to ${start}. Each stage ` +
      "is longer than the last.",
    key: [
      ["stroke member slow", "", "slow members"],
      ["stroke published", "", "published"],
      ["stroke truth", "", "truth"],
    ],
    panels: [{ title: "One entry of RandomizedQ", height, draw }],
    moments,
  };
};
