// The chosen entry's numbers, and how they make its Q.
"use strict";

/** @param {Race} race @param {Entry} entry */
function numbersOf({ problem, runners, oracle }, { h, s, a }) {
  /** @param {string} name @param {(string | Node)[]} cells */
  const row = (name, cells) =>
    html("tr", {}, html("th", { scope: "row" }, name), ...cells.map((x) => html("td", {}, x)));
  /** @param {string} name @param {(learner: Variant) => number[]} read */
  const part = (name, read) =>
    row(name, [
      ...runners.map(({ learner }) =>
        learner instanceof Variant ? read(learner).map((x) => rounded(x, 2)).join(", ") : "–"
      ),
      "",
    ]);
  const actions = problem.actions.map((name, each) =>
    fill(
      row(`Q: ${name}`, [
        ...runners.map(({ learner: { Q, N } }) => {
          const text = `${rounded(Q[h][s][each], 2)} (${N[h][s][each]})`;
          return html(each === argmax(Q[h][s]) ? "strong" : "span", {}, text);
        }),
        rounded(oracle.Q[h][s][each], 2),
      ]),
      { class: each === a ? "action chosen" : "action" },
      [],
    )
  );
  const sides = SIDES.map((side) => html("th", { scope: "col" }, side.toUpperCase()));
  const table = html(
    "table",
    {},
    html("tr", {}, html("td"), ...sides, html("th", { scope: "col" }, "True")),
    part("Largest fast member", ({ Q_tilde_j }) => [largest(Q_tilde_j[h][s][a])]),
    part("Published value", ({ Q_breve }) => [Q_breve[h][s][a]]),
    part("Their weights in Q", ({ weights }) => weights),
    ...actions,
  );
  const rule = "Visits are in brackets, and the greedy action is bold. A visit lowers Q to the " +
    "weighted sum of the largest fast member and the published value, and never raises it.";
  return html("div", {}, table, html("p", {}, rule, ...runners.map(scaleNote)));
}

/** Why a side's Q is not on its members' scale, if so. @param {Runner} runner @param {number} i */
function scaleNote({ learner }, i) {
  const total = learner instanceof Variant ? rounded(sum(learner.weights), 2) : "1.00";
  if (total === "1.00") return "";
  return ` ${SIDES[i].toUpperCase()}'s weights add up to ${total}, so its Q is on another scale ` +
    "than its members and the true values. Only the order of a cell's Q decides the action.";
}
