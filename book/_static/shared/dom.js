// Making elements. Text always goes in as text, never as markup.
"use strict";

/** @typedef {Record<string, string | number>} Attributes */

const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * @template {Element} E
 * @param {E} node @param {Attributes} attributes @param {(Node | string)[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {...(Node | string)} children
 */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children */
function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} text @param {() => void} act */
function button(text, act) {
  const node = html("button", { type: "button" }, text);
  node.onclick = act;
  return node;
}

/** @param {string} text @param {number} x @param {number} y @param {string} anchor */
function label(text, x, y, anchor) {
  return svg("text", { x, y, "text-anchor": anchor }, text);
}

/** A key's items: each a sample, styled by its class, and its meaning. @param {string[][]} items */
function legend(items) {
  return items.map(([kind, sample, meaning]) =>
    html("span", {}, html("i", { class: kind, "aria-hidden": "true" }, sample), meaning)
  );
}

/** Only a change, or it is read out again. @param {Node} node @param {string} text */
function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** With a true minus sign. @param {number} x @param {number} digits */
function rounded(x, digits) {
  return Number(x.toFixed(digits)).toFixed(digits).replace("-", "−");
}

/**
 * Call `act` once, when this share of a node is first in view. Returns a way to call it off.
 * @param {Element} node @param {number} share @param {() => void} act
 */
function whenSeen(node, share, act) {
  const sight = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.intersectionRatio >= share)) return;
    sight.disconnect();
    act();
  }, { threshold: share });
  sight.observe(node);
  return () => sight.disconnect();
}

/** Round values for an axis. @param {number} low @param {number} high @param {number} most */
function ticks(low, high, most, least = 1) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const gap = Math.max(
    least,
    power * ([1, 2, 5].find((m) => m * power * most >= high - low) ?? 10),
  );
  const first = Math.ceil(low / gap);
  return range(Math.floor(high / gap) - first + 1).map((i) => (first + i) * gap);
}
