// The clock. It runs a race in short slices, so that the page never freezes.
"use strict";

const SLICE = 40; // milliseconds of learning between two frames, at most

class Player {
  /** @param {Race} race @param {() => void} draw */
  constructor(race, draw) {
    this.race = race;
    this.draw = draw;
    this.playing = false;
    /** Episodes a second, while playing. */
    this.speed = 1;
    /** The episode that the reader is at. The race catches up with it at full speed. */
    this.goal = 0;
    /** What the boards show while the same race is run again. @type {Race | null} */
    this.standIn = null;
    this.owed = 0; // episodes that the speed has called for, and that are not yet played
    this.then = 0;
    this.waiting = false;
  }

  get finished() {
    return this.goal === this.race.setup.episodes;
  }

  /** Whether the race has yet to catch up. */
  get busy() {
    return this.race.played < this.goal;
  }

  /** Whether the reader sees it move, and so can pause it. */
  get moving() {
    return this.playing || (this.busy && !this.standIn);
  }

  play() {
    if (this.finished) this.seek(0);
    this.playing = true;
    this.owed = 0;
    this.then = performance.now();
    this.wake();
  }

  pause() {
    this.playing = false;
    if (this.standIn) this.wake();
    else this.seek(this.race.played);
  }

  toggle() {
    if (this.moving) this.pause();
    else this.play();
  }

  /** Go to an episode. A seed fixes the whole race, so going back replays it. @param {number} k */
  seek(k) {
    this.goal = Math.min(k, this.race.setup.episodes);
    const { setup, traced, entry, played } = this.race;
    if (this.goal < played) this.race = new Race(setup, traced, entry);
    this.standIn = null;
    this.wake();
  }

  /** Run the race again, to keep a diary of this entry. @param {Entry | null} entry */
  follow(entry) {
    const shown = this.standIn ?? this.race;
    this.race = entry ? new Race(shown.setup, this.race.traced, entry) : shown;
    this.standIn = entry && shown;
    if (!entry) shown.entry = null;
    this.wake();
  }

  wake() {
    if (!this.waiting) requestAnimationFrame(() => this.frame());
    this.waiting = true;
  }

  frame() {
    const now = performance.now();
    const seconds = Math.min((now - this.then) / 1000, 0.25); // time in a hidden tab does not count
    if (this.playing) this.owed = (this.owed % 1) + this.speed * seconds;
    this.then = now;
    do {
      if (this.race.played === this.goal) {
        if (!this.playing || this.finished || this.owed < 1) break;
        this.goal += 1;
        this.owed -= 1;
      }
      this.race.step();
    } while (performance.now() < now + SLICE);

    if (this.finished) this.playing = false;
    if (!this.busy) this.standIn = null;
    this.waiting = false;
    this.draw();
    if (this.playing || this.busy) this.wake();
  }
}
