// A member's weights are the pieces of a stick, which each rate cuts anew.
"use strict";

const TOSSES = [1, 0, 0, 1, 1, 0, 1, 1, 0, 1];
const STICKS_SEED = 8; // on which the start keeps a visible piece of the slow stick

/** The rate that one member of each ensemble drew at each toss, and its value afterwards. */
function drawnRates(seed = STICKS_SEED) {
  const { h, s, a } = COIN_ENTRY;
  const learner = baseline(COIN, { update: true, init: true, ensemble: 1 });
  const stream = new Stream(seed, "learner");
  const zeros = (/** @type {number} */ n) => range(n).map(() => 0);
  return TOSSES.map((toss) => {
    /** @type {number[]} */
    const drawn = [];
    const episode = { states: zeros(h + 2), actions: zeros(h + 1), rewards: [...zeros(h), toss] };
    learner.learn(episode, {
      beta(...shapes) {
        drawn.push(stream.beta(...shapes));
        return drawn[drawn.length - 1];
      },
    });
    const [fast, slow] = drawn.slice(-2); // the last step's
    return {
      fast: { rate: fast, value: learner.Q_tilde_j[h][s][a][0] },
      slow: { rate: slow, value: learner.Q_breve_j[h][s][a][0] },
    };
  });
}

SCENES.sticks = () => {
  const visits = drawnRates();

  /** @param {string} title @param {"fast" | "slow"} kind @returns {Panel} */
  function sticks(title, kind) {
    const [left, right, top, row, tall] = [34, 78, 18, 18, 13];
    /** By visit, the start's weight and each toss's. */
    const weights = [[1]];
    for (const { [kind]: { rate } } of visits) {
      weights.push([...weights[weights.length - 1].map((weight) => (1 - rate) * weight), rate]);
    }
    const looks = ["start", ...TOSSES.map((won) => (won ? "won" : "lost"))];

    /** @param {number} n A visit. @param {number} length */
    function stick(n, length) {
      const pieces = weights[n].map((weight, i) =>
        svg("rect", {
          class: `piece ${kind} ${looks[i]}`,
          x: length * sum(weights[n].slice(0, i)),
          width: length * weight,
          height: tall,
        })
      );
      return svg("g", { class: "stick" }, ...pieces);
    }

    return {
      title,
      height: top + row * weights.length,
      draw(at, width) {
        const length = width - left - right;
        /** @param {string[]} words A visit, a rate and a value. @param {number} y */
        const columns = (words, y) =>
          words.map((word, i) => label(word, [left - 6, width - 40, width - 1][i], y, "end"));
        const rows = range(at + 1).flatMap((n) => {
          const y = top + n * row;
          const placed = svg("g", { transform: `translate(${left} ${y})` }, stick(n, length));
          if (n === 0) return [placed, ...columns(["0", "", "1.00"], y + tall - 2)];

          const { rate, value } = visits[n - 1][kind];
          if (n === at) { // the last stick lies on the new one, and shrinks to its share
            const look = { class: "shrinking", style: `--kept: ${1 - rate}` };
            placed.append(svg("g", look, stick(n - 1, length)));
          }
          const words = [String(n), rounded(rate, 2), rounded(value, 2)];
          return [placed, ...columns(words, y + tall - 2)];
        });
        return [...columns(["Visit", "Rate", "Value"], 11), ...rows];
      },
    };
  }

  const moments = TOSSES.map((won, n) => ({
    words: `Toss ${n + 1} is a ${won ? "win" : "loss"}. The old pieces shrink to make room for it.`,
    seconds: n < 3 ? 2 : 1.2,
  }));
  return {
    caption: "One member's weights, as the pieces of a stick. Each rate is the share that goes " +
      "to the new toss. Watch the early tosses: they vanish from the fast stick, and keep a " +
      "share of the slow one. The member's value is the length that is not hollow.",
    key: [["solid start", "", "the start"], ["solid won", "", "a win"], ["hollow", "", "a loss"]],
    panels: [sticks("Fast", "fast"), sticks("Slow", "slow")],
    moments: [
      { words: "At first the starting value has all the weight.", seconds: 1.5 },
      ...moments,
    ],
  };
};
