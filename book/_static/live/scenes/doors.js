// A stale published value makes the baseline take a door that it knows to be bad.
"use strict";

const DOORS = paidAtTheEnd(5, 4, [[0], [0.25]]); // the bad door, and the good one
const DOORS_SEED = 13; // on which both learners take the bad door their median number of times

/** Update's timing, with the baseline's weights. @param {Problem} problem */
function newTiming(problem) {
  const learner = baseline(problem, { update: true });
  learner.weights = baseline(problem).weights;
  return learner;
}

/**
 * The door taken in each episode, and the two parts of each door's Q when it was chosen.
 * @param {(problem: Problem) => Variant} make @param {number} episodes
 */
function chooseDoors(make, episodes, seed = DOORS_SEED) {
  const h = DOORS.H - 1;
  const runner = new Runner(DOORS, () => make(DOORS), seed);
  const { Q, Q_tilde_j, weights: [weight] } = runner.learner;
  const split = (/** @type {number} */ door) => {
    const fast = weight * largest(Q_tilde_j[h][0][door]);
    return { Q: Q[h][0][door], fast, published: Q[h][0][door] - fast };
  };
  let doors = [0, 1].map(split);
  return range(episodes).map(() => {
    const before = doors;
    runner.step();
    // Q keeps the parts that last lowered it.
    doors = before.map((parts, door) => (Q[h][0][door] < parts.Q ? split(door) : parts));
    return { taken: runner.latest?.actions[h], doors: before };
  });
}

SCENES.doors = () => {
  const episodes = 20;
  const [staged, prompt] = [baseline, newTiming].map((make) => chooseDoors(make, episodes));
  const overruled = staged.map(({ taken, doors: [bad, good] }) =>
    taken === 0 && bad.fast < good.fast
  );
  const tried = 2; // it starts once each door has been tried, since until then Q is off the scale
  const longest = largest(
    [staged, prompt].flatMap((run) => run[tried].doors.map(({ Q }) => Q)),
  );

  /** @param {string} title @param {typeof staged} run @returns {Panel} */
  function choices(title, run) {
    const [left, tall, record] = [92, 22, 104];
    return {
      title,
      height: record + 28,
      draw(at, width) {
        const { taken, doors } = run[tried + at];
        const length = (width - left - 34) / longest;
        const bars = doors.flatMap(({ Q, fast, published }, door) => {
          const y = door === 1 ? 8 : 40;
          /** @param {string} kind @param {number} from @param {number} part */
          const bar = (kind, from, part) => {
            const box = { x: left + length * from, y, width: length * part, height: tall };
            return svg("rect", { ...box, class: `area ${kind}` });
          };
          const name = `${door === taken ? "▸ " : ""}${door === 1 ? "Good" : "Bad"} door`;
          const words = [
            label(name, left - 6, y + 15, "end"),
            label(rounded(Q, 2), left + length * Q + 5, y + 15, "start"),
          ];
          return [
            bar("fast", 0, fast),
            bar("published", fast, published),
            svg("g", { class: door === taken ? "heard" : "" }, ...words),
          ];
        });
        const x = (/** @type {number} */ k) => ((k + 0.5) * width) / episodes;
        const marks = run.slice(0, tried + at + 1).map(({ taken }, k) =>
          taken === 1
            ? svg("circle", { class: "start area", cx: x(k), cy: record, r: 3.5 })
            : svg("path", { class: "thick line", d: `M${x(k) - 4} ${record - 4}l8 8m0 -8l-8 8` })
        );
        return [
          ...bars,
          label("Door taken, by episode", 0, record - 15, "start"),
          ...marks,
          ...[1, 5, 10, 15, 20].map((k) => label(String(k), x(k - 1), record + 22, "middle")),
        ];
      },
    };
  }

  const moments = staged.map(({ taken }, k) => {
    const why = overruled[k] ? ", though its fast part is the smaller" : "";
    const words = `Episode ${k + 1}: RandomizedQ takes the ${taken ? "good" : "bad"} door${why}.`;
    return { words, seconds: overruled[k] ? 1.5 : 0.9 };
  });
  return {
    caption: "Each bar is a door's Q, and the learner takes the longer. Watch RandomizedQ's bad " +
      "door. Its fast part all but vanishes, yet its stale published part puts it in the lead, " +
      "for a whole row of crosses.",
    key: [
      ["solid fast", "", "fast part of Q"],
      ["solid published", "", "published part"],
      ["start", "●", "good door"],
      ["", "✕", "bad door"],
    ],
    panels: [choices("RandomizedQ", staged), choices("New timing", prompt)],
    moments: moments.slice(tried),
    point: overruled.lastIndexOf(true) - tried,
  };
};
