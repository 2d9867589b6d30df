// The key to the boards: their colour scale, and their marks.
"use strict";

const PATH = ["path", "", "latest path, with the actions taken"];
const PRIZE = ["", "★", "prize"];

/** @type {Record<string, string[][]>} */
const MARKS = {
  chain: [PATH, ["", "▶", "greedy action"], PRIZE],
  lock: [PATH, ["digit", "3", "greedy action"], PRIZE],
  bandit: [["", "◯", "latest arm"], ["", "▼", "greedy arm"], ["", "★", "what an arm pays"]],
};

class Key {
  constructor() {
    this.scale = html("p", { class: "scale" });
    this.marks = html("p", { class: "legend" });
    this.node = html("div", { class: "key" }, this.scale, this.marks);
  }

  /** @param {Settings} settings */
  show({ problem, shade }) {
    const { meaning, bar, ends: [none, full] } = SHADES[shade];
    const ramps = SIDES.map((side) => html("i", { class: `side-${side}` }));
    const ramp = html("span", {}, none, html("span", { class: "ramp" }, ...ramps), full);
    const bandit = problem === "bandit";
    this.scale.replaceChildren(...(bandit ? [`A bar shows ${bar}.`] : [`${meaning}:`, ramp]));
    this.marks.replaceChildren(bandit ? "" : "Steps run down.", ...legend(MARKS[problem]));
  }
}
