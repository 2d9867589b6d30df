// Seeded random draws. The distributions are the package's, but the streams are not NumPy's.
"use strict";

const STREAMS = ["layout", "world", "learner"];

/** One of a seed's independent streams, from Doty-Humphrey's generator SFC32. */
class Stream {
  /** @param {number} seed @param {"layout" | "world" | "learner"} purpose */
  constructor(seed, purpose) {
    this.state = Int32Array.of(0x9e3779b9, seed, STREAMS.indexOf(purpose), 1);
    this.spare = NaN;
    for (let i = 0; i < 20; i++) this.uniform(); // so that neighbouring seeds part ways
  }

  /** A draw strictly between 0 and 1. */
  uniform() {
    const state = this.state;
    const bits = (state[0] + state[1] + state[3]++) >>> 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + bits;
    return (bits + 0.5) / 2 ** 32;
  }

  /** By Marsaglia's polar method, which gives two at a time. */
  normal() {
    const spare = this.spare;
    this.spare = NaN;
    if (!Number.isNaN(spare)) return spare;
    while (true) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * scale;
      return x * scale;
    }
  }

  /** By Marsaglia and Tsang's method. @param {number} shape At least 1. */
  gamma(shape) {
    const d = shape - 1 / 3;
    while (true) {
      const x = this.normal();
      const root = 1 + x / Math.sqrt(9 * d);
      if (root <= 0) continue;
      const v = root * root * root;
      const u = this.uniform();
      const surely = u < 1 - 0.0331 * x * x * x * x;
      if (surely || Math.log(u) < (x * x) / 2 + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  /** @param {number} a @param {number} b */
  beta(a, b) {
    if (a === 1) return -Math.expm1(Math.log(this.uniform()) / b);
    const x = this.gamma(a < 1 ? a + 1 : a);
    const y = this.gamma(b < 1 ? b + 1 : b);
    if (a >= 1 && b >= 1) return x / (x + y);

    // Gamma(k) is Gamma(k + 1) · U^(1/k). Taken as one ratio, tiny shapes cannot give 0 / 0.
    const shrinkX = a < 1 ? Math.log(this.uniform()) / a : 0;
    const shrinkY = b < 1 ? Math.log(this.uniform()) / b : 0;
    return x / (x + y * Math.exp(shrinkY - shrinkX));
  }
}
