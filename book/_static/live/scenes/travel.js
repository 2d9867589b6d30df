// A reward travels back along the corridor, under updates in each order.
"use strict";

SCENES.travel = () => {
  const H = CORRIDOR_STEPS;
  const [forward, backward] = [false, true].map((order) => corridorNews(order, 1, H));

  // The first episode is shown a step and an update at a time, and the later ones whole.
  const walking = range(H).map((h) => ({
    episode: 1,
    agent: h,
    updates: 0,
    words: `An episode takes ${H} steps, and only the last pays a reward.`,
    seconds: h === H - 1 ? 1.2 : 0.16,
  }));
  const updating = range(H - 1).map((done) => ({
    episode: 1,
    agent: null,
    updates: done + 1,
    words: "Then each step learns from the value of the next.",
    seconds: 0.45,
  }));
  const learned = range(H).map((k) => {
    const [one, other] = [forward, backward].map((news) => news[k + 1].filter((x) => x > 0).length);
    return {
      episode: k + 1,
      agent: null,
      updates: H,
      words: `After episode ${k + 1}, the reward has reached ${one} of the ${H} steps going ` +
        `forward, and ${other} going backward.`,
      seconds: 0.8,
    };
  });
  const moments = [...walking, ...updating, ...learned];

  /** @param {number} share */
  function percent(share) {
    return share > 0 && share < 0.01 ? "<1%" : `${rounded(100 * share, 0)}%`;
  }

  /** @param {string} title @param {number[][]} news @param {number[]} order @returns {Panel} */
  function strip(title, news, order) {
    const [top, tall] = [13, 30];
    return {
      title,
      height: 65,
      draw(at, width) {
        const { episode, agent, updates } = moments[at];
        const done = order.slice(0, updates);
        const wide = width / H;
        const middle = (/** @type {number} */ h) => (h + 0.5) * wide;
        const marks = range(H).flatMap((h) => {
          const share = news[done.includes(h) ? episode : episode - 1][h];
          const box = { x: h * wide + 1, y: top, width: wide - 2, height: tall, rx: 3 };
          const cell = [
            svg("rect", { ...box, class: "cell" }),
            svg("rect", { ...box, class: "fast area", opacity: 0.6 * newsShade(share) }),
          ];
          if (h === agent) cell.push(svg("circle", { cx: middle(h), cy: top + tall / 2, r: 7 }));
          if (done.includes(h)) {
            const amount = label(percent(share), middle(h), top + tall / 2 + 4, "middle");
            cell.push(fill(amount, { class: share > 0 ? "share heard" : "share" }, []));
          }
          return cell;
        });
        if (updates > 0) {
          const way = Math.sign(order[1] - order[0]);
          const [from, to] = [middle(done[0]) - 8 * way, middle(done[updates - 1]) + 8 * way];
          const d = `M${from} 6H${to}m${-6 * way} -4l${6 * way} 4l${-6 * way} 4`;
          marks.push(svg("path", { class: "line", d }));
        }
        const below = top + tall + 14;
        const ends = [label("Step 1", 1, below, "start")];
        ends.push(label(`Step ${H}: the reward ★`, width - 1, below, "end"));
        return [...marks, ...ends];
      },
    };
  }

  return {
    caption: "Each box shows how much of the reward has reached that step's value. Watch step 1. " +
      `Going forward, it first hears after episode ${arrival(forward)}, as you can see if you ` +
      `play on. Going backward, it hears after episode ${arrival(backward)}.`,
    key: [],
    columns: 1,
    panels: [
      strip("Updating forward, as usual", forward, range(H)),
      strip("Updating backward, as ReversedQ does", backward, range(H).reverse()),
    ],
    moments,
    point: moments.indexOf(learned[0]),
  };
};
