// Native inputs that show the settings, and report a reader's changes.
"use strict";

class Controls {
  /** @param {Settings} settings @param {(changes: Settings) => void} change */
  constructor(settings, change) {
    this.settings = settings;
    this.fields = fieldsOf(settings);
    this.change = change;
    /** @type {(() => void)[]} */
    this.refreshers = [];
  }

  /** @param {Settings} settings */
  show(settings) {
    this.settings = settings;
    this.fields = fieldsOf(settings);
    for (const refresh of this.refreshers) refresh();
  }

  /** The settings that most races leave alone, folded away. */
  panel() {
    const sides = SIDES.map((side) =>
      group(
        `knobs side-${side}`,
        `Learner ${side.toUpperCase()}`,
        html("b", {}, `Learner ${side.toUpperCase()}`),
        this.slider(`${side}-j`, "members in an ensemble"),
        this.slider(`${side}-kappa`, "spread of the learning rates"),
        this.slider(`${side}-eta`, "mixing rate"),
      )
    );
    const sizes = ["size", "horizon", "noise", "episodes"].map((key) => this.slider(key));
    const view = [this.slider("speed"), this.menu("shade")];
    const race = group("problem", "The race", ...sizes, this.box("seed"), ...view);
    const all = html("div", { class: "pair" }, ...sides, race);
    return html("details", { class: "settings" }, html("summary", {}, "Settings"), all);
  }

  /** @param {string} key */
  menu(key) {
    const { label, choices = {} } = this.fields[key];
    const options = Object.entries(choices).map(([value, text]) => html("option", { value }, text));
    const input = html("select", { name: key, "aria-label": label }, ...options);
    input.onchange = () => this.change({ [key]: input.value });
    this.refreshers.push(() => (input.value = String(this.settings[key])));
    return html("label", { class: "field menu" }, html("span", {}, label), input);
  }

  /** @param {string} key @param {string} meaning Read out after a label that is one letter. */
  slider(key, meaning = "") {
    const input = html("input", { type: "range", name: key, min: 0 });
    const [name, shown] = [html("span"), html("span", { class: "shown" })];
    const node = html("label", { class: "field slider", title: meaning }, name, shown, input);
    input.oninput = () => this.change({ [key]: (this.fields[key].stops ?? [])[+input.value] });
    this.refreshers.push(() => {
      node.hidden = !(key in this.fields);
      if (node.hidden) return;
      const { label, stops = [], show = String, idle = false } = this.fields[key];
      const value = this.settings[key];
      const distance = (/** @type {string | number} */ stop) =>
        stop === value ? 0 : Math.abs(Number(stop) - Number(value)) || Infinity;
      input.disabled = idle;
      input.max = String(stops.length - 1);
      input.value = String(argmax(stops.map((stop) => -distance(stop))));
      input.ariaLabel = meaning ? `${label}, ${meaning}` : label;
      name.textContent = label;
      shown.textContent = input.ariaValueText = show(value);
    });
    return node;
  }

  /** A box for a whole number. @param {string} key */
  box(key) {
    const { label, stops: [min, max] = [] } = this.fields[key];
    const input = html("input", { type: "number", name: key, min, max, required: "" });
    const refresh = () => (input.value = String(this.settings[key]));
    input.onchange = () => {
      if (input.reportValidity()) this.change({ [key]: input.valueAsNumber });
    };
    input.onblur = refresh;
    this.refreshers.push(refresh);
    return html("label", { class: "field" }, html("span", {}, label), input);
  }
}

/** @param {string} kind @param {string} name @param {...Node} children */
function group(kind, name, ...children) {
  return html("div", { class: kind, role: "group", "aria-label": name }, ...children);
}
