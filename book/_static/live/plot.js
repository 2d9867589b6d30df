// Axes, and the lines that the scenes draw on them.
"use strict";

/**
 * @typedef {object} Axis
 * @property {string} name
 * @property {number[]} ticks
 * @property {number} most
 * @property {number} [least] Of a vertical axis, if not 0.
 * @property {boolean} [stretched] Whether a horizontal axis gives more room to small numbers.
 */

/** The name of a vertical axis. @param {string} name @param {number} middle Its height. */
function upright(name, middle) {
  return fill(label(name, -middle, 11, "middle"), { transform: "rotate(-90)" }, []);
}

class Plot {
  /** @param {number} width @param {number} height @param {Axis} across @param {Axis} up */
  constructor(width, height, across, up) {
    const [left, right, top, bottom] = [42, width - 12, 8, height - 34];
    const warp = across.stretched ? Math.log1p : Number;
    this.x = (/** @type {number} */ n) => left + ((right - left) * warp(n)) / warp(across.most);
    const { least = 0, most } = up;
    this.y = (/** @type {number} */ value) =>
      top + ((bottom - top) * (most - value)) / (most - least);
    this.most = across.most;
    this.axes = [
      ...up.ticks.map((value) => this.level(value, "grid")),
      ...up.ticks.map((value) => label(String(value), left - 6, this.y(value) + 4, "end")),
      ...across.ticks.map((n) => label(String(n), this.x(n), bottom + 15, "middle")),
      label(across.name, (left + right) / 2, bottom + 30, "middle"),
      upright(up.name, (top + bottom) / 2),
    ];
  }

  /** A line right across. @param {number} value @param {string} kind */
  level(value, kind) {
    return this.line([[0, value], [this.most, value]], kind);
  }

  /** @param {number[][]} points @param {string} kind */
  line(points, kind) {
    const placed = points.map(([n, value]) => [this.x(n), this.y(value)]);
    return svg("polyline", { class: `line ${kind}`, points: placed.join(" ") });
  }

  /** Values that each hold until the next. @param {number[]} values @param {string} kind */
  stairs(values, kind) {
    return this.line(values.flatMap((value, n) => [[n, values[n - 1] ?? value], [n, value]]), kind);
  }

  /** @param {number} n @param {number} value @param {string} kind @param {number} r */
  dot(n, value, kind, r) {
    return svg("circle", { class: `area ${kind}`, cx: this.x(n), cy: this.y(value), r });
  }

  /**
   * A thin line for each member of an ensemble.
   * @param {number[][]} visits The members after each. @param {number} first The first's number.
   * @param {string} kind
   */
  members(visits, first, kind) {
    return visits[0].map((_, j) =>
      this.line(visits.map((members, n) => [first + n, members[j]]), `member ${kind}`)
    );
  }
}
