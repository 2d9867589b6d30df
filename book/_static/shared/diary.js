// What each visit did to one entry's ensembles.
"use strict";

/**
 * @typedef {{h: number, s: number, a: number}} Entry A step, a state and an action.
 *
 * @typedef {object} Visit
 * @property {number[]} fast
 * @property {number[]} slow Before any reset.
 * @property {number} published
 * @property {boolean} reset Whether this visit ended a stage.
 */

class Diary {
  /** @param {Variant} learner @param {Entry} entry */
  constructor(learner, entry) {
    this.learner = learner;
    this.entry = entry;
    this.slow = learner.Q_breve_j[entry.h][entry.s][entry.a];
    /** By the number of visits so far, from 0. @type {Visit[]} */
    this.visits = [];
    this.record();
  }

  /** Called after each episode, which visits an entry once at most. */
  record() {
    const { learner: { N, Q_tilde_j, Q_breve_j, Q_breve }, entry: { h, s, a }, slow } = this;
    if (N[h][s][a] < this.visits.length) return;
    this.slow = Q_breve_j[h][s][a]; // a reset makes a new array, and leaves the old one as it ended
    this.visits.push({
      fast: [...Q_tilde_j[h][s][a]],
      slow: [...slow],
      published: Q_breve[h][s][a],
      reset: slow !== this.slow,
    });
  }
}
