// The corridor's news, episode by episode, with one action and with two.
"use strict";

/** @param {number} actions @returns {Scene} */
function corridorScene(actions) {
  const [H, episodes] = [CORRIDOR_STEPS, 22];
  const [forward, backward] = [false, true].map((order) => corridorNews(order, actions, episodes));

  /** @param {string} title @param {number[][]} news @returns {Panel} */
  function grid(title, news) {
    const [left, top, tall] = [36, 2, 9];
    const bottom = top + episodes * tall;
    return {
      title,
      height: bottom + 18,
      draw(played, width) {
        const wide = (width - left) / H;
        const box = (/** @type {number} */ k, /** @type {number} */ h) => ({
          x: left + h * wide,
          y: top + (k - 1) * tall,
          width: wide - 1,
          height: tall - 1,
        });
        const cells = range(episodes).flatMap((k) =>
          news[k + 1].map((share, h) => {
            const look = k < played && share > 0 &&
              { class: "fast area", opacity: newsShade(share) };
            return svg("rect", { ...box(k + 1, h), class: "cell", ...look });
          })
        );
        const coming = {
          x: left,
          y: top + played * tall,
          width,
          height: (episodes - played) * tall,
        };
        cells.push(svg("rect", { ...coming, class: "veil" }));
        const first = arrival(news);
        if (played >= first) cells.push(svg("rect", { ...box(first, 0), class: "line" }));
        return [
          ...cells,
          ...[1, 5, 10, 15, 20].map((k) => label(String(k), left - 5, top + k * tall, "end")),
          upright("After episode", (top + bottom) / 2),
          label("Step 1", left, bottom + 14, "start"),
          label(`Step ${H} ★`, width - 1, bottom + 14, "end"),
        ];
      },
    };
  }

  /** @param {number[]} shares */
  function reach(shares) {
    const first = shares.findIndex((share) => share > 0);
    return first < 0 ? "no step" : `step ${first + 1}`;
  }

  /** @param {number} k */
  function progress(k) {
    if (k === 0) return "No step has heard of the prize yet.";
    if (forward[k][0] > 0 && backward[k][0] > 0) {
      return `After episode ${k}, every step has heard, in both orders.`;
    }
    return `After episode ${k}, the news has reached ${reach(forward[k])} going forward, and ` +
      `${reach(backward[k])} going backward.`;
  }

  const moments = range(episodes + 1).map((k) => ({ words: progress(k), seconds: 0.4 }));
  return {
    caption: `With ${actions === 1 ? "one action" : "two actions"}. Each episode adds a row. ` +
      "Watch for the first colour at step 1. In this run it comes after episode " +
      `${arrival(forward)} going forward, and after episode ${arrival(backward)} going backward. ` +
      "The colour scale stretches small shares.",
    key: [
      ["fast ramp", "", "share of the prize in the fast value"],
      ["hollow", "", "step 1 first hears"],
    ],
    columns: 2,
    panels: [grid("Forward", forward), grid("Backward", backward)],
    moments,
  };
}

SCENES.corridor = () => corridorScene(1);
SCENES["corridor-two"] = () => corridorScene(2);
